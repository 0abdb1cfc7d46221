using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Monitoring;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Tests;

public class MotionRunTests : MotionScratch
{
    private const string Lags = "response_ms = 14000\nsimulate_lag_ms = 6000";

    [Theory]
    [InlineData]
    [InlineData("--board", "esp32")]
    public void AReadingPastItsLimitWhileThePlantSettlesIsSaidFirstAndLast(params string[] options)
    {
        (int code, string output, _) = Rfw(["simulate", Heater(Overshoots), "--report", In("r.html"), .. options]);
        string[] lines = output.TrimEnd().Split('\n');
        Assert.Matches(@"^LIMIT BROKEN .* past temperature max 70\. That was while it settled.* overshoot = 0\.27$", lines[0]);
        Assert.Equal(lines[0], lines[^1]);
        Assert.Equal(1, code);
        Assert.Matches("<body>\\s*<p class=\"alarm\"[^>]*>LIMIT BROKEN", File.ReadAllText(In("r.html")));
        JsonElement run = FirstRun([Heater(Overshoots), .. options]);
        Assert.InRange(run.GetProperty("unsafe_transients").GetInt64(), 1, 20);
        Assert.Equal(run.GetProperty("unsafe_transients").GetInt64(), run.GetProperty("violations").GetInt64());
    }

    [Fact]
    public void ARecordingOfSuchARunSaysSoWithNoPlantFile()
    {
        Rfw("simulate", Heater(Overshoots), "--telemetry", In("run.log"));
        Assert.StartsWith("LIMIT BROKEN", Succeeds("report", In("run.log"), "--out", In("r.html")));
        Succeeds("simulate", Heater(Lags), "--telemetry", In("run.log"));
        Assert.DoesNotContain("LIMIT", Succeeds("report", In("run.log"), "--out", In("r.html")));
    }

    [Theory]
    [InlineData("overshoot", "LIMIT BROKEN: the controller saw block past a limit while the plant settled.")]
    [InlineData("stuck", "nothing")]
    public void APeakTooBriefForTheLiveLinesIsKnownByItsFault(string cause, string alarm)
    {
        var excesses = new Excesses(null);
        excesses.Arrived(new PositionMessage(1, 7, MoveKind.Step, 48, [60], 60), 10);
        excesses.Arrived(new PositionMessage(1, 8, MoveKind.Fallback, 48, [20], 20), 11);
        excesses.Faulted(new FaultMessage(cause, "block"));
        Assert.StartsWith(alarm, excesses.Alarm ?? "nothing");
    }

    [Fact]
    public void APeakAfterTheRunsEndIsJudgedAndOneInStartUpIsKeptApart()
    {
        Plant plant = PlantFile.Load(Heater(Overshoots));
        RunResult Jump(MoveKind kind, double to)
        {
            (var motion, var referee) = (new PlantInMotion(plant, [20], 1), new Referee(plant));
            referee.Follow(motion);
            referee.Move(kind, [to]);
            motion.MoveTo([to]);
            motion.ComeToRest();
            return new RunResult(plant, 1, referee);
        }

        Assert.Equal(70 - 36 - (28 * 1.261), Jump(MoveKind.Step, 60).SmallestSlack.Value, 0.01);
        Assert.True(Jump(MoveKind.Step, 60) is { Violations: 1, UnsafeTransients: 1, Excursions: 1, UnsafeStartups: 0 });
        Assert.True(Jump(MoveKind.Step, 80) is { Violations: 1, UnsafeSteps: 1, Excursions: 1 });
        Assert.True(Jump(MoveKind.Step, 50) is { Violations: 0, Excursions: 0 });
        Assert.True(Jump(MoveKind.Startup, 60) is { Violations: 0, Excursions: 0, UnsafeStartups: 1, SmallestSlack: null });
    }

