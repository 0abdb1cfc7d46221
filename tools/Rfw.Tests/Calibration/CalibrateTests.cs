using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class CalibrateTests : Calibrating
{
    [Fact]
    public void TheTableFitsEightyColumnsWhateverTheNames()
    {
        string text = Checkout.PlantText("bench-rig").Split("[[sensor]]")[0];
        foreach (int pin in Enumerable.Range(32, 4))
        {
            text +=
                $"[[sensor]]\nname = '{new string(pin % 2 == 0 ? 'w' : '温', 18)}{pin}'\nnoise = 4e-9\nmax = 2e-6\npin = {pin}\n"
                + "simulate = '1.23456e-6'\ncalibration = [[100, 0], [2800, 2.4e-6]]\n";
        }

        (_, string output, string error) = Calibrate("", "--virtual", Write("plant.toml", text), "--watch", "10", "--no-step");
        string[] table = [.. output.Split('\n').Where(line => line.StartsWith('|'))];
        Assert.True(table.Count(line => line.StartsWith("| mean", StringComparison.Ordinal)) == 2, output + error);
        Assert.All(table, line => Assert.InRange(new Spectre.Console.Rendering.Segment(line).CellCount(), 0, 80));
    }

    [Fact]
    public void AHealthyPlantGetsANoiseJustAboveTheTrueOneAndNoWarning()
    {
        string output = Survey(Checkout.PlantPath("bench-rig"));
        Assert.Equal(3, Values(output, "noise").Length);
        Assert.All(Values(output, "noise"), noise => Assert.InRange(noise, 0.004, 0.007));
        Assert.Equal([10], Values(output, "sample_ms"));
        Assert.InRange(Values(output, "settle_ms").Single(), 7 * 12, 400);
        Assert.DoesNotContain("# It", output);
    }

    /// <summary>Each interval locks onto its hum, which then looks like a slow wave.</summary>
    [Theory]
    [InlineData("50.02", 20, 50)]
    [InlineData("49.99", 40, 50)]
    [InlineData("60.02", 50, 60)]
    [InlineData("59.98", 100, 60)]
    public void HumIsFoundAndARunOnTheAdviceIsSafe(string hertz, int interval, int mains)
    {
        string output = Survey(
            Starter(),
            "--inject",
            $"hum={hertz}@0",
            "--interval",
            $"{interval}",
            "--samples",
            "200",
            "--no-step"
        );
        (double noise, int spacing) = (Values(output, "noise")[0], (int)Values(output, "sample_ms").Single());
        Assert.Contains("mains hum", output);
        Assert.Contains($" at {mains} Hz", output);
        Assert.InRange(noise, 0.35, 0.6);
        Assert.True(spacing % 20 != 0 && spacing % 50 != 0, output);

        Plant plant = PlantFile
            .Load(In("plant.toml"))
            .With(settings => (settings.SampleMilliseconds, settings.Accuracy) = (spacing, 10));
        plant = plant.WithNoise(sensor => sensor.Name == "temperature" ? (float)noise : sensor.Noise);
        Injection hum = Injection.Parse($"hum={hertz}@0", plant);
        Assert.All(Seeds.Each(1, 4, seed => new BoardSimulator(plant, seed) { Injection = hum }.Run()), run =>
            Assert.Equal(0, run.Violations)
        );
    }

    [Theory]
    [InlineData("0.25", 400, 1000)]
    [InlineData("1", 1200, 6000)]
    public void CorrelatedNoiseGetsALongerSpacing(string seconds, int least, int most)
    {
        string output = Survey(Starter(), "--inject", $"correlated={seconds}@0", "--no-step");
        Assert.InRange(Values(output, "sample_ms").Single(), least, most);
        Assert.InRange(Values(output, "noise")[0], 0.3, 0.9);
        Assert.Empty(Values(output, "drift"));
    }

    [Fact]
    public void NoiseThatOutlastsTheWatchGetsNoAdvice()
    {
        string output = Survey(Starter(), "--inject", "correlated=5@0", "--no-step", "--watch", "10");
        Assert.Contains("longer --watch", output);
        Assert.Empty(Values(output, "sample_ms"));
        Assert.Single(Values(output, "noise"));
    }

    [Fact]
    public void ADriftIsProposedInTheSensorsUnitAnHour()
    {
        string path = Write("d.toml", File.ReadAllText(Starter()).Replace("25 + 0.7*heater", "25 - 12*time/3600 + 0.7*heater"));
        Assert.InRange(Values(Survey(path, "--no-step"), "drift").Single(), 12, 20);
    }

    /// <summary>The file says 2 s. A move across the range takes about 8.5 time constants to come within a tenth of the noise.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(6)]
    public void TheSettlingTimeFollowsTheLag(double lag) =>
        Assert.InRange(
            Values(Survey(Starter(), "--inject", $"lag={lag}@0", "--watch", "10"), "settle_ms").Single(),
            7000 * lag,
            15000 * lag
        );

    [Fact]
    public void ASensorThatGivesNoResponseIsNamedAndSettlingIsNotLowered()
    {
        string output = Survey(
            Edited("bench-rig", "settle_ms = 120", "settle_ms = 900"),
            "--inject",
            "pass-fail:left@0",
            "--watch",
            "10"
        );
        Assert.Matches(@"left\nnoise = \S+\n# It responded too little", output);
        Assert.Empty(Values(output, "settle_ms"));
    }

    [Fact]
    public void ATripWhileCalibratingEndsIt() =>
        IsRefused(
            "latched the fault trip on sum",
            "calibrate",
            "--virtual",
            Checkout.PlantPath("bench-rig"),
            "--speed",
            "100",
            "--inject",
            "trip@15",
            "--interval",
            "50"
        );

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void NoWriteIsMoreThanOneProbeFromTheStartAndThePlantEndsParked(bool steps)
    {
        var board = new LiveBoard(PlantFile.Load(Starter()), 1, 1000);
        List<double> probes = [0];
        board.Rig.OnWrite = x => probes.Add((Math.Abs(x[0] - 20) / 8) + (Math.Abs(x[1] - 15) / 5));
        using var session = new global::Rfw.Monitoring.Session(() => board);
        var link = new global::Rfw.Calibration.BoardLink(session, CancellationToken.None);
        link.Describe();
        link.Park(reset: false, TextWriter.Null);
        new global::Rfw.Calibration.Survey(link, new(200, 10, 10, steps), TextWriter.Null).Run();
        link.WaitUntil(link.View.Milliseconds + 1000);
        Assert.Equal(steps ? 1 : 0, probes.Max(), 0.01);
        Assert.Equal(ControllerState.Idle, board.Rig.Controller.State);
    }

    private static string Survey(string path, params string[] args) =>
        Succeeds(["calibrate", "--virtual", path, "--speed", "1000", .. args]);
}
