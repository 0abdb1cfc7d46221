using System.Text;
using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Plants;

namespace Tests;

/// <summary>`rfw calibrate --write` and `--sensor`.</summary>
public class SittingTests : Calibrating
{
    private const string Temperatures = "10\n50\n100\n\n";
    private const string Pressures = "0.5\n4\n\n";

    [Fact]
    public void TheStarterIsCalibratedInOneSittingAndThenRunsSafely()
    {
        string before = File.ReadAllText(Starter());
        (int code, string output, string error) = Rehearse(Temperatures + Pressures + "\n", "--inject", "lag=1@0");
        Assert.True(code == 0, output + error);
        Plant plant = PlantFile.Load(In("plant.toml"));
        Assert.Equal([6, 4], plant.Wiring.Sensors.Select(sensor => sensor.Calibration.Length));
        Assert.InRange(plant.Settings.Sensors[0].Noise, 0.31, 0.55);
        Assert.InRange(plant.Settings.SettleMilliseconds, 7000, 15000);
        Assert.Equal(10, plant.Settings.SampleMilliseconds);

        static IEnumerable<string> Layout(string text) =>
            text.Split('\n').Select(line => line.Split(" = ")[0] + (line.Contains('#') ? line[line.IndexOf('#')..] : ""));
        Assert.Equal(Layout(before), Layout(File.ReadAllText(In("plant.toml"))).Where(line => line != "response_ms"));
        Assert.All(plant.Settings.Sensors, sensor => Assert.InRange(sensor.ResponseMilliseconds, 2303, 4500));
        Assert.Equal(before, File.ReadAllText(In("plant.toml.bak")));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
        Assert.True(new BoardSimulator(plant with { LagMilliseconds = 1000 }, 1).Run() is { Violations: 0, Fault: Fault.None });
    }

    /// <summary>The real temperature sensor gives half as many degrees for a count as the firmware believes.</summary>
    [Fact]
    public void TheNoiseIsInTheNewTablesUnits()
    {
        string flashed = Starter("flashed.toml");
        Write("plant.toml", File.ReadAllText(flashed).Replace("max = 70", "max = 40"));
        Assert.Equal(
            0,
            Calibrate("100 = 0\n2900 = 55\n\n\n\n", "--write", In("plant.toml"), "--virtual", flashed, "--watch", "10").Code
        );
        Assert.InRange(PlantFile.Load(In("plant.toml")).Settings.Sensors[0].Noise, 0.15, 0.28);
    }

    [Fact]
    public void ASteeperTableRaisesTheToleranceWithIt()
    {
        Starter();
        Assert.Equal(0, Rehearse("100 = 0\n2900 = 330\n\n", "--sensor", "temperature").Code);
        Assert.InRange(PlantFile.Load(In("plant.toml")).Settings.Sensors[0].Tolerance, 12 * 330 / 2800.0, 6);
    }

    [Fact]
    public void ATripThatOnlyTheOldTableShowsStillLeavesTheNoiseMeasured()
    {
        string flashed = Write("flashed.toml", File.ReadAllText(Starter()).Replace("25 + 0.7*heater", "80 + 0.7*heater"));
        (int code, string output, _) = Calibrate(
            "100 = 0\n2900 = 78\n\n\n\n",
            "--write",
            In("plant.toml"),
            "--virtual",
            flashed,
            "--watch",
            "10"
        );
        Assert.Contains("old table for temperature shows a trip", output);
        Assert.Contains("Saved: pressure noise", output);
        Assert.Equal(1, code);
    }

    [Theory]
    [InlineData(230, "past its limit of 70")]
    [InlineData(300, "past its trip level")]
    public void NoStepIsMadeFromAStartThatTheNewTableShowsUnsafe(int top, string cause)
    {
        Starter();
        (int code, string output, string error) = Rehearse($"100 = 0\n2900 = {top}\n\n\n\n");
        Assert.Contains(cause, error);
        Assert.DoesNotContain("Moving", output);
        Assert.Equal(2, code);
    }

    [Theory]
    [InlineData("10\n", "two or more points")]
    [InlineData("10\n60\n", "the limit of 70 must lie inside")]
    [InlineData("500 = 10\n900 = 100\n1500 = 50\n", "only rise or only fall")]
    [InlineData("500 = 10\n3500 = 100\n", "two or more points")]
    public void ATableThatThePlantFileWouldRefuseIsRefused(string answers, string cause)
    {
        string before = File.ReadAllText(Starter());
        foreach (string mode in (string[])["--write", "--plant", "--virtual"])
        {
            (int code, string output, string error) = Calibrate(
                answers,
                [
                    "--sensor",
                    "temperature",
                    mode,
                    In("plant.toml"),
                    .. mode == "--virtual" ? Array.Empty<string>() : ["--virtual"],
                ]
            );
            Assert.Contains(cause, error);
            Assert.DoesNotContain("calibration =", output);
            Assert.Equal((2, before), (code, File.ReadAllText(In("plant.toml"))));
        }
    }

