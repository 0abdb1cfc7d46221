namespace ReliableFW.Nano;

/// <summary>Triggers the sensors that take time to convert when a sample is due, and says when all of them can be read.</summary>
internal sealed class Conversions
{
    // A conversion may take twice the sample interval, and this many milliseconds more.
    private const int Grace = 1000;

    private readonly ISensor[] _sensors;

    // Polls are counted, not milliseconds, so that a stalled loop is not taken for a dead sensor. They are a tick apart or more.
    private readonly int _mostPolls;
    private int _polls;

    private Conversions(ISensor[] sensors, int sampleMilliseconds)
    {
        _sensors = sensors;
        _mostPolls = 2 * (sampleMilliseconds / Cadence.Tick) + Grace / Cadence.Tick;
    }

    /// <summary>No conversion of the latest sample began before this time.</summary>
    public long BeganAt { get; private set; }

    /// <summary>Set when the actuators arrive. The sample under way began before that, so it is no reading of the new position.</summary>
    public bool BeganOnTheWay { get; set; }

    /// <summary>Null if every sensor answers at once.</summary>
    public static Conversions? Of(ISensor[] sensors, int sampleMilliseconds)
    {
        foreach (ISensor sensor in sensors)
        {
            if (sensor is ITriggeredSensor)
            {
                return new Conversions(sensors, sampleMilliseconds);
            }
        }

        return null;
    }

    /// <summary>Begins a sample, or looks in on the one under way. True once, when it is ready to be read.</summary>
    /// <param name="now">The time.</param>
    /// <param name="failed">The sensor that threw or is overdue, or -1.</param>
    public bool Poll(long now, out int failed)
    {
        bool begin = _polls++ == 0;
        int waitingFor = -1;
        BeganAt = begin ? now : BeganAt;
        BeganOnTheWay &= !begin;
        failed = 0;
        try
        {
            // Each is asked every time, since sensors that share a converter take turns on it.
            for (; failed < _sensors.Length; failed++)
            {
                if (_sensors[failed] is not ITriggeredSensor sensor)
                {
                    continue;
                }

                if (begin)
                {
                    sensor.Trigger();
                }

                waitingFor = (begin || !sensor.IsReady()) && waitingFor < 0 ? failed : waitingFor;
            }

            failed = _mostPolls < _polls ? waitingFor : -1;
        }
        catch
        {
            waitingFor = failed;
        }

        _polls = waitingFor < 0 || 0 <= failed ? 0 : _polls;
        return waitingFor < 0;
    }
}
