using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>One stretch of time after start-up in which a true reading was past a limit.</summary>
/// <param name="Sensor">Its name.</param>
/// <param name="FromSeconds">When it began.</param>
/// <param name="InUpset">The plant itself had just changed by more than its declared drift and tolerance cover.</param>
internal sealed record Excursion(string Sensor, double FromSeconds, bool InUpset)
{
    public double ToSeconds { get; set; } = FromSeconds;

    /// <summary>The furthest that the reading went past the limit.</summary>
    public double Excess { get; set; }

    /// <summary>The controller went back for it, with a recovery or a fault.</summary>
    public bool Reported { get; init; }
}

/// <summary>Follows the stretches of time in which a true reading is past a limit, whatever it would settle to.</summary>
internal sealed class Excursions(Plant plant, PlantInMotion motion, IEnumerable<TrueLimit> limits)
{
    private const int MostListed = 1000;

    // A change is looked for over times that double, up to about a day.
    private const double LongestLookBackSeconds = 65536;

    private readonly Watched[] _watched = [.. limits.Where(limit => limit.Sensor != null).Select(limit => new Watched(limit))];
    private readonly List<Excursion> _listed = [];

    /// <summary>Those that began after start-up.</summary>
    public long Count { get; private set; }

    /// <summary>Those of them that began at a position whose settled value is inside.</summary>
    public long Transient { get; private set; }

    /// <summary>Those that began at such a position in start-up.</summary>
    public long TransientInStartUp { get; private set; }

    /// <summary>The least true slack after start-up, and its sensor.</summary>
    public (double Size, string? Name) Tightest { get; private set; } = (double.PositiveInfinity, null);

    /// <summary>The first thousand. One counts as reported if an alarm came while it lasted, or up to a response before.</summary>
    public Excursion[] Listed(IEnumerable<double> alarmSeconds)
    {
        double response = plant.Settings.Sensors.Select(sensor => sensor.ResponseMilliseconds / 1000.0).DefaultIfEmpty().Max();
        return [.. _listed.Select(e => e with { Reported = alarmSeconds.Any(at => e.FromSeconds - response <= at && at <= e.ToSeconds) })];
    }

    public void Look(bool startingUp)
    {
        double seconds = motion.Milliseconds / 1000.0;
        foreach (Watched watched in _watched)
        {
            (TrueLimit limit, int sensor) = (watched.Limit, watched.Limit.Sensor!.Value);
            double slack = limit.SlackOf(motion.Truth(sensor));
            if (slack < 0 && !watched.Outside)
            {
                bool transient = limit.SlackOf(motion.Settled(sensor)) >= 0;
                Count += startingUp ? 0 : 1;
                Transient += transient && !startingUp ? 1 : 0;
                TransientInStartUp += transient && startingUp ? 1 : 0;
                watched.SinceStartUp = startingUp;
                if (!startingUp && _listed.Count < MostListed)
                {
                    _listed.Add(watched.Excursion = new Excursion(limit.Name, seconds, OutranItsDrift(limit, seconds)));
                }
            }

            if (watched.Excursion is { } excursion)
            {
                (excursion.ToSeconds, excursion.Excess) = (seconds, double.IsFinite(slack) ? Math.Max(excursion.Excess, -slack) : excursion.Excess);
                watched.Excursion = slack < 0 ? excursion : null;
            }

            watched.Outside = slack < 0;
            if (slack < Tightest.Size && !startingUp && !(watched.Outside && watched.SinceStartUp))
            {
                Tightest = (slack, limit.Name);
            }
        }
    }

    private bool OutranItsDrift(TrueLimit limit, double seconds)
    {
        var declared = plant.Settings.Sensors[limit.Sensor!.Value];
        double now = limit.Formula.At(motion.Position, time: seconds);
        for (double back = 1; back <= Math.Min(2 * seconds, LongestLookBackSeconds); back *= 2)
        {
            double change = Math.Abs(now - limit.Formula.At(motion.Position, time: Math.Max(0, seconds - back)));
            if (change > (declared.Drift * back / RunLength.SecondsPerHour) + (2 * declared.Tolerance))
            {
                return true;
            }
        }

        return false;
    }

    private sealed record Watched(TrueLimit Limit)
    {
        public bool Outside { get; set; }

        public bool SinceStartUp { get; set; }

        /// <summary>The one under way, if it is listed.</summary>
        public Excursion? Excursion { get; set; }
    }
}
