namespace ReliableFW.Nano;

/// <summary>
/// Ends a run, unless a look around finds a way on or a better position has been measured. It names the cause, and says what
/// is left only if that is known.
/// </summary>
internal sealed class LocalEnding : CompositeJob
{
    // The gap is known if the most that is plausible is within this many times the model's own.
    private const float KnownWithin = 3;

    /// <summary>Running if the run goes on after the move.</summary>
    public Status Outcome;

    /// <summary>The move leads back to the best position that was measured.</summary>
    public bool GoesBack;

    private readonly Workspace _work;
    private readonly LookAround _look;
    private Stage _stage;
    private bool _mayGoOn;

    // A look has found more to gain than the gap, though the run must end.
    private bool _wayOn;

    public LocalEnding(Workspace work, int seed)
    {
        _work = work;
        _look = new LookAround(work, seed);
    }

    private enum Stage
    {
        WeighLook,
        WeighReturn,
        WeighLastStep,
        Finish,
        Done,
    }

    private bool IsLastMove => _work.Progress.OutOfBudget || _work.Progress.OutOfWaypoints;

    private bool IsFlat => _work.Record == null ? _work.Cost.Scale == 0 && _work.Progress.Improvement == 0 : _work.Record.Flat;

    public void Restart() => _look.Restart();

    /// <summary>Writes the round's move, which passes.</summary>
    /// <param name="mayGoOn">The run could still make use of a way on.</param>
    public Job Begin(bool mayGoOn)
    {
        _mayGoOn = mayGoOn;
        Outcome = Status.Running;
        GoesBack = _wayOn = false;
        Begun();
        _stage = mayGoOn || _work.Record == null ? Then(_look.Begin(_work.Progress.Gap), Stage.WeighLook) : ReturnToBest();
        return this;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.WeighLook => WeighLook(),
            Stage.WeighReturn => WeighReturn(),
            Stage.WeighLastStep => WeighLastStep(),
            _ => Stage.Done,
        };
        return _stage == Stage.Done;
    }

    private Stage Then(Job job, Stage next)
    {
        Await(job);
        return next;
    }

    private Stage WeighLook()
    {
        if (!_look.Found || !_mayGoOn)
        {
            _wayOn = _look.Found && !_look.ToNeighbour;
            return ReturnToBest();
        }

        if (!_look.ToNeighbour)
        {
            _work.Path.Reopen();
        }

        return Then(_work.Reach.Begin(_work.Move), Stage.Finish);
    }

    // A fitted cost takes no last step of the model's, since no reading would check it.
    private Stage ReturnToBest()
    {
        if (_work.Best == null || _work.Best.Regret == 0)
        {
            Conclude(0);
            return _work.Record == null ? Then(_work.Step.Begin(), Stage.WeighLastStep) : Stage.Finish;
        }

        Scalar.Advance(_work.Move, _work.Best.Position, -1, _work.Model.Centre);
        return Then(_work.Reach.Begin(_work.Move), Stage.WeighReturn);
    }

    // While there is time, the best position is read again, and the run goes on from there.
    private Stage WeighReturn()
    {
        GoesBack = 0 < _work.Reach.Share && (_work.Reach.Share == 1 || !IsLastMove);
        if (!GoesBack)
        {
            Conclude(_work.Best!.Regret);
        }
        else if (IsLastMove)
        {
            _work.Progress.Improvement += _work.Best!.Regret;
            Conclude(RunProgress.Unknown);
        }

        return Stage.Done;
    }

    // A last step that only wins slack is of no use.
    private Stage WeighLastStep()
    {
        float gain = Scalar.Max(0, -_work.Cost.Change(_work.Move));
        Scalar.Scale(_work.Move, gain == 0 ? 0 : 1, _work.Move);
        _work.Progress.Improvement += gain;
        _work.Progress.Gap =
            _work.Progress.Gap == RunProgress.Unknown
                ? _work.Progress.Gap
                : Scalar.Max(_work.Progress.Gap - gain, _work.Progress.Unavoidable);
        return Stage.Done;
    }

    // The verdict rests on the most that is plausibly left, which is at least what has been measured elsewhere.
    private void Conclude(float regret)
    {
        Scalar.Scale(_work.Move, GoesBack ? 1 : 0, _work.Move);
        float gap = _work.Progress.Gap,
            most = IsFlat || _wayOn || _work.Path.Poll is { Due: true }
                ? RunProgress.Unknown
                : Scalar.Max(_work.Path.MostGap, regret);
        bool known =
            RunProgress.IsNegligible(most, _work.Progress.Gain)
            || (most / KnownWithin <= _work.Path.ModelGap && !_work.Path.Extrapolated);

        _work.Progress.Gap = most;
        Outcome = _work.Progress.OutOfBudget ? Status.BudgetSpent : _work.Progress.Verdict(_work.Progress.Gain, Cause());
        _work.Progress.Gap = known || Outcome == Status.Converged ? gap : RunProgress.Unknown;
    }

    private Status Cause()
    {
        if (_work.Progress.OutOfWaypoints || IsFlat)
        {
            return _work.Progress.OutOfWaypoints ? Status.WayBackFull : Status.NoSlope;
        }

        if (_work.Progress.NearlyOutOfBudget && _work.Path.Need != Need.End)
        {
            return Status.BudgetSpent;
        }

        int channel = _work.Step.CutBy < 0 ? _work.Progress.Blocking.Sensor() : _work.Step.CutBy;
        if (channel < 0 || _work.Step.CutByCost)
        {
            return _work.Path.MostGap <= LocalTuning.ValueRounding * Scalar.Abs(_work.Cost.Value)
                ? Status.PrecisionFloor
                : Status.Stalled;
        }

        // A limit has held the steps back. Steady errors are the cause if they take most of its slack.
        float value = _work.Model.Value(channel),
            slack = _work.Model.Slack(channel, 0);
        _work.Progress.Blocking = _work.Plant.Nearer(channel, value);
        return slack < _work.Model.DeclaredFloor(channel) ? Status.ToleranceFloor
            : slack < LocalTuning.ValueRounding * Scalar.Abs(value) ? Status.PrecisionFloor
            : _work.Plant.Curvature(channel) != 0 && (0 <= _work.Step.CutBy || slack < _work.Model.Floors[channel])
                ? Status.TooCurved
            : Status.Stalled;
    }
}