    [Fact]
    public void TheTimeToOnePercentIsWhenThatMoveBegins()
    {
        string plant = Heater(Lags);
        JsonElement run = FirstRun(plant, "--trace", In("t.csv"));
        string[] row = File.ReadLines(In("t.csv"))
            .Select(line => line.Split(','))
            .First(row => row[1] == "step" && Number(row[3]) >= (48 / 0.7) - (0.01 * ((48 / 0.7) - 20)));
        double near = run.GetProperty("milestones")[1].GetProperty("seconds").GetDouble();
        Assert.Equal(Number(row[^1]), near, 1e-9);
        Assert.Equal("controller", run.GetProperty("simulated").GetString());

        string time = PlantTime.Describe(near, run.GetProperty("seconds").GetDouble());
        Assert.Contains($" {time}\n", Succeeds("simulate", plant, "--report", In("r.html"), "--telemetry", In("run.log")));
        Assert.Contains($"<td>{time}</td>", File.ReadAllText(In("r.html")));
        Succeeds("report", In("run.log"), "--out", In("r.html"));
        Assert.Matches(@"<td>[\d.]+ \w+ to within 1%, [\d.]+ \w+ in all, by the recording", File.ReadAllText(In("r.html")));
    }

    [Fact]
    public void TheIdealOptimisersTimeIsCalledThat()
    {
        Assert.Matches("plant time .* to within 1%, .* in all, as a quick estimate", Succeeds("simulate", Heater("")));
        Assert.Equal("optimizer", FirstRun(Heater("")).GetProperty("simulated").GetString());
    }

    [Fact]
    public void AStartUpThatBeginsAgainKeepsItsReadings()
    {
        string plant = Heater("", settle: 1000, tables: "[simulation]\nlag_ms = 1500");
        JsonElement run = FirstRun(plant, "--board", "esp32", "--trace", In("t.csv"));
        string[][] rows = [.. File.ReadLines(In("t.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.True(rows.Count(row => row[1] == "startup" && Number(row[3]) > 24) > 1, "start-up was not begun again");
        Assert.All(rows, row => Assert.True(Number(row[2]) >= 0));
        Assert.Equal(run.GetProperty("readings").GetDouble(), rows.Sum(row => Number(row[2])));
    }

    [Fact]
    public void ARunTooLongToSimulateIsRefusedAtOnce() =>
        IsRefused("--hours may be at most 5555 for this plant", "simulate", Heater(Lags), "--hours", "6000");

    // With no keys, the controller finds the lag too long for settle_ms, and waits longer than the ideal optimiser would.
    [Theory]
    [InlineData("")]
    [InlineData(Lags)]
    public void PlanForetellsTheBoardsTimeToWithinAHalf(string keys)
    {
        string plant = Heater(keys, settle: 20_000, tables: "[simulation]\nlag_ms = 6000");
        Match foretold = Regex.Match(Succeeds("plan", plant), @"tolerances: .* ([\d.]+) (s|min|h) in all");
        double seconds = Number(foretold.Groups[1].Value) * foretold.Groups[2].Value switch { "s" => 1, "min" => 60, _ => 3600 };
        JsonElement runs = JsonDocument
            .Parse(Succeeds("simulate", plant, "--board", "esp32", "--runs", "5", "--json"))
            .RootElement.GetProperty("runs");
        double lived = Spread.Of(runs.EnumerateArray().Select(run => run.GetProperty("seconds").GetDouble())).Median;
        Assert.InRange(lived / seconds, 0.67, 1.5);
    }

    [Fact]
    public void ABaselineReadsTheLaggedPlantAfterItsWait()
    {
        var problem = new TrueProblem(PlantFile.Load(Heater(Lags + "\nsimulate_noise = 0")));
        var bench = new Bench(problem, 1) { WaitMilliseconds = 6000 };
        bench.Move(MoveKind.Startup, problem.Start);
        bench.Move(MoveKind.Probe, problem.Start + 60);
        Assert.Equal(70 - 78 + (42 / Math.E), bench.Read(1)[0], 1e-9);

        // It has left before the reading could pass the limit.
        bench.Move(MoveKind.Step, problem.Start);
        Assert.True(bench.Result() is { UnsafeProbes: 1, Excursions: 0 });
    }

    [Fact]
    public void CompareRacesASlowPlantByTheClock()
    {
        string output = Succeeds("compare", Heater(Lags), "--runs", "3", "--method", "adaptive", "--method", "safeopt-true");
        Assert.Matches(@"\| adaptive .*\| [\d.]+ (s|min) +\| 3 .*\| 0 +\| through the controller", output);
        Assert.Matches(@"\| safeopt-true .*\| [\d.]+ (s|min) +\| 3 .*\| waits [\d.]+ s, batches", output);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
