namespace ReliableFW.Nano;

/// <summary>Reads the sensors and checks the promise's assumptions before any reading reaches the fit. See docs/safety.md.</summary>
internal sealed class SensorWatch
{
    /// <summary>Readings are checked, and reported, in blocks of this many.</summary>
    public const int Block = 16;

    // A reading this many noises from the last block's mean, or at first from the median of three readings, is a spike.
    // A second within LoneSpikeGap readings is a fault.
    private const float SpikeGate = 10;
    private const int LoneSpikeGap = 200;
    private const int ReferenceReadings = 3;

    // CUSUM of the log-likelihood that the variance has doubled. A healthy sensor passes the alarm once in e^25 blocks.
    private const float NoiseAlarm = 25;

    // CUSUM of a block's excess over the margin, in standard errors, with the same false-alarm rate; and one block's own alarm.
    private const float DriftAllowance = 0.25f;
    private const float DriftAlarm = 50;
    private const float JumpAlarm = 7;

    // Each sensor's slots in the state. One array costs far less of the device's heap than ten.
    private const int TripMin = 0,
        TripMax = 1,
        Previous = 2,
        Repeats = 3,
        SpikeGap = 4;
    private const int NoiseScore = 5,
        RiseScore = 6,
        FallScore = 7,
        Baseline = 8,
        Reference = 9,
        Sum = 10,
        Squares = 11,
        Slots = 12;

    /// <summary>The latest reading; or, when <see cref="BlockDone"/>, the block's means.</summary>
    public readonly float[] Values;

    /// <summary>The sensor that caused the last fault.</summary>
    public int Source;

    /// <summary>A block was within its margin, yet further from the fit than noise and one tolerance explain.</summary>
    public bool Surprised;

    private readonly ISensor[] _sensors;
    private readonly Margins _margins;
    private readonly float[] _state;
    private readonly int _stuckReadings;

    // Readings in the block; it counts up from below zero through those that set the reference.
    private int _count;

    public SensorWatch(Settings settings, Margins margins, ISensor[] sensors)
    {
        _sensors = sensors;
        _margins = margins;
        _stuckReadings = settings.StuckReadings;
        Values = new float[sensors.Length];
        _state = new float[sensors.Length * Slots];
        for (int i = 0; i < sensors.Length; i++)
        {
            _state[i * Slots + TripMin] = settings.Sensors[i].TripMin;
            _state[i * Slots + TripMax] = settings.Sensors[i].TripMax;
        }
    }

    public bool BlockDone => _count == Block;

    public void Restart()
    {
        for (int at = 0; at < _state.Length; at += Slots)
        {
            System.Array.Clear(_state, at + Previous, Slots - Previous);
            _state[at + Baseline] = float.NaN;
        }

        Moved();
    }

    /// <summary>Drops the block and the reference, which belong to the old position.</summary>
    public void Moved() => _count = -ReferenceReadings;

    /// <summary>Reads every sensor once.</summary>
    /// <param name="settled">False while the plant is moving: only checks that need no steady value apply.</param>
    /// <param name="tripsOnly">While calibrating, the declared noise is not yet to be trusted.</param>
    /// <param name="atStart">Blocks are held against the first one taken at the start, and not against the fit.</param>
    public Fault Sample(bool settled, bool tripsOnly, bool atStart)
    {
        if (BlockDone)
        {
            _count = 0;
        }

        bool usable = settled && !tripsOnly;
        for (Source = 0; Source < _sensors.Length; Source++)
        {
            ReadResult result = Read(out float value);
            int at = Source * Slots;
            if (result == ReadResult.Failed)
            {
                return Fault.SensorFailed;
            }

            if (value < _state[at + TripMin] || _state[at + TripMax] < value)
            {
                return result == ReadResult.Clipped ? Fault.Clipped : Fault.Trip;
            }

            Values[Source] = value;
            Fault fault = tripsOnly
                ? Fault.None
                : CheckReading(value, result == ReadResult.Clipped, settled && _count >= 0, ref usable);
            if (fault != Fault.None)
            {
                return fault;
            }
        }

        if (!usable)
        {
            return Fault.None;
        }

        Accumulate();
        Fault found = BlockDone ? CheckBlock(atStart) : Fault.None;

        // A sensor that sticks during a move contradicts the fit before its repeats reach their own limit.
        return found == Fault.Contradiction && Block <= _state[Source * Slots + Repeats] ? Fault.Stuck : found;
    }

