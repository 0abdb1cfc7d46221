using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;
using Xunit.Abstractions;
using static System.FormattableString;

namespace Tests;

/// <summary>Costs drawn from the formula language, with kinks, poles and flat starts, on an affine plant and on a curved one.</summary>
public class HonestEndTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(0, 300, 0.9)]
    [InlineData(0.3, 100, 0.55)]
    public void ConvergedMeansThatALocalSearchGainsUnderOnePercent(double bend, int runs, double leastShareConverged)
    {
        (RunResult Run, double Gain, string Cost)[] ends = Seeds.Each(1, runs, seed => RunOne(seed, bend));
        output.WriteLine(string.Join(", ", ends.CountBy(end => end.Run.Status)));
        Assert.All(ends, end => Assert.Equal(0, end.Run.Violations));
        Assert.Empty(
            string.Concat(
                ends.Where(end => end.Run.Status == Status.Converged && !(end.Gain < 0.01))
                    .Select(end =>
                        $"seed {end.Run.Seed} left {end.Gain:G2} at {string.Join(' ', end.Run.Position.Values)}: {end.Cost}\n"
                    )
            )
        );
        Assert.InRange(ends.Count(end => end.Run.Status == Status.Converged), leastShareConverged * runs, runs);
        Assert.DoesNotContain(ends, end => end.Run.Status == Status.ModelFailed);
    }

    private static (RunResult, double, string) RunOne(int seed, double bend)
    {
        var random = new Random(seed);
        string[] inputs = [.. Enumerable.Range(0, random.Next(1, 5)).Select(j => $"x{j}")];
        double[] start = [.. inputs.Select(_ => random.Next(3) == 0 ? 0 : random.Next(1, 5) / 10.0)];
        string cost = string.Join(" + ", Enumerable.Range(0, inputs.Length + 1).Select(_ => Term(random, inputs, start))),
            load = string.Join(" + ", inputs.Select(x => Invariant($"{random.Next(3, 10) / 10.0}*{x} + {bend}*{x}^2")));
        Plant plant = PlantFile.Parse(
            "random",
            Invariant(
                $$"""
                name = "random"
                objective = { minimize = "{{cost}}" }
                input = [{{string.Join(
                    ", ",
                    inputs.Zip(start, (x, at) => Invariant($"{{ name = \"{x}\", min = 0, max = 1, start = {at}, probe = 0.05 }}"))
                )}}]
                sensor = [{ name = "load", max = {{0.2
                    + (0.45 * inputs.Length)}}, noise = 0.002, curvature = {{bend}}, simulate = "{{load}}" }]
                """
            )
        );
        RunResult run = new Simulator(plant, seed).Run();
        double[] end = [.. run.Position.Values.Select(x => (double)x)];
        double best = SearchFrom(end, plant, random),
            gain = plant.Objective.At(end) - best;

        // The terms are of about unit size, so a huge cost at the start does not count toward the whole.
        return (run, gain / Math.Clamp(plant.Objective.At(plant.Start) - best, 0.1, 2), cost);
    }

    // Each is finite at the start.
    private static string Term(Random random, string[] inputs, double[] start)
    {
        (int j, int k) = (random.Next(inputs.Length), random.Next(inputs.Length));
        (string x, string y, double a, double b) = (inputs[j], inputs[k], random.Next(1, 10) / 10.0, random.Next(1, 10) / 10.0);
        return random.Next(12) switch
        {
            0 => Invariant($"abs({x} - {a})"),
            1 => Invariant($"2*abs({x} - {2 * a}*{y})"),
            2 => Invariant($"max({x}, {b} - {y})"),
            3 => Invariant($"sqrt(({x} - {a})^2 + ({y} - {b})^2)"),
            4 => Invariant($"{a / 10}/({x} + {(start[j] == 0 ? 1e-4 : 0)})"),
            5 => Invariant($"-sqrt({x})"),
            6 => Invariant($"-{a}*log({start[j] + b} - {x}) - {x}"),
            7 => Invariant($"-({x} - {start[j]})*({y} - {start[k]})"),
            8 => Invariant($"-({x} - {start[j]})^3"),
            9 => Invariant($"-{a}*{x}"),
            10 => Invariant($"0.3*cos(5*({x} - {start[j]}))"),
            _ => Invariant($"({x} - {a})^2"),
        };
    }

    // Short random steps downhill on the true formulas, which know nothing of the library.
    private static double SearchFrom(double[] position, Plant plant, Random random)
    {
        TrueLimit limit = TrueLimit.AllOf(plant).Single();
        double best = plant.Objective.At(position);
        for (int trial = 0; trial < 4000; trial++)
        {
            double reach = 0.01 * Math.Pow(0.01, random.NextDouble());
            double[] next = [.. position.Select(x => Math.Clamp(x + (reach * ((2 * random.NextDouble()) - 1)), 0, 1))];
            double cost = plant.Objective.At(next);
            (position, best) = cost < best && limit.Slack(next, 0) >= 0 ? (next, cost) : (position, best);
        }

        return best;
    }
}
