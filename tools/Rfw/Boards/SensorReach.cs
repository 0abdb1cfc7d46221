using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Boards;

/// <summary>The least and the most that a sensor can come to read in a run of so many hours.</summary>
internal static class SensorReach
{
    private const int Samples = 2000;
    private const int Moments = 200_000;

    public static (double Low, double High) Of(Plant plant, int sensor, double hours)
    {
        Formula truth = plant.RequireTruth()[sensor];
        Func<Plant, Formula, int, double> extreme = truth.IsAffine ? OverTheRanges : WithinTheLimits;
        double[] start = plant.Start;
        double first = truth.At(start);
        double[] changes =
        [
            0,
            .. Enumerable
                .Range(1, truth.UsesTime ? Moments : 0)
                .Select(k => truth.At(start, time: hours * RunLength.SecondsPerHour * k / Moments) - first)
                .Where(double.IsFinite),
        ];
        return (extreme(plant, truth, -1) + changes.Min(), extreme(plant, truth, 1) + changes.Max());
    }

    private static double OverTheRanges(Plant plant, Formula truth, int sign) =>
        truth.At(plant.Start)
        + plant
            .Settings.Inputs.Zip(truth.GradientAt(plant.Start), (x, slope) =>
                slope * ((sign * slope > 0 ? x.Max : x.Min) - x.Start)
            )
            .Sum();

    // A curved reading can run away where the plant never goes, and a converter that spanned it all would be too coarse.
    private static double WithinTheLimits(Plant plant, Formula truth, int sign)
    {
        InputSettings[] inputs = plant.Settings.Inputs;
        TrueLimit[] limits = TrueLimit.AllOf(plant);
        double Height(double[] point)
        {
            double[] position = [.. inputs.Select((x, j) => x.Min + (point[j] * ((double)x.Max - x.Min)))];
            double height = sign * truth.At(position);
            return double.IsFinite(height) && Array.TrueForAll(limits, limit => limit.Slack(position, 0) >= 0)
                ? height
                : double.NegativeInfinity;
        }

        // Samples crowd toward the start, since the safe set may be a small part of the ranges.
        Random random = Seeds.Stream(0, Seeds.Plant);
        double[] start = [.. inputs.Select(x => x.Share(x.Start - x.Min))];
        double[] best = Enumerable
            .Range(0, Samples)
            .Select(k => UnitBox.Between(start, [.. inputs.Select(_ => random.NextDouble())], Math.Min(1, 2.0 * k / Samples)))
            .MaxBy(Height)!;
        best = UnitBox.Strides(0.25, 1e-4).Aggregate(best, (point, stride) => UnitBox.Sweep(point, stride, Height));
        return sign
            * Untested(plant).Select(position => sign * truth.At(position)).Where(double.IsFinite).Append(Height(best)).Max();
    }

    /// <summary>These are visited whether or not they are safe.</summary>
    public static IEnumerable<double[]> Untested(Plant plant)
    {
        yield return plant.Start;
        yield return [.. plant.Settings.Inputs.Select(x => (double)x.Fallback)];
        foreach ((int j, InputSettings input) in plant.Settings.Inputs.Index())
        {
            foreach (float probe in new[] { -input.Probe, input.Probe })
            {
                yield return [.. plant.Start.Select((x, k) => k == j ? Math.Clamp(x + probe, input.Min, input.Max) : x)];
            }
        }
    }
}
