using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class CurvedConvergenceTests
{
    [Theory]
    [InlineData("williams-otto", 4455, 52)]
    [InlineData("cutting-curved", 930, 42)]
    [InlineData("parabola", 5250, 46)]
    [InlineData("two-heaters", 100, 16)]
    [InlineData("solar", 226, 22)]
    [InlineData("detour", 59250, 70)]
    [InlineData("rosenbrock3", 234, 51)]
    [InlineData("loads8", 1284, 187)]
    public void EachPlantReachesOnePercentSafelyWithinItsBudget(string name, int readings, int moves)
    {
        RunResult[] runs = ToOnePercent(Checkout.Plant(name), 21);
        Assert.InRange(Spread.Readings(runs, 0.01).Median, 1, readings);
        Assert.InRange(Spread.Moves(runs, 0.01).Median, 1, moves);
        ToOnePercent(Checkout.Plant(name).With(settings => Array.ForEach(settings.Sensors, sensor => sensor.Curvature *= 4)), 3);
    }

    [Theory]
    [InlineData("williams-otto")]
    [InlineData("parabola")]
    public void ASensorThatOnlyMeasuresTheCostNeedsNoCurvature(string name) =>
        ToOnePercent(Checkout.Plant(name).With(settings => settings.Sensors[0].Curvature = 0), 7);

    // With no limit to hold it in, only the model's trust keeps a run from leaping between the corners.
    [Fact]
    public void AMeasuredCostIsFoundFarFromEveryLimit()
    {
        Plant plant = Checkout.Plant("loads8");
        string text = File.ReadAllText(plant.Path)
            .Replace("\"-output\"", "\"3*power - 2*output\"")
            .Replace("max = 2.4\n", "")
            .Replace("max = 4.6", "max = 9")
            .Replace("known_optimum = -5.874121\n", "");
        plant = PlantFile.Parse("free-loads", text);

        // The cost is a sum over the inputs, each least where 6·w·x = 2·c / (1 + x).
        double[] best =
        [
            .. Enumerable.Range(0, 8).Select(j => (Math.Sqrt(1 + (4 * (1.125 + (j / 8.0)) / (3 * (1.3 - (j / 10.0))))) - 1) / 2),
        ];
        ToOnePercent(plant with { KnownOptimum = plant.Objective.At(best) }, 3);
    }

    [Fact]
    public void ANoisyGradientIsAveraged() => ToOnePercent(Checkout.Plant("rosenbrock3") with { GradientNoise = [3, 3, 3] }, 7);

    [Theory]
    [InlineData("cutting")]
    [InlineData("box4")]
    [InlineData("hs37")]
    public void AffineSensorsBesideACurvedOneStillGetThere(string name) =>
        ToOnePercent(Checkout.Plant(name).With(settings => settings.Sensors[0].Curvature = settings.Sensors[0].Noise / 1000), 7);

    [Fact]
    public void ConvergedMeansWithinAFifthOfAPercent() =>
        Assert.All(Seeds.Each(1, 7, seed => new Simulator(Checkout.Plant("williams-otto"), seed).Run()), run =>
            Assert.True(run.Status == Status.Converged && run.Remaining < 0.002, $"{run}")
        );

    private static RunResult[] ToOnePercent(Plant plant, int seeds)
    {
        RunResult[] runs = Seeds.Each(1, seeds, seed =>
            new Simulator(plant, seed) { Until = referee => referee.Milestones.Count > 1 || referee.Moves > 3000 }.Run()
        );
        Assert.All(runs, run => Assert.True(run.Violations == 0 && run.Within(0.01) != null, $"{run}"));
        return runs;
    }
}
