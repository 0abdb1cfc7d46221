namespace ReliableFW.Nano;

/// <summary>Reads the 2d probes around the start in growing batches, until the start passes with room to spare, or cannot.</summary>
internal sealed class StartUp : Planner
{
    // The start must pass with this much of its noise margin again.
    private const float Spare = 0.5f;

    // A slack is undecided while it is within this many standard errors of what steady errors take. Once this many readings
    // are in, only the start is then read, and only for so long.
    private const float UndecidedErrors = 4;
    private const int ReadingsBeforeUndecided = 500;

    // A round adds at least this share of the readings so far. It aims past what seems needed, and at a margin that is
    // at most SteepestCut times smaller.
    private const float LeastGrowth = 0.5f;
    private const float Overshoot = 1.2f;
    private const float SteepestCut = 2.3f;

    private const int AtStart = -1;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly RunProgress _progress;
    private readonly float _firstBatch;
    private readonly AffineEstimate _estimate;
    private int _probe;
    private float _batch;
    private bool _undecided;

    public StartUp(
        PlantSpec plant,
        AffineFit fit,
        RunProgress progress,
        float firstBatch,
        AffineEstimate estimate,
        Proposal proposal
    )
        : base(proposal)
    {
        _plant = plant;
        _fit = fit;
        _progress = progress;
        _firstBatch = firstBatch;
        _estimate = estimate;
    }

    public override void Restart()
    {
        _probe = AtStart;
        _batch = _firstBatch;
        _undecided = false;
    }

    public override Job BeginRound() => Begun();

    public override void Approved() => _probe++;

    public override void Refused(Limit limit)
    {
        _progress.Blocking = limit;
        End(Status.StartNotShownSafe);
    }

    protected override bool Step()
    {
        if (_probe == 2 * _plant.Inputs && JudgeStart())
        {
            return true;
        }

        if (_progress.OutOfReadings)
        {
            End(Status.BudgetSpent);
        }
        else if (_probe == AtStart)
        {
            Proposal.Go(Target.Centre, MoveKind.Startup);
        }
        else if (_fit.Ready && ((_undecided && ReadingsBeforeUndecided <= _fit.Readings) || !ProbeLooksSafe()))
        {
            Proposal.Go(Target.Centre, MoveKind.Startup, _batch);
        }
        else
        {
            Proposal.GoToProbe(_probe, MoveKind.Startup, _batch);
        }

        return true;
    }

    // The last probe may lie outside the limits, so start-up always ends where it began.
    private void End(Status outcome) => Proposal.Go(Target.Centre, MoveKind.Startup, 0, outcome);

    // A probe that has read past a limit is not made again.
    private bool ProbeLooksSafe()
    {
        InputSpec input = _plant.Input(_probe / 2);
        _plant.ScaledStart(Proposal.Position);
        Proposal.Position[_probe / 2] = input.Scale(input.ProbeFrom(input.Snap(input.Start), _probe % 2 == 0));
        _fit.Evaluate(Proposal.Position, _estimate);
        bool safe = true;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float value = _estimate.Values[i];
            safe &= 0 <= _plant.LeastSlack(i, value);
        }

        return safe;
    }

    // True when start-up is over, one way or another. Otherwise sizes the next round of probes.
    private bool JudgeStart()
    {
        _plant.ScaledStart(Proposal.Position);
        _fit.Evaluate(Proposal.Position, _estimate);
        Limit hopeless = Limit.None;
        float growth = 0;
        _undecided = false;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            Limit limit = _plant.Nearer(i, _estimate.Values[i]);
            float slack = _plant.Slack(limit, _estimate.Values[i]),
                margin = _fit.Margin(i, _estimate.Width),
                noise = _plant.Noise(i) * _fit.NoiseFactor(_estimate.Width);
            if (margin + Spare * noise <= slack)
            {
                continue;
            }

            if (slack < -margin)
            {
                _progress.Blocking = limit;
                End(Status.StartUnsafe);
                return true;
            }

            bool undecided = slack - (margin - noise) < UndecidedErrors * _plant.Noise(i) * _estimate.Width;
            hopeless = _fit.Exhausted || (undecided && _progress.PatientReadings <= _fit.Readings) ? limit : hopeless;
            _undecided |= undecided;

            // The margin falls as the root of the readings; a slack lost in the noise gets the fastest growth.
            float needed = (1 + Spare) * noise,
                cut = needed / Scalar.Max(slack - margin + noise, needed / SteepestCut);
            if (growth < cut * cut)
            {
                growth = cut * cut;
                _progress.Blocking = limit;
            }
        }

        if (hopeless != Limit.None)
        {
            Refused(hopeless);
        }
        else if (growth == 0)
        {
            Proposal.GoTo(Proposal.Position, true, MoveKind.Startup);
        }

        _probe = 0;
        float more = Scalar.Max(LeastGrowth, Overshoot * growth - 1) * _fit.Readings;
        _batch = (_undecided ? Scalar.Clamp(_progress.PatientReadings - _fit.Readings, 1, more) : more) / (2 * _plant.Inputs);
        return hopeless != Limit.None || growth == 0;
    }
}
