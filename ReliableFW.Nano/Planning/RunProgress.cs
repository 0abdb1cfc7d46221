namespace ReliableFW.Nano;

/// <summary>How a run is going, as its planners tell it. Nothing here bears on safety.</summary>
internal sealed class RunProgress
{
    /// <summary>The gap before there is an estimate.</summary>
    public const float Unknown = float.MaxValue;

    public const float DefaultHours = 24;

    // A batch takes at least this many responses.
    private const float CheapBatch = 0.05f;

    // A little is kept for the last ramps, and a controller's last recheck.
    private const float MillisecondsPerHour = 0.98f * 3600000;

    private const float PatientMilliseconds = 30000;
    private const float LeastPatience = 256;
    private const float MostPatience = 3000;

    // With no accuracy given, a run that can go no further has converged if this share of its gain would cover what is left.
    private const float ConvergedShare = 0.01f;

    // Steady errors hold the gap when the rest of it is under this share of what they cost.
    private const float AvoidableShare = 0.25f;

    private const float LastShare = 0.1f;

    private const int DefaultRounds = 100000;
    private const int DefaultPaperRounds = 1000;

    /// <summary>In the objective's unit; 0 if the user gave none.</summary>
    public readonly float Accuracy;

    public readonly ModelCall Model = new();
    public readonly Timing Timing;

    public float Gap;

    /// <summary>The part of the gap that the declared tolerances and the inputs' steps must cost.</summary>
    public float Unavoidable;

    /// <summary>The fall in cost since the start, integrated from the gradients.</summary>
    public float Improvement;

    /// <summary>The least gain that could be told from none; and the most that the cost's size here bears out.</summary>
    public float LeastGain;
    public float MostGain;
    public Limit Blocking;
    public int Rounds;
    public int Refusals;

    /// <summary>The readings in all the batches that have ended.</summary>
    public long Readings;

    /// <summary>Set by each call to the user's model, whose cost in time is unknown.</summary>
    public bool CalledModel;

    /// <summary>The user has paused a drifting plant: it is still read, but must not be moved.</summary>
    public bool Held;

    /// <summary>The gate's return path may have room for only one more move.</summary>
    public bool OutOfWaypoints;

    /// <summary>How many waypoints back along that path the planner's best position is; 0 if it may not go back.</summary>
    public int MovesToBest;

    private readonly float _relativeAccuracy;
    private readonly long _maxReadings;
    private readonly int _maxRounds;
    private readonly int _batchUnit;

    // 0 if there is no limit.
    private readonly float _maxMilliseconds;
    private long _milliseconds;

    /// <param name="settings">The accuracy and the budgets.</param>
    /// <param name="batchUnit">Batches are whole multiples of this.</param>
    /// <param name="endless">The plant drifts, so by default there is no budget.</param>
    public RunProgress(Settings settings, int batchUnit, bool endless = false)
    {
        Accuracy = settings.Accuracy;
        Timing = new Timing(settings);
        _relativeAccuracy = settings.RelativeAccuracy;
        _maxReadings = settings.MaxReadings == 0 ? long.MaxValue : settings.MaxReadings;
        _maxRounds =
            settings.MaxRounds != 0 ? settings.MaxRounds
            : endless ? int.MaxValue
            : settings.Method == Method.Adaptive ? DefaultRounds
            : DefaultPaperRounds;
        _batchUnit = batchUnit;
        float hours = settings.MaxHours != 0 || settings.MaxReadings != 0 || endless ? settings.MaxHours : DefaultHours;
        _maxMilliseconds = hours * MillisecondsPerHour;
    }

    public bool OutOfReadings => Affordable < _batchUnit;

    public bool OutOfBudget => OutOfReadings || Rounds >= _maxRounds;

    /// <summary>The gain with which a gap is compared. A start at the optimum must not forbid an end, nor a huge cost at the start loosen it.</summary>
    public float Gain => Scalar.Max(Scalar.Min(Improvement, MostGain), LeastGain);

    /// <summary>Only enough is left to go back to a better position.</summary>
    public bool NearlyOutOfBudget => Affordable < LastShare * Readings || _maxRounds - Rounds < LastShare * Rounds;

    /// <summary>The most readings that are spent on a start that cannot be told from its limit.</summary>
    public float PatientReadings =>
        Scalar.Clamp(PatientMilliseconds / Scalar.Max(1, Timing.Sample), LeastPatience, MostPatience);

    /// <summary>The readings that add little to the time of a lagging plant's round.</summary>
    public float CheapReadings => CheapBatch * Timing.Response / Scalar.Max(1, Timing.Sample);

    public int BatchUnit => _batchUnit;

    // What the budgets leave, after the next move and the last.
    private long Affordable
    {
        get
        {
            long readings = _maxReadings - Readings;
            float inTime = (_maxMilliseconds - _milliseconds - 2 * Timing.Wait) / Scalar.Max(Timing.Sample, Scalar.Tiny);
            return _maxMilliseconds == 0 || readings <= inTime ? readings : (long)Scalar.Max(0, inTime);
        }
    }

    /// <summary>The gap that is small enough, after a given gain.</summary>
    public float Wanted(float gain) => Accuracy == 0 ? _relativeAccuracy * Scalar.Max(0, gain) : Accuracy;

    public bool IsAccurate(float gain) => Gap <= Wanted(gain);

    /// <summary>Whether a gap is too small beside a gain for its own size to matter.</summary>
    public static bool IsNegligible(float gap, float gain) => gap <= ConvergedShare * gain;

    /// <summary>Steady errors cost more than anything that is left to win.</summary>
    public bool AtFloor => Gap - Unavoidable <= AvoidableShare * Unavoidable;

    /// <summary>What to call the end of a run that can go no further.</summary>
    /// <param name="gain">What it has gained.</param>
    /// <param name="cause">What stops it, for when too much is left and steady errors do not explain that.</param>
    public Status Verdict(float gain, Status cause) =>
        IsAccurate(gain) || (Accuracy == 0 && (AtFloor || IsNegligible(Gap, gain))) ? Status.Converged
        : AtFloor ? Status.ToleranceFloor
        : cause;

    /// <summary>Counts the plant's time for a request: a wait in milliseconds, and a batch.</summary>
    public void Spend(float wait, long readings) =>
        _milliseconds += (long)(wait + Scalar.Min(readings * Timing.Sample, Scalar.Huge));

    /// <summary>Replaces that count by the time that the run has really taken. True if it leaves none for more readings.</summary>
    public bool Elapsed(long milliseconds)
    {
        _milliseconds = milliseconds;
        return _maxMilliseconds != 0 && _maxMilliseconds <= milliseconds + 2 * Timing.Wait;
    }

    public void Restart()
    {
        Gap = MostGain = Unknown;
        Model.Calling = false;
        Blocking = Limit.None;
        Unavoidable = LeastGain = Improvement = Readings = _milliseconds = Rounds = Refusals = 0;
    }

    /// <summary>The batch to take for a planner's wish: whole units, at least one, and within the budget.</summary>
    public long Batch(float wish)
    {
        if (!Scalar.IsWithin(wish, Scalar.Tiny, float.MaxValue))
        {
            return 0;
        }

        long units = (long)(Scalar.Clamp(wish, _batchUnit, Scalar.Huge) / _batchUnit + 0.5f),
            affordable = Affordable / _batchUnit;
        return (units < affordable ? units : affordable) * _batchUnit;
    }
}
