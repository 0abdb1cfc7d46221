namespace ReliableFW.Nano;

/// <summary>
/// Keeps a drifting plant's time, in milliseconds. A position passes for a lease and no longer: until the next round has moved it on.
/// The line to it has an end of its own, which counts until the plant has arrived.
/// </summary>
internal sealed class Lease
{
    /// <summary>The latest time that is known, and when the latest batch began.</summary>
    public long Now;
    public long BatchBeganAt;

    /// <summary>How long a position, and the line to it, must pass for. Any lengths are safe, since <see cref="Ends"/> tells the truth.</summary>
    public float Seconds;
    public float MoveSeconds;

    // About thirty years.
    private const float LongestSeconds = 1e9f;

    private readonly PlantSpec _plant;

    // Each sensor's room where the move begins, and the time until which that holds.
    private readonly float[] _departureRooms;
    private long _departureUntil;
    private long _positionEnds;
    private long _lineEnds;

    public Lease(PlantSpec plant)
    {
        _plant = plant;
        _departureRooms = new float[plant.Sensors];
    }

    /// <summary>When the actuators' place stops being shown safe. Start-up has no such time.</summary>
    public long Ends => _lineEnds < _positionEnds ? _lineEnds : _positionEnds;

    /// <summary>Until when a position must pass, and the line to it.</summary>
    public long Horizon => After(Now, Seconds);

    public long MoveHorizon => After(Now, MoveSeconds);

    /// <summary>Too little is left for another round to read the plant and move it.</summary>
    public bool RunningOut => _positionEnds < After(Now, Seconds / 2);

    /// <summary>1 if work of this many milliseconds would end in time for a move; otherwise the share of it that takes half the time left.</summary>
    public float ShareThatFits(float milliseconds)
    {
        float left = Scalar.Max(0, _positionEnds - MoveHorizon);
        return milliseconds <= left ? 1 : left / 2 / milliseconds;
    }

    public void Restart() => _positionEnds = _lineEnds = long.MaxValue;

    /// <summary>The plant is at its position, so the line no longer matters.</summary>
    public void Arrive() => _lineEnds = long.MaxValue;

    /// <summary>Sets the position's end. Past the time of its bounds, each sensor's room lasts as long as drift takes to use it.</summary>
    /// <param name="bounds">At the position.</param>
    /// <param name="samePosition">What was shown of it before still holds.</param>
    public void Renew(Bounds bounds, bool samePosition)
    {
        float spare = LongestSeconds;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            spare = Lasts(i, Room(i, bounds), spare);
        }

        long ends = After(bounds.Until, spare);
        _positionEnds = samePosition && _positionEnds != long.MaxValue && ends < _positionEnds ? _positionEnds : ends;
    }

    /// <summary>Notes the bounds where a move would begin.</summary>
    public void NoteDeparture(Bounds bounds)
    {
        _departureUntil = bounds.Until;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            _departureRooms[i] = Room(i, bounds);
        }
    }

    /// <summary>Sets the line's end, by each sensor's least room anywhere along it.</summary>
    /// <param name="bounds">Where the move ends. They hold no less long than the departure's.</param>
    /// <param name="move">Scaled.</param>
    public void CoverLine(Bounds bounds, float[] move)
    {
        float spare = LongestSeconds;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float room = Room(i, bounds) + _plant.DriftOver(i, bounds.Until - _departureUntil);
            spare = Lasts(i, PathTest.LeastRoom(_departureRooms[i], room, _plant.Bend(i, move)), spare);
        }

        _lineEnds = After(_departureUntil, spare);
    }

    private static long After(long time, float seconds) => time + (long)(1000 * Scalar.Min(seconds, LongestSeconds));

    private float Room(int sensor, Bounds bounds) => _plant.LeastSlack(sensor, bounds.Values[sensor]) - bounds.Margins[sensor];

    // The seconds that a sensor's room lasts, if that is under some most.
    private float Lasts(int sensor, float room, float most)
    {
        float drift = _plant.Drift(sensor);
        return drift == 0 || _plant.LimitCount(sensor) == 0 ? most
            : !Scalar.IsFinite(room) ? -LongestSeconds
            : drift * most <= room ? most
            : Scalar.Max(room / drift, -LongestSeconds);
    }
}
