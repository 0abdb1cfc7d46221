using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>Ranges that hold all that a run needs: the start and its probes, the fallback, the optimum, and a safe way there.</summary>
internal static class NarrowRanges
{
    private const int Strides = 300;

    // The ranges may cost this share of the gain.
    private const double Loss = 0.002;

    // Room beyond each end, as a share of the distance between them. More is tried if the way must go round something.
    private static readonly double[] Rooms = [0.15, 0.5, 1.5];

    /// <summary>A copy of a steady plant with such ranges, or null if a search of its formulas finds none. Its curvatures are stale.</summary>
    /// <param name="plant">Has a formula for each sensor.</param>
    /// <param name="matters">Whether an input, which can move, is worth narrowing. Any other keeps its range.</param>
    public static Plant? Of(Plant plant, Func<int, bool> matters)
    {
        if (Optimum(plant) is not { } optimum)
        {
            return null;
        }

        double Gain(double[] position) => plant.Sign * (plant.Objective.At(plant.Start) - plant.Objective.At(position));
        double gain = Math.Max(Gain(optimum), plant.Sign * (plant.Objective.At(plant.Start) - plant.KnownOptimum) ?? 0);
        (float, float)[] Ranges(double room) =>
            [.. plant.Settings.Inputs.Select((input, j) => matters(j) ? Around(input, optimum[j], room) : (input.Min, input.Max))];
        return Rooms
            .Select(room => plant.WithRanges(Ranges(room)))
            .FirstOrDefault(narrow => Optimum(narrow) is { } best && Gain(best) >= (1 - Loss) * gain);
    }

    /// <summary>The keys of one input that differ. A wired one gets the duties that keep each position's output as it was.</summary>
    public static IEnumerable<string> Keys(Plant wide, Plant narrow, int input)
    {
        (InputSettings from, InputSettings to) = (wide.Settings.Inputs[input], narrow.Settings.Inputs[input]);
        foreach ((string key, float before, float after) in new[] { ("min", from.Min, to.Min), ("max", from.Max, to.Max) })
        {
            if (before == after)
            {
                continue;
            }

            // Seven digits hide float32's rounding, but are too few for a narrow range that is far from 0.
            yield return $"{key} = {Text.Number(after, Math.Abs(after) < 100 * (to.Max - to.Min) ? 7 : 9)}";
            if (wide.Wiring?.Inputs[input] is { } pin)
            {
                yield return $"duty_at_{key} = {Text.Number(double.Lerp(pin.DutyAtMin, pin.DutyAtMax, from.Share(after - from.Min)))}";
            }
        }
    }

    private static double[]? Optimum(Plant plant)
    {
        var search = new OptimumSearch(new PlantTruth(plant), Strides, []);
        return search.Reached.Any() ? search.Best() : null;
    }

    private static (float Min, float Max) Around(InputSettings input, double optimum, double share)
    {
        double room = Math.Max(input.Probe, share * Math.Abs(optimum - input.Start)),
            low = Math.Min(Math.Min(input.Start, optimum) - room, input.Fallback),
            high = Math.Max(Math.Max(input.Start, optimum) + room, input.Fallback);

        // An input's levels count from its min, and must stay where they are. Any other gets round numbers.
        double origin = input.Resolution > 0 ? input.Min : 0,
            unit = input.Resolution > 0 ? input.Resolution : Text.SecondDigit(high - low);
        float End(double units) => Math.Clamp((float)(origin + (units * unit)), input.Min, input.Max);
        return (End(Math.Floor((low - origin) / unit)), End(Math.Ceiling((high - origin) / unit)));
    }
}
