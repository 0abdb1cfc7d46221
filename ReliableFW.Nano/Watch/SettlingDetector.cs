namespace ReliableFW.Nano;

/// <summary>
/// Assumption: the plant has settled. The second quarter of the wait after a move must read like its second half, or the
/// wait is doubled, from then on. A lag that is lost in the noise by then has decayed far below it by the end.
/// </summary>
internal sealed class SettlingDetector
{
    // In standard errors between two windows. A healthy sensor passes the first once in 16,000 tests, which start-up can
    // afford, and the second once in 500 million.
    private const float SensitiveAlarm = 4;
    private const float Alarm = 6;

    // A wait holds at least this many readings, and grows to at most this many times its first length.
    private const int FewestReadings = 8;
    private const int MostGrowth = 256;

    // An extended test lasts this many times the declared settling time, or until a window holds this many readings.
    private const int ExtendedLength = 8;
    private const int ExtendedReadings = 1000;

    // If doubling the wait leaves this share of the change, the old wait left over a tenth of each earlier move undone.
    private const float SlowDecay = 0.6f;

    private readonly Cadence _cadence;
    private readonly Window _window;
    private readonly int _declared;
    private long _wait;
    private SettlingTest _test;
    private Stage _stage;

    // When the plant arrived, and how long after that the present stage or window ends, in milliseconds.
    private long _arrivedAt;
    private long _endsAfter;

    // In noises: the change that failed the last test at this position, or 0.
    private float _lastChange;

    public SettlingDetector(Cadence cadence, Window window, int settleMilliseconds)
    {
        _cadence = cadence;
        _window = window;
        _wait = _declared = settleMilliseconds;
    }

    private enum Stage
    {
        FirstQuarter,
        Windows,
        Settled,
    }

    /// <summary>How long the plant is left to settle, in milliseconds.</summary>
    public long Wait => AtLeastFewestReadings(_wait);

    /// <summary>The same, however slow the readings are: as declared, or as long as the plant has proved to need.</summary>
    public long Needed => _wait;

    /// <summary>When the wait began.</summary>
    public long ArrivedAt => _arrivedAt;

    public bool Settled => _stage == Stage.Settled;

    /// <summary>The first quarter of the wait, in which the readings may change at any rate.</summary>
    public bool Early => _stage == Stage.FirstQuarter;

    /// <summary>The means of the last window, which are the settled values once there are any.</summary>
    public float[] Means => _window.Before;

    /// <summary>About how much of the wait is left.</summary>
    public long Left(long now) => Settled || _arrivedAt + Wait < now ? 0 : _arrivedAt + Wait - now;

    /// <summary>Goes back to the declared wait.</summary>
    public void Forget() => _wait = _declared;

    public void Begin(long now, SettlingTest test)
    {
        _test = test;
        _stage = Stage.FirstQuarter;
        _arrivedAt = now;
        _endsAfter = (Wait + 3) / 4;
        _lastChange = 0;
    }

    /// <summary>Begins again, since the readings have left the level that they seemed to have. A second time doubles the wait.</summary>
    public Fault BeginAgain(long now)
    {
        Fault fault = _lastChange == 0 ? Fault.None : Lengthen(Wait);
        Begin(now, _test);
        _lastChange = Scalar.Huge;
        return fault;
    }

    public Fault Add(Allowance allowance, float[] readings, long now, out int sensor)
    {
        sensor = -1;
        long elapsed = now - _arrivedAt;
        if (!Early)
        {
            _window.Add(readings);
        }

        if (elapsed < _endsAfter)
        {
            return Fault.None;
        }

        _endsAfter = 2 * elapsed;
        if (Early)
        {
            _window.Begin(readings);
            _stage = Stage.Windows;
            return Fault.None;
        }

        bool tested = _window.HasBefore,
            extended =
                _test == SettlingTest.Extended && elapsed < (long)ExtendedLength * _declared && _window.Count < ExtendedReadings;
        Fault fault = tested ? Test(allowance, now, out sensor) : Fault.None;
        _stage = tested && Wait <= elapsed && sensor < 0 && !extended ? Stage.Settled : _stage;
        _window.Close();
        return fault;
    }

    // Gives the sensor that changed most, if any changed by more than was declared.
    private Fault Test(Allowance allowance, long now, out int sensor)
    {
        float largest = (_test == SettlingTest.Routine ? Alarm : SensitiveAlarm) * _window.StandardError;
        sensor = -1;
        for (int i = 0; i < Means.Length; i++)
        {
            float change = allowance.Excess(i, _window.Change(i), _arrivedAt, now);
            sensor = largest < change ? i : sensor;
            largest = Scalar.Max(largest, change);
        }

        if (sensor < 0)
        {
            return Fault.None;
        }

        // Start-up can be done again with a longer wait, but a fit that has led to a step cannot be taken back.
        bool misled = _test == SettlingTest.Routine && _lastChange != 0 && SlowDecay * _lastChange < largest;
        _lastChange = largest;
        return misled ? Fault.Unsettled : Lengthen(now - _arrivedAt);
    }

    private Fault Lengthen(long tooShort)
    {
        bool room = tooShort < MostGrowth * AtLeastFewestReadings(_declared);
        _wait = room ? 2 * tooShort : _wait;
        return room ? Fault.None : Fault.Unsettled;
    }

    private long AtLeastFewestReadings(long wait)
    {
        long least = FewestReadings * _cadence.Period;
        return wait < least ? least : wait;
    }
}
