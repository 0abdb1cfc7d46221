using OxyPlot.Series;
using ReliableFW.Nano;
using ReliableFW.Nano.Telemetry;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;
using Spectre.Console;

namespace Tests;

public class CurvedTelemetryTests : Scratch
{
    public static TheoryData<string[]> Simulators =>
        [
            [],
            ["--board", "esp32"],
        ];

    [Theory]
    [MemberData(nameof(Simulators))]
    public void AMeasuredCostIsThatOfItsOwnPosition(string[] options)
    {
        Plant plant = Checkout.Plant("parabola");
        PositionMessage[] read = [.. Record(plant.Path, options).Positions.Items.Where(p => double.IsFinite(p.Cost))];
        double noise = plant.Settings.Sensors[0].Noise;
        Assert.InRange(read.Length, 8, int.MaxValue);
        Assert.Equal(1, read[0].Move);
        Assert.All(read, p => Assert.Equal(plant.Objective.At(p.Position), p.Cost, 4 * noise));
        Assert.Contains(read, p => Math.Abs(plant.Objective.At(p.Position) - p.Cost) > noise / 100);
        Assert.Contains("measured cost", Succeeds("monitor", "--replay", In("run.log")));
        Assert.All(["Measured cost against", "local fits", "true limits"], words => Assert.Contains(words, Page()));
        Assert.DoesNotContain("fit at ", Page());
        Assert.All(["cost (no limit)", "limit ≤ 0", "(measured)"], words => Assert.Contains(words, Screen()));
    }

    [Fact]
    public void LocalFitsAreDrawnOnlyWhereTheyFollowTheTrueLimit()
    {
        Plant plant = Checkout.Plant("parabola");
        var ends = PathChart
            .Draw(Record(plant.Path, []), null, (0, 1))
            .Series.OfType<LineSeries>()
            .Where(series => series.Color == Charts.Orange)
            .SelectMany(series => series.Points)
            .ToList();
        Assert.NotEmpty(ends);

        // The limit's formula spans 6 over the ranges.
        Assert.All(ends, end => Assert.InRange(plant.Truth[1].At([end.X, end.Y]), -0.15, 0.15));
    }

    [Theory]
    [MemberData(nameof(Simulators))]
    public void AKnownLimitIsDescribedAndFollowed(string[] options)
    {
        PlantView view = Record(Case("known-limit"), options).View;
        Assert.Equivalent(new { Name = "share", Max = 1.0 }, view.KnownLimits[0]);
        Assert.Equal(view.Position.Sum(), view.KnownValues[0].Value, 1e-6);
        Assert.Equal((0, -1, "max"), (view.Status.Known, view.Status.Blocking, view.Status.Side));
        Assert.Matches("share ≤ 1 .* known .* blocking", Screen());
        Assert.Contains("share (known)", Page());
    }

    [Theory]
    [MemberData(nameof(Simulators))]
    public void APlantWithNoSensorIsFollowed(string[] options)
    {
        Assert.Equal(0.9, Record(Case("no-sensor"), options).View.Position[0], 0.02);
        Assert.Contains("ranges are the only limits", Screen());
        Assert.Contains("no limits to show", Page());
        IsRefused("nothing to calibrate", "calibrate", "--virtual", Case("no-sensor"));
    }

    [Fact]
    public void EveryFaultHasItsWord()
    {
        Plant plant = Checkout.Plant("box2");
        var text = new StringWriter();
        var optimizer = new Optimizer(plant.Settings, FormulaObjective.Of(plant));
        var writer = new TelemetryWriter(plant.Settings, optimizer, null, new TextSink(text), new SimulatedClock());
        Array.ForEach(Enum.GetValues<Fault>(), fault => writer.Fault(fault, -1));
        List<string> causes = [];
        new LineScanner(message => causes.Add(((FaultMessage)message).Cause)).Feed(text.ToString());
        Assert.Equal(global::Rfw.Text.Words<Fault>(), causes);
    }

    private static string Case(string name) => Checkout.PathOf($"tools/Rfw.Tests/Cases/{name}.toml");

    private RunRecording Record(string plant, string[] options)
    {
        Succeeds([
            "simulate",
            plant,
            "--telemetry",
            In("run.log"),
            "--report",
            In("r.html"),
            "--max-readings",
            "5000",
            .. options,
        ]);
        var recording = new RunRecording();
        recording.Scanner.FeedFile(In("run.log"));
        Assert.Equal((0, 0), (recording.Scanner.Lost, recording.Scanner.Corrupt));
        Assert.DoesNotContain("NaN", Page());
        return recording;
    }

    private string Page() => File.ReadAllText(In("r.html"));

    private string Screen()
    {
        using var session = new Session(() => new Silent());
        var dashboard = new Dashboard(session);
        session.Scanner.FeedFile(In("run.log"));
        var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No }
        );
        (console.Profile.Width, console.Profile.Capabilities.Ansi) = (120, false);
        console.Write(dashboard.Render());
        return text.ToString();
    }

    private sealed class Silent : IConnection
    {
        public int Read(byte[] buffer) => 0;

        public void Write(byte[] buffer, int count) { }

        public void Dispose() { }
    }
}
