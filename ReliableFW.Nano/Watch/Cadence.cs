namespace ReliableFW.Nano;

/// <summary>
/// Decides when the sensors are read, and which readings are used. They are read at the declared rate, so that a failure
/// is seen in time; those that are used may lie further apart, and never at a fixed rate that hum could lock onto.
/// </summary>
internal sealed class Cadence
{
    /// <summary>The runtime sleeps in ticks of this many milliseconds: half a cycle of 50 Hz, and 0.6 of one of 60 Hz.</summary>
    public const int Tick = 10;

    // The interval grows to at most this many times the declared one.
    private const int MostStretch = 1024;

    // Lateness is a mean over about this many readings.
    private const int Memory = 64;

    private readonly int _declared;
    private long _useAt;
    private float _lateness;
    private int _timed;
    private int _random = ParkMiller.First(1);

    public Cadence(int sampleMilliseconds) => Interval = _declared = sampleMilliseconds;

    /// <summary>The least time between two readings that are used, in milliseconds.</summary>
    public long Interval { get; private set; }

    /// <summary>When the sensors are to be read next.</summary>
    public long ReadAt { get; private set; }

    /// <summary>The mean time between two readings that are used, in milliseconds; a tick at least.</summary>
    public long Period => Interval + Lateness <= Tick ? Tick : Interval + Lateness + (Delays - 1) * Tick / 2;

    /// <summary>How long after it was due a reading at rest has been taken of late, on average, since the polls are slow.</summary>
    public long Lateness => (long)(_lateness + 0.5f);

    // A reading is late by one of this many counts of ticks, at random. Two leave 50 Hz in either phase alike, and ten do
    // so for every multiple of 10 Hz below 100. A reading in every tick already meets the mains in all those phases.
    private long Delays =>
        Interval <= Tick ? 1
        : Interval < 16 * Tick ? 2
        : 10 * (1 + Interval / (100 * Tick));

    public void Restart()
    {
        Interval = _declared;
        ReadAt = _useAt = 0;
        _lateness = _timed = 0;
    }

    /// <summary>Doubles the interval. False if it is as long as it may be.</summary>
    public bool Stretch()
    {
        bool room = Interval < (long)MostStretch * (_declared < Tick ? Tick : _declared);
        Interval = room ? 2 * (Interval < Tick ? Tick : Interval) : Interval;
        return room;
    }

    /// <summary>The sensors are still converting, and are asked again after a tick.</summary>
    public void Postpone(long now) => ReadAt = now + Tick;

    /// <summary>Notes a reading taken now. True if it is one to use.</summary>
    public bool Take(long now, bool moving = false)
    {
        bool use = _useAt <= now;
        if (use && _useAt != 0 && !moving)
        {
            _timed += _timed < Memory ? 1 : 0;
            _lateness += (now - _useAt - _lateness) / _timed;
        }

        if (use)
        {
            _random = ParkMiller.Next(_random);
            _useAt = now + Interval + _random % Delays * Tick;
        }

        ReadAt = _useAt - now < 2L * _declared ? _useAt : now + _declared;
        return use;
    }
}
