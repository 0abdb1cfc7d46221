using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;
using static System.FormattableString;

namespace Tests;

/// <summary>What an affine run says at its end, against the truth of random convex plants.</summary>
public class AffineEndTests
{
    private const int Plants = 120;

    // A tolerance enters a margin at least twice.
    private const double TolerancesKept = 3;

    [Theory]
    [InlineData(4, 0)]
    [InlineData(2, 2)]
    public void NoRunConvergesOneStepOrOneExchangeFromABetterSetting(int mostStepped, int mostFine)
    {
        End[] ends = Ends(mostStepped, mostFine);

        // Continuous inputs stop at the default accuracy, and a kink can hold them a little further off.
        double share = mostFine == 0 ? 0.001 : 0.01;
        Assert.All(ends.Where(end => end.Converged), end =>
            Assert.True(end.Beyond(end.Plant.BestNeighbour(end.At)) <= share, $"{end}")
        );
        Assert.InRange(ends.Count(end => end.Converged), 0.95 * Plants, Plants);
    }

    // A best setting can lie beyond the levels that are searched, and a kink inside a margin cannot be seen.
    [Theory]
    [InlineData(0, 5, 0, 0, 0)]
    [InlineData(0, 5, 0.04, 1, 8)]
    [InlineData(4, 0, 0, 3, 3)]
    [InlineData(3, 0, 0.04, 2, 5)]
    [InlineData(2, 2, 0, 1, 1)]
    [InlineData(2, 2, 0.04, 1, 8)]
    public void TheEndingTheGapAndTheGainAreTrue(int mostStepped, int mostFine, double tolerance, int mostEarly, int mostMisjudged)
    {
        End[] ends = Ends(mostStepped, mostFine, tolerance);
        Assert.InRange(ends.Count(end => end.Converged && end.Beyond(end.Plant.Best(TolerancesKept)) > 0.01), 0, mostEarly);
        Assert.InRange(ends.Count(end => end.GapIsMisjudged), 0, mostMisjudged);
        Assert.InRange(ends.Count(end => end.Run.EstimatedGap == null), 0, Plants / 20);
        Assert.All(ends, end => Assert.Equal(end.Gain, end.Run.EstimatedGain ?? 0, (0.02 * end.Gain) + 1e-5));

        // With no tolerance, only a level that lies on a limit is a floor.
        Assert.InRange(ends.Count(end => end.Run.Status == Status.ToleranceFloor), 0, tolerance == 0 ? mostStepped : Plants / 4);
        Assert.DoesNotContain(ends, end => end.Run.Status is Status.PrecisionFloor or Status.Stalled or Status.NoSlope);
    }

    [Fact]
    public void ASpentBudgetLeavesATrueEstimate()
    {
        End[] ends = Ends(0, 5, change: settings => settings.MaxReadings = 40);
        Assert.InRange(ends.Count(end => end.Run is { Status: Status.BudgetSpent, EstimatedGap: > 0 }), Plants / 3, Plants);
        Assert.InRange(ends.Count(end => end.GapIsMisjudged), 0, 3);
    }

    [Theory]
    [InlineData("a*b*c", 0, "a + b + c", 1.5, 0.125)]
    [InlineData("a*b*c", -1, "a + b + c", 3.5, 1)]
    [InlineData("a + 4*b*c*d", 0, "a", 0.5, 4.5)]
    [InlineData("a + b^3 + c^3 + d^3", 0, "a", 0.5, 3.5)]
    [InlineData("a + b^3", -1, "a", 0.5, 1.5)]
    [InlineData("a + b^6", 0, "a", 0.5, 1.5)]
    [InlineData("a^2 - b^2 - c^2", -1, "b + c", 1, 1)]
    [InlineData("a + b + (a - b)^2", 0, "a + b", 1, 2)]
    [InlineData("a + 3*b^2", 0, "a + b", 0.8, 1.92)]
    [InlineData("4*b*c - 30*(a - 0.5)^2 - 20*(d - 0.4)^2", 0, "b + c", 1, 1)]
    public void AFlatStartOrASaddleIsLeft(string yield, double min, string load, double max, double best) =>
        Assert.All(Runs(FromZero(yield, min, load, max), 40), run =>
            Assert.True(run.Status == Status.Converged && run.Cost > 0.99 * best, $"{run}")
        );

