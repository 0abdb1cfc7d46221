using System.Globalization;
using System.Text.Json;
using Rfw.Peers;

namespace Tests;

public class SimulateTests : Scratch
{
    private static readonly string Cutting = Checkout.PlantPath("cutting");

    [Fact]
    public void TheTraceAgreesWithTheSummaryAndTheTruth()
    {
        JsonElement run = JsonDocument
            .Parse(Succeeds("simulate", Cutting, "--json", "--trace", In("t.csv")))
            .RootElement.GetProperty("runs")[0];
        string[][] rows = [.. File.ReadLines(In("t.csv")).Select(line => line.Split(','))];
        Assert.Equal(["run", "kind", "readings", "speed", "feed"], rows[0][..5]);
        Assert.Equal(run.GetProperty("moves").GetInt64(), rows.Length - 1);
        Assert.Equal(
            run.GetProperty("readings").GetInt64(),
            rows.Skip(1).Sum(row => long.Parse(row[2], CultureInfo.InvariantCulture))
        );
        Assert.InRange(run.GetProperty("cost").GetDouble(), 36.205, 36.205 + 0.474);
        Assert.All(rows.Skip(1).SkipWhile(row => row[1] == "startup"), row =>
        {
            (double speed, double feed) = (
                double.Parse(row[3], CultureInfo.InvariantCulture),
                double.Parse(row[4], CultureInfo.InvariantCulture)
            );
            Assert.True(
                row[1] is "step" or "probe"
                    && speed is > 100 and < 200
                    && feed is > 0.08 and < 0.16
                    && 0.0844 - (0.010035 * speed) + (7.0877 * feed) < 0
            );
        });
    }

    [Fact]
    public void TheControllerCanBeAskedForAndItsSamplesAreThenLimited()
    {
        JsonElement run = JsonDocument.Parse(Succeeds("simulate", Cutting, "--controller", "--json")).RootElement.GetProperty("runs")[0];
        Assert.Equal("controller", run.GetProperty("simulated").GetString());
        (int code, _, string error) = Rfw("simulate", Cutting, "--controller", "--hours", "9000");
        Assert.True(code == 2 && error.Contains("--hours may be at most"), error);
    }

    [Fact]
    public void TheSameSeedGivesTheSameRunAndTheOptimiserNeverSeesTheOptimum()
    {
        Succeeds("simulate", Cutting, "--seed", "7", "--trace", In("a.csv"));
        Succeeds("simulate", Edited("cutting", "36.205393", "-5"), "--seed", "7", "--trace", In("b.csv"));
        Succeeds("simulate", Cutting, "--seed", "8", "--trace", In("c.csv"));
        Assert.Equal(File.ReadAllText(In("a.csv")), File.ReadAllText(In("b.csv")));
        Assert.NotEqual(File.ReadAllText(In("a.csv")), File.ReadAllText(In("c.csv")));
    }

    [Theory]
    [InlineData("start = 0.09", "start = 0.06", "start-unsafe: the start breaks the limit carriage min")]
    [InlineData("start = 0.09", "start = 0.08", "start-not-shown-safe")]
    [InlineData("simulate = \"feed\"", "simulate = \"feed + 0.2*(1 + sin(speed*1e3))*exp(speed/5 - 40)\"", " steps, ")]
    public void ARunThatCannotKeepThePromiseExitsWithOne(string from, string to, string words)
    {
        (int code, string output, _) = Rfw("simulate", Edited("cutting", from, to));
        Assert.Contains(words, output);
        Assert.Equal(1, code);
    }

    [Fact]
    public void TheBudgetIsKept() =>
        Assert.Contains("readings            1,000\n", Succeeds("simulate", Cutting, "--max-readings", "1e3"));

