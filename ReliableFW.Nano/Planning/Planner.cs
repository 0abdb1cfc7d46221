namespace ReliableFW.Nano;

/// <summary>What every method shares: start-up, the budget and the accuracy.</summary>
internal abstract class Planner
{
    /// <summary>The gap before there is an estimate.</summary>
    public const float Unknown = float.MaxValue;

    // Start-up ends when the start would pass with this much of the noise margin again.
    private const float StartupSpare = 0.5f;

    /// <summary>The request, whose position is the gate's. Any other outcome than Running follows once that move is made.</summary>
    public Status Outcome;
    public MoveKind Kind;
    public long Wanted;
    public float Gap;
    public int Blocking;
    public int Rounds;
    public int Refusals;

    protected readonly Subproblem Problem;
    protected readonly Margins Margins;
    protected readonly SafetyGate Gate;
    protected readonly float Accuracy;

    /// <summary>The fall in cost since the start, integrated from the gradients.</summary>
    protected float Improvement;

    /// <summary>The next of the 2d probes, and the readings at each.</summary>
    protected int Probe;
    protected float ProbeBatch;
    protected int Random;

    private readonly float _relativeAccuracy;
    private readonly long _maxReadings;
    private readonly int _maxRounds;
    private readonly int _batchUnit;
    private bool _startingUp;

    protected Planner(Settings settings, Subproblem problem, SafetyGate gate, int batchUnit)
    {
        Problem = problem;
        Margins = problem.Margins;
        Gate = gate;
        Random = ParkMiller.First(settings.Seed);
        Accuracy = settings.Accuracy;
        _relativeAccuracy = settings.RelativeAccuracy;
        _maxReadings = settings.MaxReadings == 0 ? long.MaxValue : settings.MaxReadings;
        _maxRounds =
            settings.MaxRounds != 0 ? settings.MaxRounds
            : settings.Method == Method.Adaptive ? 100000
            : 1000;
        _batchUnit = batchUnit;
    }

    protected bool OutOfReadings => _maxReadings - Margins.Fit.Readings < _batchUnit;

    protected bool OutOfBudget => OutOfReadings || Rounds >= _maxRounds;

    protected bool Accurate => Gap <= (Accuracy == 0 ? _relativeAccuracy * Scalar.Max(0, Improvement) : Accuracy);

    public virtual void Restart()
    {
        Gate.Restart();
        Scalar.Copy(Gate.Scaled, Problem.Iterate);
        Outcome = Status.Running;
        Gap = Unknown;
        Blocking = Margins.NoLimit;
        Improvement = Rounds = Refusals = 0;
        Probe = SafetyGate.Centre;
        ProbeBatch = 1;
        _startingUp = true;
        Request(MoveKind.Startup, 0);
    }

    /// <summary>Makes the next request. False, with nothing moved, if the model failed.</summary>
    public bool Plan()
    {
        if (!_startingUp)
        {
            return PlanRound();
        }

        bool roundDone = Probe == 2 * Margins.Space.Count;
        if ((roundDone && JudgeStart()) || OutOfReadings)
        {
            if (Outcome == Status.Running && _startingUp)
            {
                Outcome = Status.BudgetSpent;
            }

            // The last probe may lie outside the limits, so start-up ends where it began.
            Gate.MoveNear(SafetyGate.Centre);
            Request(MoveKind.Startup, 0);
            return true;
        }

        RequestProbe(MoveKind.Startup);
        return true;
    }

    protected abstract bool PlanRound();

    /// <summary>Which steady error is the larger for a sensor.</summary>
    protected Status Floor(int sensor) =>
        Margins.Rounding[sensor] < Margins.Tolerance[sensor] ? Status.ToleranceFloor : Status.PrecisionFloor;

    protected void RequestProbe(MoveKind kind)
    {
        Gate.MoveNear(Probe);
        Request(kind, Probe++ == SafetyGate.Centre ? 0 : ProbeBatch);
    }

    protected void Request(MoveKind kind, float readings)
    {
        long units = readings == 0 ? 0 : (long)(Scalar.Min(readings, Scalar.Huge) / _batchUnit + 0.5f);
        long affordable = (_maxReadings - Margins.Fit.Readings) / _batchUnit;
        if (units == 0 && readings != 0)
        {
            units = 1;
        }

        Kind = kind;
        Wanted = (units < affordable ? units : affordable) * _batchUnit;
    }

    // True when start-up is over, one way or another. Otherwise sizes the next round.
    private bool JudgeStart()
    {
        Margins margins = Margins;
        margins.Evaluate(Problem.Iterate);
        float growth = 0;
        for (int i = 0; i < margins.Values.Length; i++)
        {
            int limit = margins.NearerLimit(i);
            float slack = margins.Slack(limit),
                margin = margins.Margin(i),
                noise = margins.Noise[i] * margins.NoiseFactor;
            if (margin + StartupSpare * noise <= slack)
            {
                continue;
            }

            // Gives up once the noise margin is a hundredth of the noise, or of the rest of the margin.
            bool broken = slack < -margin;
            if (broken || 100 * noise < Scalar.Max(margins.Noise[i], margin - noise) || margins.Exhausted)
            {
                Blocking = limit;
                Outcome = broken ? Status.StartUnsafe : Status.StartNotShownSafe;
                if (broken)
                {
                    return true;
                }
            }

            // The margin falls as the root of the readings; a slack lost in the noise gets the fastest growth.
            float needed = (1 + StartupSpare) * noise,
                spare = slack - margin + noise;
            float ratio = needed / Scalar.Max(spare, needed / 2.3f);
            if (growth < ratio * ratio && Outcome == Status.Running)
            {
                growth = ratio * ratio;
                Blocking = limit;
            }
        }

        Probe = 0;
        ProbeBatch = Scalar.Max(0.5f, 1.2f * growth - 1) * margins.Fit.Readings / (2 * Margins.Space.Count);
        _startingUp = growth != 0;
        return !_startingUp || Outcome != Status.Running;
    }
}
