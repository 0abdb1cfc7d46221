using System.Globalization;
using System.Text.Json.Nodes;
using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>Runs of a set length, and plants that have no end.</summary>
public class LongRunTests : Scratch
{
    private static readonly string Day = Checkout.PlantPath("two-heaters-day");

    [Fact]
    public void TwoHeatersFollowADayClosely()
    {
        (int code, string json, string note) = Rfw("simulate", Day, "--runs", "21", "--json");
        Assert.Contains("runs for 24 hours", note);
        JsonArray runs = JsonNode.Parse(json)["runs"].AsArray();
        Assert.All(runs, run =>
            Assert.Equal((0, "none", 86400), ((int)run["violations"], (string)run["fault"], (double)run["seconds"]))
        );
        Assert.InRange(runs.Average(run => (double)run["mean_remaining"]), 0.0005, 0.01);
        Assert.All(runs, run => Assert.InRange((int)run["moves"], 20, 300));
        Assert.Equal(0, code);
    }

    [Fact]
    public void ASlowPlantDoesNotFleeFromWhatIsOnlyUnsettled()
    {
        JsonNode run = JsonNode.Parse(Succeeds("simulate", Checkout.PlantPath("tclab-day"), "--json"))["runs"][0];
        Assert.InRange((double)run["mean_remaining"], 0.005, 0.05);
        Assert.InRange((int)run["moves"], 20, 100);
    }

    [Fact]
    public void TheFirmwareFollowsTheDayOnTheVirtualBoard()
    {
        JsonNode run = JsonNode.Parse(Succeeds("simulate", Day, "--board", "esp32", "--json"))["runs"][0];
        Assert.Equal((0, "none"), ((int)run["violations"], (string)run["fault"]));
        Assert.InRange((double)run["seconds"], 86400, 86401);
        Assert.InRange((double)run["mean_remaining"], 0.0005, 0.05);
    }

    [Fact]
    public void TheOptimumMovesWithTheLimit()
    {
        Plant plant = PlantFile.Load(Heater("x + 5*sin(time/10000)"));
        var optimum = new MovingOptimum(plant, 86400);
        Assert.All([0, 777, 15708, 47124, 86400], time =>
            Assert.Equal(-50 + (5 * Math.Sin(time / 1e4)), optimum.At(time), 0.002)
        );
        Assert.Equal(0.25, optimum.Remaining(-36.25, 15708), 0.001);
    }

    [Theory]
    [InlineData]
    [InlineData("--board", "esp32")]
    public void AFinishedPlantIsJudgedWhileItHolds(params string[] options)
    {
        // A bump long after the last round, too quick for a fault's ramp to get away from.
        string plant = Heater("x + 6*exp(-((time - 1234)/0.5)^2)");
        Assert.Equal(0, (int)JsonNode.Parse(Succeeds(["simulate", plant, "--json", .. options]))["violations"]);
        JsonNode summary = JsonNode.Parse(Rfw(["simulate", plant, "--json", "--hours", "0.5", .. options]).Output);
        Assert.InRange((int)summary["violations"], 1, 100);
        Assert.InRange(summary["course"].AsArray().Max(period => (double)period["readings"][0]["most"]), 50, 56);
    }

    [Fact]
    public void TheTraceSaysWhenEachMoveBegins()
    {
        Succeeds("simulate", Day, "--hours", "3", "--trace", In("t.csv"));
        string[][] rows = [.. File.ReadLines(In("t.csv")).Select(line => line.Split(','))];
        Assert.Equal(["run", "kind", "readings", "q1", "q2", "model cost", "plant seconds"], rows[0]);
        double time = 0;
        foreach (string[] row in rows[1..])
        {
            Assert.Equal(time, double.Parse(row[6], CultureInfo.InvariantCulture), 1e-3);
            time += 60 + (0.1 * int.Parse(row[2], CultureInfo.InvariantCulture));
        }

        Assert.InRange(time, 10799, 10860);
    }

    [Fact]
    public void ReportsShowEachReadingAgainstItsLimit()
    {
        string summary = Succeeds("simulate", Day, "--hours", "3", "--report", In("a.html"), "--telemetry", In("run.log"));
        Assert.Contains("t1, max 50", summary);
        Succeeds("report", In("run.log"), "--out", In("b.html"), "--plant", Day);
        Succeeds("report", In("run.log"), "--out", In("c.html"));
        string[] pages = [.. "abc".Select(name => File.ReadAllText(In($"{name}.html")))];
        Assert.All(pages, page => Assert.Contains("t2 max 45", page));
        Assert.Equal([true, true, false], pages.Select(page => page.Contains("moving optimum")));
    }

    [Fact]
    public void ADriftingPlantThatSpendsItsBudgetHoldsOnlyForItsLease()
    {
        RunResult run = new Simulator(PlantFile.Load(Day).With(settings => settings.MaxRounds = 40), 1) { Seconds = 86400 }.Run();
        Assert.Equal((Status.BudgetSpent, Fault.LeaseExpired, 0), (run.Status, run.Fault, run.Violations));
    }

    [Fact]
    public void CommandsThatNeedAnEndSaySo()
    {
        IsRefused("rfw compare needs one", "compare", Day);
        IsRefused("rfw faults needs one", "faults", Day);
        Assert.All(["0", "-1", "NaN", "10001"], hours => IsRefused("--hours must be", "simulate", Day, $"--hours={hours}"));
        Assert.Contains("mean left from hour 2", Succeeds("plan", Heater("x + sin(time/3600)", "drift = 1")));
    }

    [Fact]
    public void GeneratedFirmwareCarriesTheDrift() =>
        Assert.Contains(
            "Drift = 1.4",
            global::Rfw.Generation.SettingsSource.Source(
                PlantFile.Load(Day),
                global::Rfw.Boards.BoardFitting.Fit(PlantFile.Load(Day), ReliableFW.Nano.Esp32.Chip.Esp32, _ => { }).Wiring
            )
        );

    private string Heater(string truth, string keys = "") =>
        Write(
            "heater.toml",
            $"""
            name = "heater"
            {(keys == "" ? "max_readings = 20000" : "")}
            [objective]
            minimize = "-x"
            [[input]]
            name = "x"
            min = 0
            max = 100
            start = 10
            probe = 5
            [[sensor]]
            name = "t"
            max = 50
            noise = 0.1
            simulate = "{truth}"
            {keys}
            """
        );
}
