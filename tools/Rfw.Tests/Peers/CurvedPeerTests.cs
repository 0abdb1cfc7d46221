using ReliableFW.Nano;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class CurvedPeerTests : Scratch
{
    private const string Sensorless = """
        name = "sensorless"

        [objective]
        minimize = "(a - 0.9)^2 + (b - 0.8)^2"

        [[input]]
        name = "a"
        min = 0
        max = 1
        start = 0.2
        probe = 0.05

        [[input]]
        name = "b"
        min = 0
        max = 1
        start = 0.2
        probe = 0.05

        """;

    private const string Share = "[[limit]]\nname = \"share\"\nformula = \"a + b\"\nmax = 1\n";

    [Theory]
    [InlineData("williams-otto")]
    [InlineData("cutting-curved")]
    [InlineData("parabola")]
    [InlineData("two-heaters")]
    [InlineData("solar")]
    [InlineData("detour")]
    [InlineData("rosenbrock3")]
    [InlineData("loads8")]
    public void TheSearchFindsTheKnownOptimum(string name)
    {
        Plant plant = Checkout.Plant(name);
        var problem = new TrueProblem(plant with { KnownOptimum = null });
        Assert.Equal(plant.KnownOptimum!.Value, problem.BestValue, 1e-4 * problem.Distance);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData(Share, 0.245)]
    public void TheSearchNeedsNoSensor(string limits, double best) =>
        Assert.Equal(best, new TrueProblem(PlantFile.Parse("p", Sensorless + limits)).BestValue, 1e-6);

    [Fact]
    public void TheSearchDoesNotCrossAWall()
    {
        const string Wall = "[[limit]]\nname = \"wall\"\nformula = \"(a - 0.6)^2\"\nmin = 0.01\n";
        Assert.Equal(0.16, new TrueProblem(PlantFile.Parse("p", Sensorless + Wall)).BestValue, 1e-6);
    }

    [Theory]
    [InlineData("Stochastic", "parabola")]
    [InlineData("Sgd", "parabola")]
    [InlineData("Sgd", "two-heaters")]
    [InlineData("Sgd", "cutting-curved")]
    public void WithLittleNoiseTheBarrierMethodsAreSafeAndConverge(string kind, string name)
    {
        var problem = new TrueProblem(Checkout.Plant(name).WithNoise(1e-3));
        var method = new LogBarrier(Enum.Parse<BarrierKind>(kind), 0.02 * problem.Distance, 64, 300, problem.Bounds().Curvature);
        Assert.True(new Race(problem).Run(method, 1, 1)[0].Result is { Violations: 0, Remaining: <= 0.01 });
    }

    [Fact]
    public void AMeasuredCostReachesThePeersWithItsNoise()
    {
        var bench = new Bench(new TrueProblem(Checkout.Plant("solar")), 1);
        double[] costs = [.. Enumerable.Range(0, 2000).Select(_ => bench.ReadWithCost(4).Cost)];
        Assert.Equal(31.5 * 0.02, bench.Problem.CostNoise, 1e-3);
        Assert.Equal(31.5 * 0.02 / 2, MathNet.Numerics.Statistics.Statistics.StandardDeviation(costs), 0.02);
        Assert.Equal(8000, bench.Readings);
    }

    [Fact]
    public void SafeOptWithTrueKernelsNeedsFewMoves()
    {
        var problem = new TrueProblem(Checkout.Plant("cutting-curved"));
        Trial[] runs = new Race(problem).Run(new SafeOpt(new SafeOptGrid(problem), TrueKernels: true, 30), 1, 3);
        Assert.InRange(Spread.Moves(runs.Select(run => run.Result), 0.01).Median, 3, 20);
    }

    [Fact]
    public void ALineAcrossARidgeIsCountedApartFromPositions()
    {
        var problem = new TrueProblem(Checkout.Plant("detour"));
        Trial trial = Trial.Of(problem.Truth, onVisit =>
        {
            var bench = new Bench(problem, 1, onVisit);
            bench.Move(MoveKind.Startup, problem.FromCube([0.05, 0.5]));
            bench.Move(MoveKind.Step, problem.FromCube([0.5, 0.5]));
            bench.Move(MoveKind.Probe, problem.FromCube([0.5, 1]));
            return bench.Result();
        });
        Assert.Equal((0, 1, 1), (trial.UnsafeSteps, trial.UnsafeProbes, trial.UnsafeLines));
    }

    [Fact]
    public void CompareSaysWhichMethodsItLeavesOutAndWhy()
    {
        string output = Succeeds(
            "compare",
            Checkout.PathOf("hardware/plants/loads8.toml"),
            "--method",
            "convex",
            "--method",
            "safeopt-true"
        );
        Assert.Matches("Left out: convex\\. .* this plant has a curved sensor", output);
        Assert.Matches("Left out: safeopt-true\\. .* this plant has 8", output);
    }
}