    [Fact]
    public void AHalfFlatStartIsLeftOnEverySeed() =>
        Assert.All(Runs(PlantFile.Load(Checkout.PathOf("tools/Rfw.Tests/Cases/half-flat-start.toml")), 200), run =>
            Assert.True(run.Status == Status.Converged && run.Remaining < 0.01, $"{run}")
        );

    [Fact]
    public void AFlatCostIsNamed() =>
        Assert.All(Runs(FromZero("1 + 0*a", 0, "a + b", 1), 5), run =>
            Assert.True(run is { Status: Status.NoSlope, EstimatedGap: null }, $"{run}")
        );

    [Fact]
    public void ABetterLevelThatLiesOnALimitEndsTheRunWithinAnHourAndIsNotCalledConverged()
    {
        Plant plant = PlantFile.Parse(
            "on-limit",
            """
            name = "on-limit"
            objective = { maximize = "stage" }
            input = [{ name = "stage", min = 0, max = 8, start = 1, probe = 1, resolution = 1 }]
            sensor = [{ name = "temperature", max = 62, noise = 0.3, simulate = "22 + 10*stage" }]
            """
        );
        Assert.All(Runs(plant, 20), run =>
            Assert.True(run is { Status: Status.ToleranceFloor, EstimatedGap: null, Cost: 3, Seconds: < 3600 }, $"{run}")
        );
    }

    private static Plant FromZero(string yield, double min, string load, double max) =>
        PlantFile.Parse(
            "flat",
            Invariant(
                $$"""
                name = "flat"
                objective = { maximize = "{{yield}}" }
                input = [{{string.Join(", ", "abcd".Select(name => Input(name, min)))}}]
                sensor = [{ name = "load", max = {{max}}, noise = 0.005, simulate = "{{load}}" }]
                """
            )
        );

    private static string Input(char name, double min) =>
        Invariant($"{{ name = \"{name}\", min = {min}, max = 1, start = 0, probe = 0.05 }}");

    private static RunResult[] Runs(Plant plant, int count) => Seeds.Each(1, count, seed => new Simulator(plant, seed).Run());

    private static End[] Ends(int mostStepped, int mostFine, double tolerance = 0, Action<Settings> change = null) =>
        Seeds.Each(1, Plants, seed =>
        {
            var random = new Random(seed);
            int Count(int most) => most == 0 ? 0 : 1 + random.Next(most);
            var plant = new ConvexPlant(seed, Count(mostStepped), Count(mostFine), tolerance);
            RunResult run = new Simulator(plant.Plant.With(change ?? (_ => { })), seed).Run();
            Assert.Equal(0, run.Violations);
            return new End(plant, run);
        });

    private sealed record End(ConvexPlant Plant, RunResult Run)
    {
        public bool Converged => Run.Status == Status.Converged;

        public double[] At => [.. Run.Position.Values.Select(x => (double)x)];

        public double Gain => Plant.Plant.Objective.At(Plant.Plant.Start) - Run.Cost.Value;

        public bool GapIsMisjudged
        {
            get
            {
                double left = Beyond(Plant.Best());
                return Share(Run.EstimatedGap) is { } said && Math.Max(left, said) > Math.Max(0.01, 3 * Math.Min(left, said));
            }
        }

        /// <summary>How far the end is above a cost, as a share of the gain.</summary>
        public double Beyond(double cost) => Share(Run.Cost - cost).Value;

        public override string ToString() => $"{Run}\n{Plant.Text}";

        // A start that is already the best gains nothing.
        private double? Share(double? cost) => cost / Math.Max(Gain, 1e-4);
    }
}
