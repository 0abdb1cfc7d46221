using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Tests;

/// <summary>`rfw check` on limits that leave no room to tune in, or that their sensors cannot show.</summary>
public class ForesightTests : Scratch
{
    private const string NoTuning = "warning: no tuning is possible";
    private const string Clean = "0 problems, 0 warnings\n";

    [Fact]
    public void ACloudsEdgeLeavesNoRoomAndIsTooDeepForATolerance()
    {
        string output = Succeeds("check", Checkout.OutsidePath("cloud-edge"));
        Assert.Matches($"{NoTuning}: .* from rail min 4.8 .* has only 1.4\\. .* room with drift = ", output);
        Assert.DoesNotContain("tolerance = ", output);
    }

    [Fact]
    public void AQuickButSmallChangeIsTunedWithTheToleranceToType()
    {
        const string Keys = "max = 8\nsimulate = \"x + 0.1*tanh((time - 5000)/0.1)\"\n";
        string line = Regex.Match(Check(Keys + "drift = 3600"), @"tolerance = \S+").Value;
        Assert.EndsWith(Clean, Check(Keys + line));
        Assert.InRange((double)JsonNode.Parse(Succeeds("simulate", In("plant.toml"), "--json"))["runs"][0]["cost"], 7, 8);
    }

    [Theory]
    [InlineData("max = 12\ndrift = 9000\nsimulate = \"x\"", true)]
    [InlineData("max = 12\ndrift = 90\nsimulate = \"x\"", false)]
    [InlineData("min = 0\nmax = 4\ndrift = 900\nsimulate = \"x\"", true)]
    [InlineData("max = 4\ndrift = 900\nsimulate = \"10*x - 20\"", false)]
    [InlineData("min = 0\nmax = 4\ndrift = 900", true)]
    [InlineData("max = 4\ndrift = 900", false)]
    [InlineData("max = 4\ndrift = 900\nsimulate = \"2*x - 4\"\n[[limit]]\nname = \"k\"\nformula = \"x\"\nmin = 1.9", true)]
    public void AReserveIsHeldAgainstTheMostRoomThatAllLimitsLeave(string keys, bool warned)
    {
        string output = Check(keys);
        Assert.Equal(warned, output.Contains(NoTuning));
        if (warned)
        {
            string line = Regex.Match(output, @"drift = \S+").Value;
            Assert.DoesNotContain(NoTuning, Check(Regex.Replace(keys, @"drift = \S+", line)));
        }
    }

    [Fact]
    public void ALongWaitIsNamedWhereItMakesTheReserve()
    {
        const string Keys = "max = 12\ndrift = 90\nsimulate = \"x\"\n[timing]\n";
        string line = Regex.Match(Check(Keys + "settle_ms = 200000"), @"type: (settle_ms = \d+)").Groups[1].Value;
        Assert.NotEmpty(line);
        Assert.DoesNotContain(NoTuning, Check(Keys + line));
    }

    [Fact]
    public void ASaturatedPhotodiodeIsWarnedOfUntilItsLimitIsWithinReach()
    {
        string plant = Checkout.OutsidePath("photodiode-saturates");
        Assert.Contains("warning: sensor 'light' levels off near 3, so it can never show", Succeeds("check", plant));
        Assert.EndsWith(Clean, Succeeds("check", Write("plant.toml", File.ReadAllText(plant).Replace("max = 3.2", "max = 2.5"))));
    }

    [Theory]
    [InlineData("max = 6", "min(x, 5)", "warning: sensor 's' levels off near 5,")]
    [InlineData("max = 6", "5*x/(x + 1)", "warning: sensor 's' levels off near 4.55,")]
    [InlineData("max = 600", "5*(1 - exp(-x/2))", "warning: sensor 's' levels off near 4.97,")]
    [InlineData("min = -1", "max(0, 4 - x)", "warning: sensor 's' levels off near 0,")]
    [InlineData("max = 6", "5*tanh(x*(1 + time/86400)/8)", "warning: sensor 's' levels off near 4.93,")]
    [InlineData("max = 12", "x", "ok: sensor 's' comes no nearer to s max 12 than a reading of 10 ")]
    [InlineData("max = 30", "x*(10 - x)", "ok: sensor 's' comes no nearer to s max 30 than a reading of 25 ")]
    [InlineData("min = -1", "x^2", "ok: sensor 's' comes no nearer to s min -1 than a reading of 0 ")]
    [InlineData("max = 6", "5*tanh(x/20)", "ok: sensor 's' comes no nearer")]
    [InlineData("max = 6", "3", "ok: sensor 's' comes no nearer")]
    [InlineData("max = 4", "5*tanh(x/3)", null)]
    [InlineData("max = 6", "5*tanh(x/3) + time/3600", null)]
    public void OnlyAReadingThatLevelsOffShortOfItsLimitIsWarnedOf(string limit, string formula, string words)
    {
        string[] found = [.. Check($"{limit}\nsimulate = \"{formula}\"").Split('\n').Where(line => Regex.IsMatch(line, "levels off|no nearer"))];
        Assert.Equal(words == null ? 0 : 1, found.Length);
        Assert.All(found, line => Assert.StartsWith(words, line));
    }

    private string Check(string keys)
    {
        (_, string output, string error) = Rfw(
            "check",
            Write(
                "plant.toml",
                $$"""
                name = "plant"
                objective.maximize = "x"
                input = [{ name = "x", min = 0, max = 10, start = 2, probe = 0.05 }]
                [[sensor]]
                name = "s"
                noise = 0.01
                {{keys}}
                """
            )
        );
        Assert.Empty(error);
        return output;
    }
}
