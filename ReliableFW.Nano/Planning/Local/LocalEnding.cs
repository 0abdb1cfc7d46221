namespace ReliableFW.Nano;

/// <summary>
/// Ends a run, unless a look around finds a way on or a better position has been measured. It names the cause, and says what
/// is left only if that is known.
/// </summary>
internal sealed class LocalEnding : Job
{
    // The gap is known if the most that is plausible is within this many times the model's own.
    private const float KnownWithin = 3;

    /// <summary>Running if the run goes on after the move.</summary>
    public Status Outcome;

    /// <summary>The move leads back to the best position that was measured.</summary>
    public bool GoesBack;

    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly CentralPath _path;
    private readonly LocalStep _step;
    private readonly SafeReach _reach;
    private readonly CostRecord? _record;
    private readonly Incumbent? _best;
    private readonly LookAround _look;
    private float[] _move = null!;
    private Stage _stage;
    private bool _mayGoOn;

    // A look has found more to gain than the gap, though the run must end.
    private bool _wayOn;

    public LocalEnding(
        PlantSpec plant,
        RunProgress progress,
        LocalModel model,
        CostExpansion cost,
        CentralPath path,
        LocalStep step,
        SafeReach reach,
        CostRecord? record,
        Incumbent? best,
        LookAround look
    )
    {
        _plant = plant;
        _progress = progress;
        _model = model;
        _cost = cost;
        _path = path;
        _step = step;
        _reach = reach;
        _record = record;
        _best = best;
        _look = look;
    }

    private enum Stage
    {
        WeighLook,
        WeighReturn,
        WeighLastStep,
        Finish,
        Done,
    }

    private bool IsLastMove => _progress.OutOfBudget || _progress.OutOfWaypoints;

    private bool IsFlat => _record == null ? _cost.Scale == 0 && _progress.Improvement == 0 : _record.Flat;

    public void Restart() => _look.Restart();

    /// <param name="mayGoOn">The run could still make use of a way on.</param>
    /// <param name="move">Gets the move, which passes.</param>
    public Job Begin(bool mayGoOn, float[] move)
    {
        _move = move;
        _mayGoOn = mayGoOn;
        Outcome = Status.Running;
        GoesBack = _wayOn = false;
        Begun();
        _stage = mayGoOn || _record == null ? Then(_look.Begin(_progress.Gap, move), Stage.WeighLook) : ReturnToBest();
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
            _path.Reopen();
        }

        return Then(_reach.Begin(_move), Stage.Finish);
    }

    // A fitted cost takes no last step of the model's, since no reading would check it.
    private Stage ReturnToBest()
    {
        if (_best == null || _best.Regret == 0)
        {
            Conclude(0);
            return _record == null ? Then(_step.Begin(_path.Weight, _path.Target, _move), Stage.WeighLastStep) : Stage.Finish;
        }

        Scalar.Advance(_move, _best.Position, -1, _model.Centre);
        return Then(_reach.Begin(_move), Stage.WeighReturn);
    }

    // While there is time, the best position is read again, and the run goes on from there.
    private Stage WeighReturn()
    {
        GoesBack = 0 < _reach.Share && (_reach.Share == 1 || !IsLastMove);
        if (!GoesBack)
        {
            Conclude(_best!.Regret);
        }
        else if (IsLastMove)
        {
            _progress.Improvement += _best!.Regret;
            Conclude(RunProgress.Unknown);
        }

        return Stage.Done;
    }

    // A last step that only wins slack is of no use.
    private Stage WeighLastStep()
    {
        float gain = Scalar.Max(0, -_cost.Change(_move));
        Scalar.Scale(_move, gain == 0 ? 0 : 1, _move);
        _progress.Improvement += gain;
        _progress.Gap = _progress.Gap == RunProgress.Unknown ? _progress.Gap : Scalar.Max(_progress.Gap - gain, _progress.Unavoidable);
        return Stage.Done;
    }

    // The verdict rests on the most that is plausibly left, which is at least what has been measured elsewhere.
    private void Conclude(float regret)
    {
        Scalar.Scale(_move, GoesBack ? 1 : 0, _move);
        float gap = _progress.Gap,
            most = IsFlat || _wayOn || _path.Poll is { Due: true } ? RunProgress.Unknown : Scalar.Max(_path.MostGap, regret);
        bool known =
            RunProgress.IsNegligible(most, _progress.Gain) || (most / KnownWithin <= _path.ModelGap && !_path.Extrapolated);

        _progress.Gap = most;
        Outcome = _progress.OutOfBudget ? Status.BudgetSpent : _progress.Verdict(_progress.Gain, Cause());
        _progress.Gap = known || Outcome == Status.Converged ? gap : RunProgress.Unknown;
    }

    private Status Cause()
    {
        if (_progress.OutOfWaypoints || IsFlat)
        {
            return _progress.OutOfWaypoints ? Status.WayBackFull : Status.NoSlope;
        }

        if (_progress.NearlyOutOfBudget && _path.Need != Need.End)
        {
            return Status.BudgetSpent;
        }

        int channel = _step.CutBy < 0 ? _progress.Blocking.Sensor() : _step.CutBy;
        if (channel < 0 || _step.CutByCost)
        {
            return _path.MostGap <= LocalTuning.ValueRounding * Scalar.Abs(_cost.Value) ? Status.PrecisionFloor : Status.Stalled;
        }

        // A limit has held the steps back. Steady errors are the cause if they take most of its slack.
        float value = _model.Value(channel),
            slack = _model.Slack(channel, 0);
        _progress.Blocking = _plant.Nearer(channel, value);
        return slack < _model.DeclaredFloor(channel) ? Status.ToleranceFloor
            : slack < LocalTuning.ValueRounding * Scalar.Abs(value) ? Status.PrecisionFloor
            : _plant.Curvature(channel) != 0 && (0 <= _step.CutBy || slack < _model.Floors[channel]) ? Status.TooCurved
            : Status.Stalled;
    }
}
