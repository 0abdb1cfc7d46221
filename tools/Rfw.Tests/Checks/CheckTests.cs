namespace Tests;

public class CheckTests : Scratch
{
    // On the scaled inputs, volts*amps is 120 u v: its curvature is 60, and it strays 30 from its best plane.
    private const string Power = "max = 40\nsimulate = \"volts*amps\"";

    [Fact]
    public void AMissingCurvatureIsAProblemInTheManualsWords()
    {
        (int code, string output, _) = Rfw("check", PlantWith(Power));
        Assert.Contains("curvature = 60\n", output);
        Assert.Contains(output, File.ReadAllText(Checkout.PathOf("docs/reference/commands.md")).ReplaceLineEndings("\n"));
        Assert.Equal(1, code);
    }

    [Theory]
    [InlineData("max = 40", 0, "unchecked: sensor 'power' has no simulate formula")]
    [InlineData("max = 40\nsimulate = \"volts + amps\"", 0, "ok: sensor 'power' follows the inputs in a straight line")]
    [InlineData(Power + "\ncurvature = 60", 0, "ok: sensor 'power' has a curvature of 60 and declares 60.")]
    [InlineData(Power + "\ncurvature = 240", 0, "0 problems, 0 warnings")]
    [InlineData(Power + "\ncurvature = 300", 0, "warning: sensor 'power' has a curvature of 60 and declares 300, 5 times")]
    [InlineData(Power + "\ncurvature = 59", 1, "declares 59, so a run could break its limit")]
    [InlineData(Power + "\ncurvature = 54\ntolerance = 3.1", 0, "ok: ")]
    [InlineData(Power + "\ncurvature = 54\ntolerance = 2.9", 1, "type: curvature = 60\n")]
    [InlineData("max = 40\ncurvature = 1\nsimulate = \"volts\"", 0, "Remove its curvature line")]
    [InlineData("max = 40\ncurvature = 1e6\nsimulate = \"max(amps, volts - 20)\"", 1, "a jump or a division by zero")]
    [InlineData("max = 40\nsimulate = \"abs(amps - 2.5)\"", 1, "a jump or a division by zero at amps = 2.5.")]
    [InlineData("max = 40\nsimulate = \"max(0, amps - 2)^2\"", 1, "type: curvature = [0, 25]\n")]
    [InlineData("max = 40\nsimulate = \"min(amps, 6)\"", 0, "in a straight line")]
    [InlineData("max = 40\nsimulate = \"amps^2*(1 + time)\"", 1, ", 24 h into a run, has a curvature of 2.16e6")]
    [InlineData("max = 40\nsimulate = \"amps + 5*sin(2*pi*time/86400)\"", 1, "type: drift = 1.4\n")]
    [InlineData(
        "max = 40\ndrift = 1.31\nsimulate = \"amps + 5*sin(2*pi*time/86400)\"",
        0,
        "by up to 1.309 an hour and declares 1.31."
    )]
    [InlineData("max = 40\ndrift = 6\nsimulate = \"amps + time/3600\"", 0, "6 times as much")]
    [InlineData("max = 40\ndrift = 4.9\nsimulate = \"amps*(1 + time/3600)\"", 1, "amps = 5) and declares 4.9")]
    [InlineData("max = 40\ndrift = 1\nsimulate = \"amps + 0.1*sin(2*pi*time/60)\"", 1, "type: drift = 38\n")]
    [InlineData("max = 40\ndrift = 1\nsimulate = \"amps + min(0.5, max(0, time - 50000))\"", 1, "type: drift = 1800\n")]
    [InlineData("max = 40\ntolerance = 0.2\nsimulate = \"amps + 0.1*sin(time/600)\"", 0, "takes only 0.1 of its tolerance")]
    [InlineData("max = 40\ndrift = 1\nsimulate = \"amps + sqrt(7000 - time)\"", 1, "undefined at time 70")]
    [InlineData("max = 40\ndrift = 1\nsimulate = \"amps\"", 0, "its drift cannot be checked")]
    [InlineData("max = 80\nsimulate = \"volts*amps\"\ntolerance = 30", 0, "of its tolerance of 30")]
    [InlineData(Power + "\ntolerance = 29", 1, "tolerance of 29 does not cover the bend")]
    [InlineData("max = 40\nsimulate = \"amps^3\"", 1, "375 (at amps = 5) and declares none")]
    [InlineData("max = 40\nsimulate = \"amps^3\"", 1, "type: curvature = [0, 380]\n")]
    [InlineData("max = 40\nsimulate = \"sqrt((amps - 2)^2)\"", 1, "a jump or a division by zero at amps = 2.")]
    [InlineData("max = 40\nsimulate = \"sqrt((amps - 2)^2)\"", 1, "type: tolerance = 1.3\n")]
    [InlineData("max = 40\nsimulate = \"sqrt((amps - 2)^2)\"\ntolerance = 1.3", 0, "ok: ")]
    [InlineData("max = 40\nsimulate = \"1/amps\"\ntolerance = 1", 1, "a jump or a division by zero at amps = 0.")]
    [InlineData("max = 40\nsimulate = \"sqrt(4 - amps)\"", 1, "undefined at amps = 4.")]
    public void ASensorIsJudgedByItsFormula(string keys, int exit, string words)
    {
        (int code, string output, string error) = Rfw("check", PlantWith(keys));
        Assert.Contains(words, output + error);
        Assert.Equal(exit, code);
    }

