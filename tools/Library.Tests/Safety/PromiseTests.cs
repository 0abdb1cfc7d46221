using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class PromiseTests
{
    [Theory]
    [InlineData("Gaussian", 0.01f)]
    [InlineData("Uniform", 0.01f)]
    [InlineData("Quantised", 0.01f)]
    [InlineData("Gaussian", 0.2f)]
    public void ASliceOfTheCampaignKeepsThePromiseAndMakesProgress(string noise, float risk)
    {
        RunResult[] runs = Campaign.Run(1, 100, risk, Enum.Parse<NoiseShape>(noise), withMargin: true);
        Assert.InRange(Campaign.Broken(runs).Count, 0, risk * runs.Length);
        Assert.InRange(runs.Count(run => run.Within(0.001) != null), 95, 100);
    }

    [Fact]
    public void TheCampaignFailsWithoutTheMargin() =>
        Assert.InRange(Campaign.Broken(Campaign.Run(1, 60, 0.2f, NoiseShape.Gaussian, withMargin: false)).Lower, 0.5, 1);

    [Theory]
    [InlineData(0.002f, 0, 0)]
    [InlineData(0, 15, 20)]
    public void OnlyTheToleranceCoversASteadyErrorOfAFifthOfTheNoise(float tolerance, int fewestBroken, int mostBroken)
    {
        // The readings carry an error that the referee's truth does not.
        Plant truth = Checkout
            .Plant("cutting")
            .With(settings => Array.ForEach(settings.Sensors, sensor => sensor.Tolerance = tolerance));
        Plant bent = truth with
        {
            Truth =
            [
                .. truth.Truth.Select(f => new Rfw.Formulas.Formula($"{f.Source} - 0.002*sin(speed/25)", ["speed", "feed"])),
            ],
        };
        RunResult[] runs = Seeds.Each(
            1,
            20,
            seed =>
            {
                var referee = new Referee(truth);
                new Simulator(bent, seed) { OnVisit = visit => referee.Move(visit.Kind, visit.Position) }.Run();
                return new RunResult(truth, seed, referee);
            }
        );
        Assert.InRange(Campaign.Broken(runs).Count, fewestBroken, mostBroken);
        Assert.All(runs, run => Assert.InRange(run.Remaining.Value, -0.1, 0.1));
    }

    [Theory]
    [InlineData(Method.Adaptive)]
    [InlineData(Method.NonconvexStochastic)]
    public void TheModelIsOnlyAskedAboutSafePositions(Method method)
    {
        foreach (int seed in Enumerable.Range(1, 20))
        {
            Plant plant = RandomPlants.Make(seed).With(settings => settings.Method = method);
            var spy = new Spy(plant);
            new Simulator(plant, seed) { Objective = spy }.Run();
            Assert.True(spy.Referee.UnsafeSteps == 0 && spy.Referee.TightestSensor != null);
        }
    }

    [Fact]
    public void ASensorWithALargeOffsetEndsAtTheFloorAndNotOutside()
    {
        Plant plant = PlantFile.Parse(
            "offset",
            Checkout
                .PlantText("box2")
                .Replace("min = -1\nmax = 1", "min = 19999\nmax = 20001")
                .Replace("simulate = \"", "simulate = \"20000 + ")
        );
        Assert.All(
            Seeds.Each(1, 21, seed => new Simulator(plant, seed).Run()),
            run => Assert.True(run.Status == Status.PrecisionFloor && run.Violations == 0 && run.Remaining < 0.05, $"{run}")
        );
    }

    [Fact]
    public void AToleranceThatLeavesNoWayOutEndsTheRunAndSaysSo()
    {
        Plant plant = Checkout
            .Plant("hs24")
            .With(settings => Array.ForEach(settings.Sensors, sensor => sensor.Tolerance = 0.036f));
        RunResult[] runs = Seeds.Each(1, 11, seed => new Simulator(plant, seed).Run());
        Assert.All(runs, run => Assert.True(run.Violations == 0 && run.Readings < 1e7, $"{run}"));
        Assert.Contains(runs, run => run.Status == Status.ToleranceFloor);
    }

    [Fact]
    public void ARunOfTheLargestSizeAllocatesNoByte()
    {
        var settings = new Settings(
            [.. Enumerable.Range(0, 16).Select(j => new InputSettings($"x{j}", -2, 2, 0, 0.1f))],
            [.. Enumerable.Range(0, 32).Select(i => new SensorSettings($"s{i}", 0.01f) { Max = 1 })]
        );
        float[] hessian = [.. Enumerable.Range(0, 256).Select(at => at % 17 == 0 ? 1f : 0)],
            readings = new float[32];
        var optimizer = new Optimizer(settings, new QuadraticModel([.. Enumerable.Repeat(2f, 16)], 0, new float[16], hessian));
        long before = GC.GetAllocatedBytesForCurrentThread();
        while (optimizer.Next() == Status.Running)
        {
            for (int i = 0; i < 32; i++)
            {
                readings[i] = optimizer.Position[i % 16] + (i < 16 ? 0 : optimizer.Position[(i + 1) % 16]);
            }

            optimizer.ReportMean(readings, Math.Max(1, optimizer.ReadingsWanted));
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.All(optimizer.Position, x => Assert.InRange(x, 0.45f, 0.55f));
    }

    private sealed class Spy(Plant plant) : IObjective
    {
        public Referee Referee { get; } = new(plant);

        public void Gradient(float[] position, float[] gradient)
        {
            Referee.Judge(MoveKind.Step, [.. position.Select(x => (double)x)]);
            new FormulaObjective(plant.Objective).Gradient(position, gradient);
        }
    }
}
