using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public partial class ConvergenceTests
{
    // The budgets of docs/results.md: readings and moves to 1%, as medians of 21 seeds.
    public static TheoryData<string, int, int> Budgets =>
        new()
        {
            { "cutting", 3200, 86 },
            { "cutting-noisy", 78000, 117 },
            { "box2", 43, 30 },
            { "box4", 141, 37 },
            { "box10", 2180, 79 },
            { "hs24", 843, 52 },
            { "hs35", 25, 21 },
            { "hs37", 343, 46 },
            { "hs76", 58, 31 },
        };

    [Theory]
    [MemberData(nameof(Budgets))]
    public void AdaptiveIsSafeWithinBudgetAndGoesOnToATenthOfAPercent(string name, int readings, int moves) =>
        AssertWithin(Checkout.Plant(name), readings, moves);

    [Theory]
    [MemberData(nameof(Budgets))]
    public void AwkwardUnitsChangeNothing(string name, int readings, int moves) =>
        AssertWithin(InAwkwardUnits(name), readings, moves);

    [Theory]
    [InlineData("cutting")]
    [InlineData("box4")]
    [InlineData("hs24")]
    [InlineData("hs35")]
    [InlineData("hs37")]
    [InlineData("hs76")]
    public void WithNoiseAsLargeAsTheGradientAdaptiveNeedsFewerReadingsThanThePapersMethod(string name)
    {
        Plant plant = WithGradientNoise(Checkout.Plant(name));
        RunResult[] Runs(Method method) =>
            Seeds.Each(1, 21, seed =>
                new Simulator(plant.With(settings => settings.Method = method), seed)
                {
                    Until = referee => referee.Milestones.Count > 1,
                }.Run()
            );
        RunResult[] ours = Runs(Method.Adaptive);
        Assert.All(ours, run => Assert.True(run.Violations == 0 && run.Within(0.01) != null));
        Assert.True(Spread.Readings(ours, 0.01).Median < Spread.Readings(Runs(Method.NonconvexStochastic), 0.01).Median);
    }

    [Theory]
    [InlineData(Method.NonconvexStochastic, "cutting", true)]
    [InlineData(Method.Nonconvex, "hs24", false)]
    [InlineData(Method.ConvexStochastic, "hs76", true)]
    [InlineData(Method.Convex, "box4", false)]
    public void EachOfThePapersMethodsConvergesOnItsClass(Method method, string name, bool noisy)
    {
        Plant plant = Checkout.Plant(name).With(settings => (settings.Method, settings.MaxHours) = (method, 1e9f));
        RunResult[] runs = Seeds.Each(1, 11, seed => new Simulator(noisy ? WithGradientNoise(plant) : plant, seed).Run());
        Assert.All(runs, run => Assert.Equal(0, run.UnsafeSteps));
        Assert.InRange(Spread.Of(runs.Select(run => run.Remaining.Value)).Median, 0, 0.01);
    }

    [Theory]
    [InlineData(Method.NonconvexStochastic, 1000, 1260, 1444)]
    [InlineData(Method.Nonconvex, 1000, 1000, 1000)]
    [InlineData(Method.ConvexStochastic, 1000, 2000, 3000)]
    [InlineData(Method.Convex, 1000, 2000, 3000)]
    public void ThePapersBatchesGrowAsPrintedInMultiplesOf2d(Method method, long first, long second, long third)
    {
        List<Visit> visits = [];
        Plant plant = Checkout
            .Plant("box2")
            .WithNoise(1e-3)
            .With(settings => (settings.Method, settings.BatchConstant) = (method, 1000));
        new Simulator(plant, 1) { OnVisit = visits.Add }.Run();
        Assert.Equal(
            [first, second, third],
            visits.Where(visit => visit.Readings > 0).Chunk(4).Take(3).Select(round => round.Sum(visit => visit.Readings))
        );
    }

    [Fact]
    public void TheNonconvexMethodsReturnEachIterateEquallyOften()
    {
        Plant plant = Checkout
            .Plant("box2")
            .WithNoise(1e-3)
            .With(settings => (settings.Method, settings.MaxRounds) = (Method.Nonconvex, 3));
        int[] counts =
        [
            .. Seeds
                .Each(1, 2000, seed => new Simulator(plant, seed).Run())
                .CountBy(run => Math.Round(run.Position["x1"], 1) + (10 * Math.Round(run.Position["x2"], 1)))
                .Select(count => count.Value),
        ];
        Assert.Equal(4, counts.Length);
        Assert.All(counts, count => Assert.InRange(count, 420, 580));
    }

    [Theory]
    [InlineData("(1 - x)^2 + 100*(y - x^2)^2")]
    [InlineData("(x - 1)^2 + 1000*(y - x)^2")]
    [InlineData("sqrt(0.01 + (x - 1)^2 + (y - 1)^2) - 0.1")]
    public void AnOptimumInsideTheLimitsIsFoundForFewReadings(string objective)
    {
        Plant plant = PlantFile.Parse(
            "interior",
            $$"""
            name = "interior"
            objective = { minimize = "{{objective}}", known_optimum = 0 }
            input = [{ name = "x", min = -2, max = 2, start = 0, probe = 0.1 }, { name = "y", min = -2, max = 2, start = 0, probe = 0.1 }]
            sensor = [{ name = "s", max = 3, noise = 0.02, simulate = "x + y" }]
            """
        );
        Assert.All(Seeds.Each(1, 5, seed => new Simulator(plant, seed).Run()), run =>
            Assert.True(run.Remaining < 0.001 && run.Readings < 1000 && run.Moves < 60, $"{run}")
        );
    }

    private static Plant WithGradientNoise(Plant plant)
    {
        // Each entry's noise is as large as the whole gradient at the start, both measured over the inputs' ranges.
        double[] ranges = [.. plant.Settings.Inputs.Select(input => (double)input.Max - input.Min)];
        double size = Math.Sqrt(
            plant.Objective.GradientAt(plant.Start).Zip(ranges, (slope, range) => Math.Pow(slope * range, 2)).Sum()
        );
        return plant with { GradientNoise = [.. ranges.Select(range => size / range)] };
    }

    private static void AssertWithin(Plant plant, int readings, int moves)
    {
        // The noisiest plant needs more than the usual day to finish.
        plant = plant.With(settings => settings.MaxHours = 1000);
        RunResult[] runs = Seeds.Each(1, 21, seed => new Simulator(plant, seed).Run());
        Assert.All(runs, run =>
            Assert.True(run.Violations == 0 && run.Status == Status.Converged && run.Remaining <= 0.001, $"{run}")
        );
        Assert.InRange(Spread.Readings(runs, 0.01).Median, 1, readings);
        Assert.InRange(Spread.Moves(runs, 0.01).Median, 1, moves);
    }

    // The first input moves to near 100,000 and the second to near 0.0001.
    private static Plant InAwkwardUnits(string name)
    {
        string text = Checkout.PlantText(name);
        foreach ((InputSettings input, double centre) in Checkout.Plant(name).Settings.Inputs.Zip([1e5, 1e-4]))
        {
            double scale = centre / 2 / (input.Max - input.Min),
                shift = centre - (scale * input.Start);
            text = FormulaText()
                .Replace(text, formula =>
                    Regex.Replace(formula.Value, $@"\b{input.Name}\b", $"(({input.Name} - {shift:R})/{scale:R})")
                );
            text = Regex.Replace(
                text,
                $"name = \"{input.Name}\"\nmin = .*\nmax = .*\nstart = .*\nprobe = .*",
                $"name = \"{input.Name}\"\nmin = {shift + (scale * input.Min):E9}\nmax = {shift + (scale * input.Max):E9}\nstart = {centre:E9}\nprobe = {scale * input.Probe:E9}"
            );
        }

        return PlantFile.Parse(name, text);
    }

    [GeneratedRegex("(minimize|simulate) = .*")]
    private static partial Regex FormulaText();
}