    [Theory]
    [InlineData("--method must be one of adaptive, nonconvex-stochastic", "--method", "newton")]
    [InlineData("--runs must be a whole number from 1 to", "--runs", "0")]
    [InlineData("--max-readings must be a whole number", "--max-readings", "-5")]
    [InlineData("--inject needs --board", "--inject", "clip@1")]
    [InlineData("--pair must name two different inputs", "--pair", "speed,speed")]
    [InlineData("its folder does not exist", "--trace", "absent/t.csv")]
    public void ABadOptionIsNamed(string message, string option, string value) =>
        IsRefused(message, "simulate", Cutting, option, value);

    [Fact]
    public void NoFileIsLost()
    {
        string plant = Write("own.toml", Checkout.PlantText("cutting")),
            trace = Write("t.csv", "kept");
        IsRefused("is named twice", "simulate", plant, "--trace", plant);
        IsRefused("exists already", "new", plant);
        IsRefused(
            "undefined",
            "simulate",
            Edited("cutting", "speed/1000", "speed/1000 + 1e-9*sqrt(170 - speed)"),
            "--trace",
            trace
        );
        Assert.Equal("kept", File.ReadAllText(trace));
        Assert.Equal(Checkout.PlantText("cutting"), File.ReadAllText(plant));
    }

    [Theory]
    [InlineData("cutting", 358)]
    [InlineData("cutting-noisy", 8100)]
    [InlineData("hs24", 42)]
    [InlineData("hs37", 17)]
    public void TheFloorMatchesAnIndependentCalculation(string name, double floor) =>
        Assert.Equal(floor, new TrueProblem(Checkout.Plant(name)).Floor(0.01), (0.01 * floor) + 1);

    [Fact]
    public void TunedBaselinesReachOnePercentAndSafeFrankWolfeProbesOutside()
    {
        var comparison = new Comparison(Checkout.Plant("box2"), 1, 3, name =>
            name is "adaptive" or "safe-frank-wolfe" or "s0-lbm"
        );
        Assert.All(comparison.Entries.SelectMany(entry => entry.Runs), run => Assert.NotNull(run.Within(0.01)));
        Assert.All(comparison.Entries[0].Runs, run => Assert.Equal(0, run.Violations));
        Assert.All(comparison.Entries[1].Runs, run => Assert.True(run.UnsafeProbes > 0));
    }

    [Theory]
    [InlineData("Exact")]
    [InlineData("Stochastic")]
    [InlineData("Sgd")]
    public void WithNoNoiseTheBarrierMethodsAreSafeAndConverge(string kind)
    {
        var bench = new Bench(new TrueProblem(Checkout.Plant("cutting").WithNoise(1e-7)), 1);
        new LogBarrier(Enum.Parse<BarrierKind>(kind), 1, 16, 300, 5e4).Run(bench);
        Assert.True(bench.Result() is { Violations: 0, Remaining: <= 0.001 });
    }

    [Fact]
    public void PlanGivesThePapersConstantsAndOurNeeds()
    {
        string output = Succeeds("plan", Cutting, "--theorems");
        Assert.Matches(@"Λ \(diameter\) +0\.128", output);
        Assert.Matches(@"within 1% +\| [12],\d{3} ", output);

        // By hand: T = C5 / ε², and n_t = C2 for each of them.
        var theorems = new Theorems(new TrueProblem(Checkout.Plant("box2")), 0.1);
        Demand demand = theorems.For(ReliableFW.Nano.Method.Nonconvex);
        Assert.Equal(Math.Pow((4 * Math.Sqrt(11.25)) + (2 * 9), 2) / 0.01, demand.Iterations, 20.0);
        Assert.Equal(1, demand.C2 * demand.Iterations / demand.Readings, 1e-9);
    }

    [Fact]
    public void ThePapersExperimentDrawsThreePanels()
    {
        Assert.Matches(@"\| Reliable-FW +\| 2 of 2", Succeeds("paper", "--runs", "2", "--plot", In("p.svg")));
        Assert.Equal(3, System.Xml.Linq.XElement.Load(In("p.svg")).Elements().Count());
    }
}