    private ReadResult Read(out float value)
    {
        try
        {
            ReadResult result = _sensors[Source].Read(out value);
            return Scalar.IsWithin(value, -Scalar.Huge, Scalar.Huge) ? result : ReadResult.Failed;
        }
        catch
        {
            value = 0;
            return ReadResult.Failed;
        }
    }

    private Fault CheckReading(float value, bool clipped, bool hasReference, ref bool usable)
    {
        float[] state = _state;
        int at = Source * Slots;
        float gate = SpikeGate * _margins.Noise[Source],
            previous = state[at + Previous],
            gap = state[at + SpikeGap];
        bool spike = hasReference ? gate < Scalar.Abs(value - state[at + Reference]) : clipped;
        state[at + Previous] = value;
        state[at + Repeats] = value == previous && _stuckReadings != 0 ? state[at + Repeats] + 1 : 0;

        // Dropping clipped readings near the true value would bias the rest toward looking safe.
        if (clipped && (!spike || 0 < gap))
        {
            return Fault.Clipped;
        }

        if (spike && 0 < gap)
        {
            return gap == LoneSpikeGap && Scalar.Abs(value - previous) < gate / 2 ? Fault.Contradiction : Fault.Spikes;
        }

        usable &= !spike;
        state[at + SpikeGap] =
            spike ? LoneSpikeGap
            : 0 < gap ? gap - 1
            : 0;
        return _stuckReadings != 0 && _stuckReadings <= state[at + Repeats] + 1 ? Fault.Stuck : Fault.None;
    }

    private void Accumulate()
    {
        float[] state = _state;
        int count = _count++;
        for (int i = 0, at = 0; i < Values.Length; i++, at += Slots)
        {
            float value = Values[i];
            if (count >= 0)
            {
                float offset = (value - state[at + Reference]) / _margins.Noise[i];
                state[at + Sum] = count == 0 ? offset : state[at + Sum] + offset;
                state[at + Squares] = count == 0 ? offset * offset : state[at + Squares] + offset * offset;
            }
            else if (count < -1)
            {
                // The first two wait in the idle sums for the third.
                state[at + Sum + count + ReferenceReadings] = value;
            }
            else
            {
                float first = state[at + Sum],
                    second = state[at + Squares];
                state[at + Reference] = Scalar.Clamp(value, Scalar.Min(first, second), Scalar.Max(first, second));
            }
        }
    }

    // The margins must have been evaluated last at the present position.
    private Fault CheckBlock(bool atStart)
    {
        float[] state = _state;
        for (Source = 0; Source < Values.Length; Source++)
        {
            int at = Source * Slots;
            float noise = _margins.Noise[Source],
                sum = state[at + Sum],
                scatter = state[at + Squares] - sum * sum / Block;
            float mean = Values[Source] = state[at + Reference] += noise * sum / Block,
                tolerance = _margins.Tolerance[Source];
            if (NoiseAlarm < Score(at + NoiseScore, scatter / 4 - (Block - 1) * 0.3465736f))
            {
                return Fault.Noisy;
            }

            // Two blocks differ by 0.35 noises, as a standard error.
            if (atStart && !Scalar.IsFinite(state[at + Baseline]))
            {
                state[at + Baseline] = mean;
            }
            else if (atStart && 2 * tolerance + 0.36f * JumpAlarm * noise < Scalar.Abs(mean - state[at + Baseline]))
            {
                return Fault.Contradiction;
            }

            if (atStart || !_margins.Ready)
            {
                continue;
            }

            // A block's standard error is a quarter of the noise.
            float error = 4 * (mean - _margins.Values[Source]) / noise,
                margin = 4 * _margins.Margin(Source) / noise;
            float rise = Score(at + RiseScore, error - margin - DriftAllowance);
            float fall = Score(at + FallScore, -error - margin - DriftAllowance);
            if (JumpAlarm < Scalar.Abs(error) - margin || DriftAlarm < Scalar.Max(rise, fall))
            {
                return Fault.Contradiction;
            }

            Surprised |= 4 * (Scalar.Sqrt(1 + Block * _margins.Variance) + tolerance / noise) < Scalar.Abs(error);
        }

        return Fault.None;
    }

    private float Score(int slot, float evidence) => _state[slot] = Scalar.Max(0, _state[slot] + evidence);
}
