using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>`simulate --board`, the monitor and `calibrate`, on I²C parts and a stand-in for the user's own sensor.</summary>
public class SensorRunTests : SensorScratch
{
    private const string Table = "calibration = [[0.5, 0], [2, 150]]";

    [Theory]
    [InlineData(Ina)]
    [InlineData("part = \"ina226\"\nmeasure = \"volts\"\nscale = 0.05")]
    [InlineData("part = \"ina226\"\nmeasure = \"watts\"\nshunt_ohms = 1\nsupply = 12")]
    [InlineData("part = \"ads1115\"\nchannel = \"A2-A3\"\nrange = 1.024\nrate = 16")]
    public void EveryPartsOwnErrorsLeaveTheTruthInsideItsLimits(string current)
    {
        Plant plant = PlantFile.Load(Plant(Ina, current));
        Assert.All(Seeds.Each(1, 10, seed => new BoardSimulator(plant, seed) { HoldMilliseconds = 10_000 }.Run()), run =>
            Assert.True(run is { Violations: 0, Fault: Fault.None, Remaining: > 0 and < 0.06 }, $"{run}")
        );
    }

    [Theory]
    [InlineData("nack:temperature", Fault.SensorFailed, "temperature", 0.05)]
    [InlineData("nack:current", Fault.SensorFailed, "current", 0.05)]
    [InlineData("part-reset:temperature", Fault.SensorFailed, "temperature", 0.05)]
    [InlineData("part-reset:current", Fault.SensorFailed, "current", 0.05)]
    [InlineData("overflow", Fault.SensorFailed, "current", 0.05)]
    [InlineData("bus-timeout", Fault.SensorFailed, "temperature", 1.05)]
    [InlineData("clip:current", Fault.Clipped, "current", 0.1)]
    [InlineData("clip:humidity", Fault.Clipped, "humidity", 0.1)]
    [InlineData("throw:humidity", Fault.SensorFailed, "humidity", 0.05)]
    public void AFailureIsAFaultAndEndsAtTheFallback(string failure, Fault fault, string sensor, double mostSeconds)
    {
        Plant plant = PlantFile.Load(Plant());
        foreach (int seconds in new[] { 2, 9, 40 })
        {
            RunResult run = new BoardSimulator(plant, seconds) { Injection = Injection.Parse($"{failure}@{seconds}", plant) }.Run();
            Assert.Equal((fault, sensor, 0), (run.Fault, run.Blocking, run.Violations));

            // The fault is seen from outside only once it has been written to flash.
            Assert.InRange(run.FaultSeconds.Value - seconds, 0, mostSeconds + (VirtualBoard.Flash.WriteMilliseconds / 1000.0));
            Assert.Equal(20, run.Position["heater"], 0.1);
        }
    }

    [Fact]
    public void APowerCutIsNoResetOfAPartAndTheResultIsTakenAgain()
    {
        Plant plant = PlantFile.Load(Plant());
        RunResult uncut = new BoardSimulator(plant, 1).Run(),
            cut = new BoardSimulator(plant, 1) { HoursToPowerCut = 0.05, Seconds = 180 + 600 + 120 }.Run();
        Assert.Equal((Fault.None, 0), (cut.Fault, cut.Violations));
        Assert.True(cut.Moves > uncut.Moves);
        Assert.Equal(uncut.Position, cut.Position);
    }

    [Fact]
    public void AFailureNeedsItsPart() =>
        IsRefused("overflow needs a sensor on an INA226", "simulate", Plant(), "--board", "esp32", "--inject", "overflow:humidity@1");

    [Fact]
    public void TheMonitorShowsNoReadingOfAPartThatDoesNotAnswer()
    {
        Rfw("simulate", Plant(), "--board", "esp32", "--inject", "nack:current@9", "--telemetry", In("run.log"));
        string shown = Rfw("monitor", "--replay", In("run.log")).Output;
        Assert.Contains("FAULT sensor-failed on current", shown);
        Assert.DoesNotMatch(@"current = 0(,|\n)", shown);
    }

    [Fact]
    public void ASittingWritesATableInVoltsAndEachSensorsNoise()
    {
        string file = Plant("scale = 100\noffset = -50", Table);
        (int code, string output, string error) = Calibrate("10\n100\n\n\n\n", "--write", file, "--virtual", "--watch", "10");
        Assert.True(code == 0, output + error);
        Assert.Matches(@"calibration = \[\[0\.(59|60)\d*, 10\], \[1\.(49|50)\d*, 100\]\]", File.ReadAllText(file));
        Assert.Contains("humidity is your own class", output);
        Plant plant = PlantFile.Load(file);
        Assert.All(plant.Settings.Sensors.Zip([0.1, 0.002, 0.2]), pair => Assert.InRange(pair.First.Noise / pair.Second, 1.1, 1.7));
        Assert.True(new BoardSimulator(plant, 1).Run() is { Violations: 0, Fault: Fault.None });
    }

    [Fact]
    public void AFileWithAnotherRangeThanTheBoardsGetsNoTable()
    {
        string flashed = Write("flashed.toml", File.ReadAllText(Plant("scale = 100\noffset = -50", Table))),
            file = Plant("scale = 100\noffset = -50", Table, "2.048", "4.096"),
            before = File.ReadAllText(file);
        (int code, _, string error) = Calibrate("10\n100\n\n", "--write", file, "--virtual", flashed, "--sensor", "temperature");
        Assert.Contains("another part, range or measure", error);
        Assert.Equal((2, before), (code, File.ReadAllText(file)));
    }

    [Fact]
    public void APartThatTakesSecondsToConvertIsWaitedFor()
    {
        string file = Plant(Ina, Ina + "\naverages = 1024\nconversion_us = 4156");
        (int code, string output, string error) = Calibrate("0.1\n0.7\n\n", "--virtual", file, "--sensor", "current");
        Assert.True(code == 0, output + error);
        Assert.Matches(@"calibration = \[\[0\.(09|10)\d*, 0\.1\], \[0\.(69|70)\d*, 0\.7\]\]", output);
    }

    [Fact]
    public void AQuickSpecimenGetsNoSampleIntervalThatItsDataSheetRulesOut()
    {
        for (int seed = 1; seed <= 3; seed++)
        {
            string file = Plant(Ina, Ina + "\naverages = 256");
            string[] brief = ["--samples", "200", "--watch", "10", "--no-step", "--seed", $"{seed}"];
            string output = Calibrate("\n\n", ["--write", file, "--virtual", .. brief]).Output;
            Assert.Contains("Saved: current noise", output);
            Assert.DoesNotContain("NOT saved", output);
        }
    }
}
