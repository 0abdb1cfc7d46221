using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>The least and the most that a sensor or a known limit's formula truly was, beside its limits.</summary>
internal sealed record Swing(string Name, double Least, double Most, float? Min, float? Max);

/// <summary>A part of a run, with its mean cost, the mean optimum and the mean share of the start's distance that was left.</summary>
internal sealed record Period(
    double FromSeconds,
    double ToSeconds,
    double? Cost,
    double? Optimum,
    double? Remaining,
    Swing[] Readings
);

/// <summary>A run's true cost and readings over time, in a fixed number of periods however long it is.</summary>
internal sealed class Course
{
    public const int MostPeriods = 288;

    /// <summary>The mean leaves out this much of a run, in which the optimum is still being found.</summary>
    public const int HoursLeftOut = 2;

    private readonly Plant _plant;
    private readonly TrueLimit[] _limits;
    private readonly List<Tally> _tallies = [];
    private Mean _remaining;
    private int _scored;

    public Course(Plant plant, MovingOptimum optimum) => (_plant, _limits, Optimum) = (plant, TrueLimit.AllOf(plant), optimum);

    public MovingOptimum Optimum { get; }

    /// <summary>When the cost is next to be scored.</summary>
    public double NextMoment =>
        _scored < Optimum.Moments ? Optimum.Seconds * (_scored + 1) / Optimum.Moments : double.PositiveInfinity;

    /// <summary>The mean share of the start's distance that was left; null if the run was too short.</summary>
    public double? MeanRemaining => _remaining.Value;

    /// <summary>Takes in where the plant is at a time. Times never run backward.</summary>
    public void Note(double[] position, double seconds, PlantInMotion? motion = null)
    {
        if (seconds > Optimum.Seconds)
        {
            return;
        }

        int period = (int)Math.Clamp(Math.Ceiling((seconds / Optimum.Seconds * MostPeriods) - 1e-9) - 1, 0, MostPeriods - 1);
        while (_tallies.Count <= period)
        {
            _tallies.Add(new Tally(_limits.Length) { From = Optimum.Seconds * _tallies.Count / MostPeriods });
        }

        Tally tally = _tallies[period];
        tally.To = seconds;
        for (int i = 0; i < _limits.Length; i++)
        {
            double value =
                motion != null && _limits[i].Sensor is { } sensor
                    ? motion.Truth(sensor)
                    : _limits[i].Formula.At(position, time: seconds);
            if (double.IsFinite(value))
            {
                (tally.Least[i], tally.Most[i]) = (Math.Min(tally.Least[i], value), Math.Max(tally.Most[i], value));
            }
        }

        if (seconds >= NextMoment)
        {
            _scored++;
            double cost = _plant.Objective.At(position, time: seconds),
                remaining = Optimum.Remaining(cost, seconds);
            tally.Cost += cost;
            tally.Optimum += Optimum.At(seconds);
            tally.Remaining += remaining;
            _remaining += seconds > HoursLeftOut * RunLength.SecondsPerHour ? remaining : double.NaN;
        }
    }

    /// <summary>The run so far, in at most this many periods of equal length.</summary>
    public Period[] Periods(int most = MostPeriods) =>
        [
            .. from same in _tallies.Chunk(Math.Max(1, (_tallies.Count + most - 1) / most))
            let readings = _limits.Select((limit, i) => limit.Swing(same.Min(t => t.Least[i]), same.Max(t => t.Most[i])))
            select new Period(
                same[0].From,
                same.Max(tally => Math.Max(tally.From, tally.To)),
                same.Average(tally => tally.Cost.Value),
                same.Average(tally => tally.Optimum.Value),
                same.Average(tally => tally.Remaining.Value),
                [.. readings.Where(swing => swing.Least <= swing.Most)]
            ),
        ];

    /// <summary>The mean of those values that are numbers.</summary>
    private readonly record struct Mean(double Sum, int Count)
    {
        public double? Value => Count == 0 ? null : Sum / Count;

        public static Mean operator +(Mean mean, double value) =>
            double.IsFinite(value) ? new(mean.Sum + value, mean.Count + 1) : mean;
    }

    private sealed record Tally(int Limits)
    {
        public double From { get; init; }

        public double To { get; set; }

        public Mean Cost { get; set; }

        public Mean Optimum { get; set; }

        public Mean Remaining { get; set; }

        public double[] Least { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, Limits)];

        public double[] Most { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, Limits)];
    }
}
