using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>A position, in the plant's units, at a time in the run.</summary>
internal sealed record Moment(double[] Position, double Seconds);

/// <summary>Finds where a height is greatest, over the inputs' ranges and the first day. It is a seeded search, not a proof.</summary>
internal static class RangeSearch
{
    private const int Samples = 200;
    private const int Climbs = 4;

    /// <summary>A height that is NaN counts as the lowest.</summary>
    public static Moment Highest(Plant plant, Func<Moment, double> height)
    {
        InputSettings[] inputs = plant.Settings.Inputs;

        // Time is the last coordinate.
        Moment At(double[] point) =>
            new([.. inputs.Select((input, j) => double.Lerp(input.Min, input.Max, point[j]))], point[^1] * DriftSearch.Day);
        double Height(double[] point) => double.MaxNumber(height(At(point)), double.NegativeInfinity);
        var random = new Random(1);
        double[] start = [.. inputs.Select(input => input.Share(input.Start - input.Min)), 0];
        return At(
            Enumerable
                .Range(0, Samples)
                .Select(_ => Array.ConvertAll(start, _ => random.NextDouble()))
                .OrderByDescending(Height)
                .Take(Climbs)
                .Prepend(start)
                .Select(first => UnitBox.Strides(1, 1e-4).Aggregate(first, (point, stride) => UnitBox.Sweep(point, stride, Height)))
                .MaxBy(Height)!
        );
    }
}