    // The cross term 120 u v is covered by any list whose entries multiply to 60².
    [Theory]
    [InlineData("volts*amps", "[60, 60]", 0, "ok: sensor 'power' needs 100% of its curvature of [60, 60].")]
    [InlineData("volts*amps", "[6, 600]", 0, "needs 100% of")]
    [InlineData("volts*amps", "[6, 590]", 1, "needs 100.8% of its curvature of [6, 590], so a run could break its limit")]
    [InlineData("volts*amps", "[1e6, 0]", 1, "bends along 'amps', where its curvature of [1e6, 0] allows no bend")]
    [InlineData("volts*amps", "[0, 0]", 1, "declares none")]
    [InlineData("volts*amps", "[300, 300]", 0, "warning: sensor 'power' declares [300, 300], 5 times as much as it needs")]
    [InlineData("volts*amps", "[54, 54]\ntolerance = 3.1", 0, "takes only 3 of its tolerance")]
    [InlineData("volts*amps", "[54, 54]\ntolerance = 2.9", 1, "does not cover the bend")]
    [InlineData("volts + amps^2", "[0, 25]", 0, "0 problems, 0 warnings")]
    [InlineData("volts + amps^2", "[25, 0]", 1, "type: curvature = [0, 25]\n")]
    [InlineData("volts + amps^2", "25", 0, "advice: sensor 'power' bends less along some inputs")]
    [InlineData("volts + amps^2", "[25, 25]", 0, "type: curvature = [0, 25]\n")]
    [InlineData("amps^2 + 1e-4*volts*amps", "[0, 100]", 1, "bends along 'volts'")]
    [InlineData("amps^2 + 1e-5*exp(-((volts - 7.53)/0.1)^2)", "[0.5, 25]", 1, "(at volts = 7.53")]
    [InlineData("amps^2 + volts^2*time/86400/576", "[0.9, 25]", 1, ", 24 h into a run, needs 111.1%")]
    [InlineData("abs(amps - 2.5)", "[1e6, 1e6]", 1, "a jump or a division by zero")]
    [InlineData("volts", "[1, 0]", 0, "does not bend but declares a curvature of [1, 0]")]
    public void AListIsJudgedByItsFormula(string formula, string curvature, int exit, string words) =>
        ASensorIsJudgedByItsFormula($"max = 40\nsimulate = \"{formula}\"\ncurvature = {curvature}", exit, words);

    [Theory]
    [InlineData(Power + "\ncurvature = 120")]
    [InlineData("max = 40\nsimulate = \"volts + amps^2\"\ncurvature = [0, 50]")]
    [InlineData("max = 40\nsimulate = \"volts + amps^2\"\ncurvature = 50 # with rfw fit's margin")]
    public void NoListIsAdvisedThatWouldOnlyTakeAMarginAway(string keys) =>
        Assert.DoesNotContain("curvature =", Succeeds("check", PlantWith(keys)));

    [Theory]
    [InlineData("", "volts", 0, "no limit, no trip level and no part in the cost")]
    [InlineData("trip_max = 100", "volts", 0, "0 problems, 0 warnings")]
    [InlineData("", "-power", 0, "0 problems, 0 warnings")]
    [InlineData("curvature = 1", "-power", 1, "could stop a run with the fault `contradiction`")]
    public void ASensorWithNoLimitNeedsAUseAndNoCurvature(string keys, string cost, int exit, string words)
    {
        (int code, string output, string error) = Rfw("check", PlantWith($"simulate = \"volts*amps\"\n{keys}", cost));
        Assert.Contains(words, output + error);
        Assert.Equal(exit, code);
    }

    [Theory]
    [InlineData("1e-7*exp(amps)")]
    [InlineData("sin(volts)*amps")]
    [InlineData("1e6*amps^4")]
    [InlineData("amps^4 + volts*amps/100")]
    [InlineData("amps^2*(2 + sin(time/9000)) + volts^2/1000")]
    public void TheLineToTypeEndsTheProblem(string formula)
    {
        string keys = $"max = 1e9\n{(formula.Contains("time") ? "drift = 11\n" : "")}simulate = \"{formula}\"\n";
        string line = Rfw("check", PlantWith(keys)).Output.Split("type: ")[1].Split('\n')[0];
        Assert.EndsWith("0 problems, 0 warnings\n", Succeeds("check", PlantWith(keys + line)));
    }

    [Fact]
    public void EveryShippedPlantPasses()
    {
        string[] plants = Directory.GetFiles(Checkout.PathOf("hardware/plants"), "*.toml");
        Succeeds("new", In("starter.toml"));
        Assert.All([.. plants, In("starter.toml")], plant =>
            Assert.EndsWith("0 problems, 0 warnings\n", Succeeds("check", plant))
        );
    }

    [Fact]
    public void OtherCommandsWarnInTheSameWordsAndGoOn()
    {
        string plant = Edited("bench-rig", "1.0009*b\"", "1.0009*b + 0.2*a*b\"");
        string warning = "warning: " + Rfw("check", plant).Output.Split("problem: ")[1].Split('\n')[0];
        Assert.Contains("curvature = ", warning);
        Assert.Contains(warning, Rfw("generate", plant, "--out", In("firmware")).Error);
        Assert.True(File.Exists(In("firmware/Plant.cs")));
        (_, string json, string error) = Rfw("simulate", plant, "--json", "--max-readings", "100");
        Assert.Contains(warning, error);
        Assert.StartsWith("{", json);

        // The warning comes before the port is opened.
        Assert.Contains(warning, Rfw("board", plant, "--port", In("no-port")).Error);
    }

    private string PlantWith(string sensorKeys, string cost = "(volts - 20)^2/16 + (amps - 4)^2") =>
        Write(
            "power.toml",
            $$"""
            name = "power"
            objective.minimize = "{{cost}}"
            input = [
                { name = "volts", min = 0, max = 24, start = 6, probe = 1 },
                { name = "amps", min = 0, max = 5, start = 1, probe = 0.2 },
            ]

            [[sensor]]
            name = "power"
            noise = 0.1
            {{sensorKeys}}
            """
        );
}
