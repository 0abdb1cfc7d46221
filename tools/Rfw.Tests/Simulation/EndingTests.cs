using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Commands;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class EndingTests : Scratch
{
    private static readonly string Power = Checkout.PathOf("tools/Rfw.Tests/Cases/power-vi.toml");

    [Fact]
    public void ABrokenLimitIsSaidFirstAndLastAndTopsTheReport()
    {
        (int code, string output, _) = Rfw("simulate", Power, "--report", In("r.html"), "--telemetry", In("run.log"));
        string[] lines = output.TrimEnd().Split('\n');
        Assert.Equal(1, code);
        Assert.Matches(@"^LIMIT BROKEN .* past power max \d+", lines[0]);
        Assert.Equal(lines[0], lines[^1]);
        Assert.DoesNotMatch("hold the position|safe to hold", output);
        Assert.Matches("<body>\\s*<p class=\"alarm\"[^>]*>LIMIT BROKEN", File.ReadAllText(In("r.html")));
        Assert.Contains(">past the limit<", File.ReadAllText(In("r.html")));

        Assert.StartsWith("LIMIT BROKEN", Succeeds("report", In("run.log"), "--out", In("r.html"), "--plant", Power));
        Assert.Contains("by the plant file&#39;s formula", File.ReadAllText(In("r.html")));
    }

    [Fact]
    public void ASafeRunRaisesNoAlarmAndPlotsItsNamedLimits()
    {
        string plant = Checkout.PlantPath("cutting");
        Assert.DoesNotContain("LIMIT", Succeeds("simulate", plant, "--telemetry", In("run.log")));
        Assert.DoesNotContain("LIMIT", Succeeds("report", In("run.log"), "--out", In("r.html"), "--plant", plant));
        Assert.Contains(">carriage min 0.08<", File.ReadAllText(In("r.html")));
    }

    [Fact]
    public void TheReportKeepsTheTunedPositionAfterAFault()
    {
        string[] run = ["simulate", Checkout.PlantPath("bench-rig"), "--board", "esp32", "--inject", "clip@60"];
        Rfw([.. run, "--report", In("r.html"), "--trace", In("t.csv")]);
        string step = File.ReadLines(In("t.csv")).Last(row => row.Contains(",step,")).Split(',')[3],
            page = File.ReadAllText(In("r.html"));
        Assert.Contains($"Tuned position</th><td>a = {step[..5]}", page);
        Assert.Contains("Position now", page);
        Assert.Contains("left the converter&#39;s valid range", page);
    }

    [Fact]
    public void ASpentBudgetSaysWhatIsLeftAndWhatMoreTimeBuys() =>
        Assert.Matches(
            "after 24 h .* could still fall by about 0.8.* four times the time would leave about 0.5: type max_hours = 96$",
            new Ending("budget-spent", null, new(0.8) { Unavoidable = 0.2 }, 86400, 8_000_000).Explain(Checkout.Plant("cutting"))
        );

    [Theory]
    [InlineData(0.3, 60.0, 0.0, "under 1% is left to gain. The cost could still fall by at most about 0.3 (0.5% of the 60 gained so far).")]
    [InlineData(0.0, 60.0, 0.0, "under 1% is left to gain. Nothing seems to be left to gain.")]
    [InlineData(
        3.0,
        60.0,
        2.7,
        "as near the best as the sensors' tolerances and the inputs' steps allow. "
            + "The cost could still fall by about 3 (5% of the 60 gained so far), but tolerances and steps put 2.7 of that out of reach."
    )]
    [InlineData(9.6, 0.3, 0.0, "no move helps any more. The cost could still fall by about 9.6 (32 times the 0.3 gained so far).")]
    [InlineData(3.0, null, null, "no move helps any more. The cost could still fall by about 3.")]
    [InlineData(null, 60.0, null, "no move helps any more, but what is left to gain is unknown.")]
    public void ConvergedClaimsOnlyTheMeaningThatHolds(double? gap, double? gain, double? unavoidable, string words) =>
        Assert.Equal(
            $"converged: {words} Hold the position",
            new Ending("converged", null, new(gap) { Gain = gain, Unavoidable = unavoidable }, 1, 1).Explain(Checkout.Plant("cutting"))
        );

    [Fact]
    public void ALongEndingStaysInItsOwnRow()
    {
        string words = string.Join(' ', Enumerable.Repeat("remedy", 300));
        using var output = new StringWriter { NewLine = "\n" };
        output.PrintTable(null, [["moves", "17"], ["stopped", words]]);
        Assert.Equal($"moves   17\nstopped {words}\n", output.ToString());
    }

    [Fact]
    public void AnObjectiveInPercentIsToldApartFromTheShareThatIsLeft() =>
        Assert.Contains(
            "The value could still rise by at most about 0.3 percentage points (0.5% of the 60 percentage points gained so far)",
            new Ending("converged", null, new(0.3) { Gain = 60 }, 1, 1).Explain(Checkout.Plant("slow-heater"))
        );

    [Fact]
    public void AUsersAccuracyIsNamedInTheObjectivesUnit()
    {
        string plant = Write(
            "pump.toml",
            """
            name = "pump"
            accuracy = 0.5
            objective.maximize = "flow"
            input = [{ name = "flow", unit = "l/min", min = 0, max = 10, start = 1, probe = 0.5 }]
            sensor = [{ name = "bar", max = 6, noise = 0.1, simulate = "flow" }]
            """
        );
        Assert.Matches(@"converged: the accuracy of 0.5 l/min is met. The value could still rise by at most about 0\.\d+ l/min", Succeeds("simulate", plant));
    }

    [Fact]
    public void TheJsonTheMonitorAndTheReportAgreeWithTheSimulation()
    {
        string plant = Checkout.PlantPath("cutting"),
            words = Succeeds("simulate", plant, "--telemetry", In("run.log")).Split("stopped")[1].Trim();
        Assert.StartsWith("converged: under 1% is left to gain.", words);
        Assert.Contains($"state holding: {words}", Succeeds("monitor", "--replay", In("run.log")));
        Succeeds("report", In("run.log"), "--out", In("r.html"));
        Assert.Contains(words, File.ReadAllText(In("r.html")));

        JsonNode summary = JsonNode.Parse(Succeeds("simulate", plant, "--json")),
            run = summary["runs"][0];
        double gain = (double)summary["start_cost"] - (double)run["cost"];
        Assert.InRange((double)run["estimated_gain"], 0.8 * gain, 1.25 * gain);
        Assert.InRange((double)run["unavoidable_gap"], 0, (double)run["estimated_gap"]);
    }

    [Theory]
    [InlineData("g24", true)]
    [InlineData("duty-dead-zone", false)]
    [InlineData("corridor", false)]
    public void ACurvatureForEachInputIsOfferedOnlyWhereItCanHelp(string name, bool offered)
    {
        Plant plant = Checkout.Outside(name);
        string limit = Boundary.AllOf(plant)[0].Name,
            words = new Ending("too-curved", limit, new(null), 1, 1).Explain(plant);
        Assert.Matches($"curvature of the limit {limit} .* is unknown.* narrow the ranges", words);
        Assert.Equal(offered, words.Contains("for each input"));
    }

    [Theory]
    [InlineData("decades", "as its logarithm")]
    [InlineData("truss", "smooth the objective")]
    public void AStallIsExplainedByTheKindOfCost(string name, string words) =>
        Assert.Contains(words, new Ending("stalled", null, new(1), 1, 1).Explain(Checkout.Outside(name)));

    [Theory]
    [InlineData(0.1, "leave too little room to move on beside the limit temp max")]
    [InlineData(5.5, "allow no better beside the limit temp max")]
    public void AToleranceFloorTellsACrampedRunFromAFinishedOne(double unavoidable, string words) =>
        Assert.Matches(
            $"{words}.* 0.4 for twice its tolerance",
            new Ending("tolerance-floor", "temp max", new(5.7) { Unavoidable = unavoidable }, 1, 1).Explain(Checkout.Outside("narrow-band-tolerance"))
        );

    [Fact]
    public void AToleranceFloorNamesTheInputWhoseStepsMatterMost() =>
        Assert.Contains(
            "give 'mhz' finer steps",
            new Ending("tolerance-floor", "watts max", new(1), 1, 1).Explain(Checkout.Outside("miner-overclock").With(settings => settings.Sensors[2].Tolerance = 0.1f))
        );

    [Fact]
    public void ADriftingPlantIsNeverCalledSafeToHoldForGood() =>
        Assert.All(global::Rfw.Text.Words<Status>(), word =>
            Assert.DoesNotContain("safe to hold.", new Ending(word, null, new(1), 1, 1).Explain(Checkout.Outside("cloud-edge")))
        );

    [Fact]
    public void AFullReturnPathGivesAStartFromWhichANewRunGoesFurther()
    {
        Plant plant = Checkout.Outside("corridor");
        RunResult first = new Simulator(plant, 1) { Until = referee => referee.Position[0] > -0.8 }.Run();
        string words = Ending.Of(first with { Status = Status.ReturnPathFull }).Explain(plant);
        FieldInfo capacity = typeof(Optimizer)
            .Assembly.GetType("ReliableFW.Nano.ReturnPath")
            .GetField("Capacity", BindingFlags.Static | BindingFlags.NonPublic | BindingFlags.Public);
        Assert.Contains($"all {capacity.GetValue(null)} waypoints", words);

        var starts = new Queue<Match>(Regex.Matches(words, @"start = \S+"));
        string again = Write("again.toml", Regex.Replace(File.ReadAllText(plant.Path), @"start = \S+", _ => starts.Dequeue().Value));
        Succeeds("check", again);
        RunResult second = new Simulator(PlantFile.Load(again), 1) { Until = referee => referee.Position[0] > -0.6 }.Run();
        Assert.True(second.Position["x"] > -0.6 && second.Violations == 0);
    }

    [Fact]
    public void ARunWithNoReadingsPrintsFewLinesAndSaysWhenItBeatTheSearch()
    {
        string output = Succeeds("simulate", Checkout.Outside("corridor").Path);
        Assert.InRange(output.Split('\n').Length, 15, 30);
        Assert.Contains("the run did better, so the search missed the real one", output);
    }

    [Fact]
    public void EveryStatusAndFaultHasWordsOfItsOwn()
    {
        string unknown = new Ending("new", null, new(1), 1, 1).Explain(null).Split(": ")[1];
        Assert.All(global::Rfw.Text.Words<Status>().Concat(global::Rfw.Text.Words<Fault>().Skip(1)), word =>
            Assert.NotEqual(unknown, new Ending(word, null, new(1), 1, 1).Explain(null).Split(": ", 2)[1])
        );
    }

    [Fact]
    public void ARefusedStartGivesItsReadingAndAStartThatRuns()
    {
        string output = Rfw("simulate", Edited("cutting", "start = 0.09", "start = 0.06")).Output;
        Assert.Contains("'carriage' is 0.06", output);
        string line = output.Split("such as ")[1].Split(" on 'feed'")[0];
        Assert.Equal(
            "converged",
            (string)JsonNode.Parse(Succeeds("simulate", Edited("cutting", "start = 0.09", line), "--json"))["runs"][0]["status"]
        );
    }
}
