using Rfw.Campaigns;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>A plant's best cost through a run, from a search of its true formulas at evenly spaced times. Runs can share one.</summary>
internal sealed class MovingOptimum
{
    // Searches are this many seconds apart at most, until their number reaches a prime, which no daily cycle keeps step with.
    private const double Spacing = 300;
    private const int FewestSpans = 96;
    private const int MostSpans = 2003;

    private const int MomentsInASpan = 30;
    private const int PlacesCarried = 100;

    // A start that is nearly optimal for a while must not make any small loss look huge.
    private const double LeastShareOfUsualDistance = 0.1;

    private readonly Plant _plant;
    private readonly double[] _start;
    private readonly double[] _best;
    private readonly double _leastDistance;

    public MovingOptimum(Plant plant, double seconds)
    {
        (_plant, _start, Seconds) = (plant, plant.Start, seconds);
        int spans = (int)Math.Clamp(Math.Ceiling(seconds / Spacing), FewestSpans, MostSpans);
        Moments = seconds / spans <= Spacing || !plant.Changes() ? spans * MomentsInASpan : spans;
        _best = new double[spans + 1];
        var search = new OptimumSearch(new PlantTruth(plant), 500, []);
        double[]? best = search.Reached.Any() ? search.Best() : null;
        Array.Fill(_best, best == null ? double.NaN : plant.Objective.At(best));
        if (!plant.Changes() && plant.KnownOptimum is { } known)
        {
            Array.Fill(_best, known);
        }

        // Each search goes on from the places that the last one reached.
        for (int span = 1; span <= spans && plant.Changes(); span++)
        {
            double time = seconds * span / spans;
            search = new OptimumSearch(
                new PlantTruth(plant, time),
                20,
                search.Reached.TakeLast(PlacesCarried).Append(best ?? _start)
            );
            best = search.Reached.Any() ? search.Best(tries: 1) : null;
            _best[span] = best == null ? double.NaN : plant.Objective.At(best, time: time);
        }

        _leastDistance =
            LeastShareOfUsualDistance
            * _best
                .Select((_, span) => Math.Abs(Distance(seconds * span / spans)))
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Average();
    }

    /// <summary>The run's length.</summary>
    public double Seconds { get; }

    /// <summary>At how many evenly spaced moments a run is scored. Where searches are far apart, only at the searches.</summary>
    public int Moments { get; }

    /// <summary>NaN while no safe position is known.</summary>
    public double At(double seconds)
    {
        double place = Math.Clamp(seconds / Seconds, 0, 1) * (_best.Length - 1);
        int span = Math.Min((int)place, _best.Length - 2);
        return double.Lerp(_best[span], _best[span + 1], place - span);
    }

    /// <summary>The share of the start's distance from the optimum that is left at this cost, with all three taken at one time.</summary>
    public double Remaining(double cost, double seconds) =>
        _plant.Sign * (cost - At(seconds)) / Math.Max(Distance(seconds), _leastDistance);

    private double Distance(double seconds) => _plant.Sign * (_plant.Objective.At(_start, time: seconds) - At(seconds));
}
