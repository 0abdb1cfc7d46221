namespace ReliableFW.Nano;

/// <summary>
/// Ends a run, unless a random search finds more to gain or a better position has been measured. It names the cause, and says what
/// is left only if that is known.
/// </summary>
internal sealed class CurvedTermination : CompositeJob
{
    // The gap is known if the most that is plausible is within this many times the model's own.
    private const float KnownWithin = 3;

    /// <summary>Running if the run goes on after the move.</summary>
    public Status Outcome;

    /// <summary>The move leads back to the best position that was measured.</summary>
    public bool GoesBack;

    /// <summary>No line to that position passes now, so the run goes back along the return path before it ends.</summary>
    public bool Backtracks;

    private readonly Workspace _work;
    private readonly RandomSearch _search;
    private Stage _stage;
    private bool _mayGoOn;

    // The search has found more to gain than the gap, though the run must end.
    private bool _moreToGain;

    public CurvedTermination(Workspace work, int seed)
    {
        _work = work;
        _search = new RandomSearch(work, seed);
    }

    private enum Stage
    {
        WeighSearch,
        WeighReturn,
        WeighLastStep,
        Finish,
        Done,
    }

    private bool IsLastMove => _work.Progress.OutOfBudget || _work.Progress.OutOfWaypoints;

    private bool IsFlat => _work.History == null ? _work.Cost.Scale == 0 && _work.Progress.Improvement == 0 : _work.History.Flat;

    public void Restart()
    {
        Backtracks = false;
        _search.Restart();
    }

    /// <summary>Writes the round's move, which passes.</summary>
    /// <param name="mayGoOn">The run could still make use of a better move.</param>
    public Job Begin(bool mayGoOn)
    {
        _mayGoOn = mayGoOn;
        Outcome = Status.Running;
        GoesBack = Backtracks = _moreToGain = false;
        Begun();
        _stage = mayGoOn || _work.History == null ? Then(_search.Begin(_work.Progress.Gap), Stage.WeighSearch) : ReturnToBest();
        return this;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.WeighSearch => WeighSearch(),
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

    private Stage WeighSearch()
    {
        if (!_search.Found || !_mayGoOn)
        {
            _moreToGain = _search.Found && !_search.ToNeighbour;
            return ReturnToBest();
        }

        if (!_search.ToNeighbour)
        {
            _work.Path.Reopen();
        }

        return Then(_work.LineSearch.Begin(_work.Move), Stage.Finish);
    }

    // A fitted cost takes no last step of the model's, since no reading would check it.
    private Stage ReturnToBest()
    {
        if (_work.Best == null || _work.Best.Regret == 0)
        {
            Conclude(0);
            return _work.History == null ? Then(_work.Step.Begin(), Stage.WeighLastStep) : Stage.Finish;
        }

        Scalar.Advance(_work.Move, _work.Best.Position, -1, _work.Model.Centre);
        return Then(_work.LineSearch.Begin(_work.Move), Stage.WeighReturn);
    }

    // While there is time, the best position is read again, and the run goes on from there.
    private Stage WeighReturn()
    {
        RunProgress progress = _work.Progress;
        Incumbent best = _work.Best!;
        bool arrives = _work.LineSearch.Share == 1 && !_work.LineSearch.IsLeg;
        GoesBack = arrives || (0 < _work.LineSearch.Share && !IsLastMove);
        Backtracks = !GoesBack && progress.MovesToBest != 0 && !RunProgress.IsNegligible(best.Regret, progress.Gain);
        if (Backtracks || (GoesBack && IsLastMove))
        {
            progress.Improvement += best.Regret;
            Conclude(RunProgress.Unknown);
        }
        else if (!GoesBack)
        {
            Conclude(best.Regret);
        }

        return Stage.Done;
    }

    // A last step that only wins slack is of no use.
    private Stage WeighLastStep()
    {
        RunProgress progress = _work.Progress;
        float gain = Scalar.Max(0, -_work.Cost.Change(_work.Move));
        Scalar.Scale(_work.Move, gain == 0 ? 0 : 1, _work.Move);
        progress.Improvement += gain;
        progress.Gap = progress.Gap == RunProgress.Unknown ? progress.Gap : Scalar.Max(progress.Gap - gain, progress.Unavoidable);
        return Stage.Done;
    }

    // The verdict rests on the most that is plausibly left, which is at least what has been measured elsewhere.
    private void Conclude(float regret)
    {
        RunProgress progress = _work.Progress;
        CentralPath path = _work.Path;
        Scalar.Scale(_work.Move, GoesBack ? 1 : 0, _work.Move);
        float gap = progress.Gap,
            most = IsFlat || _moreToGain || path.Poll is { Due: true } ? RunProgress.Unknown : Scalar.Max(path.MostGap, regret);
        bool known = RunProgress.IsNegligible(most, progress.Gain) || (most / KnownWithin <= path.ModelGap && !path.Extrapolated);

        progress.Gap = most;
        Outcome = progress.OutOfBudget ? Status.BudgetSpent : progress.Verdict(progress.Gain, Cause());
        progress.Gap = known || Outcome == Status.Converged ? gap : RunProgress.Unknown;
    }

    private Status Cause()
    {
        RunProgress progress = _work.Progress;
        LocalModel model = _work.Model;
        if (progress.OutOfWaypoints || IsFlat)
        {
            return progress.OutOfWaypoints ? Status.ReturnPathFull : Status.NoSlope;
        }

        if (progress.NearlyOutOfBudget && _work.Path.Action != RoundAction.End)
        {
            return Status.BudgetSpent;
        }

        // Where no limit is at fault, a coarse input's steps are if they cost much of the gap, and otherwise the cost's shape.
        bool betweenLevels = _work.Plant.HasCoarseInput && CurvedTuning.MinorShare * _work.Path.ModelGap < progress.Unavoidable;
        Status otherwise = betweenLevels && !_work.Step.CutByCost ? Status.ToleranceFloor : Status.Stalled;
        int channel = _work.Step.CutBy < 0 ? progress.Blocking.Sensor() : _work.Step.CutBy;
        if (channel < 0 || _work.Step.CutByCost)
        {
            return _work.Path.MostGap <= CurvedTuning.ValueRounding * Scalar.Abs(_work.Cost.Value) ? Status.PrecisionFloor : otherwise;
        }

        // A limit has held the steps back. Steady errors are the cause if they take most of its slack.
        float value = model.Value(channel),
            slack = model.Slack(channel, 0);
        progress.Blocking = _work.Plant.Nearer(channel, value);
        return slack < model.DeclaredFloor(channel) ? Status.ToleranceFloor
            : slack < CurvedTuning.ValueRounding * Scalar.Abs(value) ? Status.PrecisionFloor
            : _work.Plant.Curvature(channel) != 0 && (0 <= _work.Step.CutBy || slack < model.Floors[channel]) ? Status.TooCurved
            : otherwise;
    }
}
