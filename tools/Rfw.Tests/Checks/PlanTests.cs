using Rfw.Peers;
using Rfw.Plants;

namespace Tests;

public class PlanTests : Scratch
{
    [Fact]
    public void TimeAndMemoryComeFirstAndTheTheoremsOnlyWhenAsked()
    {
        string output = Succeeds("plan", Checkout.PlantPath("box2"));
        Assert.Matches(@"^box2: a run stops after about [\d.]+ \w+ of plant time\.\nDevice heap: about [\d,]+ bytes", output);
        Assert.InRange(output.Split('\n').Length, 1, 24);
        string all = Succeeds("plan", Checkout.PlantPath("box2"), "--theorems");
        Assert.StartsWith(output, all);
        Assert.Contains("Λ (diameter)", all[output.Length..]);
    }

    [Theory]
    [InlineData("maximize = 'a*b'", 41.66667)]
    [InlineData("maximize = 'a*b'\nknown_optimum = 0", 41.66667)]
    [InlineData("maximize = 'a*b'\nknown_optimum = -1", 41.66667)]
    [InlineData("maximize = 'a^3'", 13824)]
    [InlineData("minimize = 'b^2*(2 - b)'", -75)]
    public void AFlatStartIsNotTakenForTheOptimum(string objective, double best) =>
        Assert.Equal(1, new TrueProblem(PlantFile.Parse("p", FromOff(objective))).BestValue / best, 1e-3);

    [Fact]
    public void AFlatStartsPlanNamesTheRealOptimum() =>
        Assert.Matches(
            @"They leave [\d.]+% of the way from 0 to 41\.6",
            Succeeds("plan", Write("p.toml", FromOff("maximize = 'a*b'")), "--theorems")
        );

    [Fact]
    public void AStartThatNothingBeatsStillGetsItsTimeAndMemory() =>
        Assert.Matches(
            "(?s)stops after.*Device heap.*search found nothing safe that beats the start's 0",
            Succeeds("plan", Write("p.toml", FromOff("minimize = 'a + b'")), "--theorems")
        );

    private static string FromOff(string objective) =>
        $$"""
            name = "from-off"
            input = [{name = "a", min = 0, max = 24, start = 0, probe = 2}, {name = "b", min = 0, max = 5, start = 0, probe = 0.5}]
            sensor = [{name = "heat", max = 65, noise = 0.2, simulate = "25 + 1.2*a + 8*b"}]
            [objective]
            {{objective}}
            """;
}