    [Fact]
    public void MistakesCanBeMendedWithoutStartingAgain()
    {
        (int code, string output, _) = Calibrate(
            "10\n0,5\n55\nundo\n60\n\n100\n\n",
            "--virtual",
            Starter(),
            "--sensor",
            "temperature"
        );
        Assert.Contains("not a number", output);
        Assert.Contains("needs a point above 7", output);
        Assert.Matches(@"calibration = \[\[[\d.]+, 10\], \[[\d.]+, 60\], \[[\d.]+, 100\]\]", output);
        Assert.Equal(0, code);
    }

    [Fact]
    public void ASittingThatIsCutShortKeepsEachFinishedTableAndShowsTheLoosePoints()
    {
        Starter();
        (int code, string output, _) = Rehearse(Temperatures + "0.5\n");
        Assert.Equal([6, 4], PlantFile.Load(In("plant.toml")).Wiring.Sensors.Select(sensor => sensor.Calibration.Length));
        Assert.Matches(@"points of pressure are in no table yet.*\n[\d.]+ = 0.5\n", output);
        Assert.Equal(2, code);
    }

    [Fact]
    public void NothingMovesUnlessTheUserAgrees()
    {
        string before = File.ReadAllText(Starter());
        (int code, string output, _) = Rehearse("\n\n");
        Assert.Contains("Nothing was moved", output);
        Assert.Equal((1, before), (code, File.ReadAllText(In("plant.toml"))));
    }

    [Fact]
    public void APointThatIsStillMovingIsPointedOut()
    {
        Assert.DoesNotContain("It moved", Calibrate(Temperatures, "--virtual", Starter(), "--sensor", "temperature").Output);
        Assert.Contains(
            "It moved",
            Calibrate(
                "10\n20\n30\n40\n100\n",
                "--virtual",
                In("plant.toml"),
                "--sensor",
                "temperature",
                "--inject",
                "correlated=3@0"
            ).Output
        );
    }

    [Fact]
    public void ADriftIsAddedToItsOwnSensor()
    {
        Write("plant.toml", File.ReadAllText(Starter()).Replace("0.6 + 0.05*flow", "0.6 + time/3600 + 0.05*flow"));
        Assert.Equal(0, Calibrate("\n\n\n", "--write", In("plant.toml"), "--virtual", "--no-step").Code);
        SensorSettings[] sensors = PlantFile.Load(In("plant.toml")).Settings.Sensors;
        Assert.True(sensors is [{ Drift: 0 }, { Drift: > 1 and < 1.6f }]);
    }

    [Fact]
    public void ANoiseThatTheFileCannotTakeIsReportedAndTheSittingIsIncomplete()
    {
        Starter();
        (int code, string output, _) = Rehearse("100 = 0\n1950 = 72.5\n\n\n\n", "--no-step");
        Assert.Contains("NOT saved: temperature noise", output);
        Assert.Equal((1, 0.3f), (code, PlantFile.Load(In("plant.toml")).Settings.Sensors[0].Noise));
    }

    [Fact]
    public void ABoardWithAnotherPlantIsRefused() =>
        IsRefused("the board runs 'bench-rig'", "calibrate", "--write", Starter(), "--virtual", Checkout.PlantPath("bench-rig"));

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("latin1", "\r")]
    public void EveryOtherByteOfTheFileStays(string name, string newLine)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        string text = ("# 20 °C, 🌡\n" + File.ReadAllText(Starter())).ReplaceLineEndings(newLine);
        File.WriteAllText(In("plant.toml"), text, encoding);
        Assert.Equal(0, Rehearse("110 = 0\n2870 = 5\n\n", "--sensor", "pressure").Code);
        File.WriteAllText(In("wanted.toml"), text.Replace("[[100, 0], [2880, 5]]", "[[110, 0], [2870, 5]]"), encoding);
        Assert.Equal(File.ReadAllBytes(In("wanted.toml")), File.ReadAllBytes(In("plant.toml")));
    }

    private (int Code, string Output, string Error) Rehearse(string answers, params string[] args) =>
        Calibrate(answers, ["--write", In("plant.toml"), "--virtual", "--watch", "10", .. args]);
}
