namespace Rfw.Simulation;

/// <summary>Counts the stretches of time in which a true reading is past a limit, whatever it would settle to.</summary>
internal sealed class Excursions(PlantInMotion motion, IEnumerable<TrueLimit> limits)
{
    private readonly Watched[] _watched = [.. limits.Where(limit => limit.Sensor != null).Select(limit => new Watched(limit))];

    /// <summary>Those that began after start-up.</summary>
    public long Count { get; private set; }

    /// <summary>Those of them that began at a position whose settled value is inside.</summary>
    public long Transient { get; private set; }

    /// <summary>Those that began at such a position in start-up.</summary>
    public long TransientInStartUp { get; private set; }

    /// <summary>The least true slack after start-up, and its sensor.</summary>
    public (double Size, string? Name) Tightest { get; private set; } = (double.PositiveInfinity, null);

    public void Look(bool startingUp)
    {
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
            }

            watched.Outside = slack < 0;
            if (slack < Tightest.Size && !startingUp && !(watched.Outside && watched.SinceStartUp))
            {
                Tightest = (slack, limit.Name);
            }
        }
    }

    private sealed record Watched(TrueLimit Limit)
    {
        public bool Outside { get; set; }

        public bool SinceStartUp { get; set; }
    }
}
