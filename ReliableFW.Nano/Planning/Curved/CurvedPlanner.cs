namespace ReliableFW.Nano;

/// <summary>
/// The default method on curved plants, measured costs and known limits. Steps straight to a curved limit jam against it,
/// so this keeps slack in hand by a barrier, and gives it up only as fast as the optimum is found.
/// </summary>
internal sealed class CurvedPlanner : Planner
{
    // Enough to take a whole range below the shortest move.
    private const int MostProbeHalvings = 20;

    private readonly Workspace _work;
    private readonly ModelUpdate _update;
    private readonly ProbeChoice _probes;
    private readonly StallDetector _stall = new();
    private readonly CurvedTermination _termination;

    // Each is null unless the plant has what it is for: a fitted cost, coarse inputs, drift or a lag.
    private readonly Exploration? _exploration;
    private readonly CoarseInputProbe? _levels;
    private readonly Reserves? _reserves;
    private readonly RestChoice? _rests;

    private Stage _stage;
    private Status _outcome;
    private int _probeHalvings;
    private bool _refused;
    private bool _goingBack;

    public CurvedPlanner(Workspace work, int seed, Proposal proposal)
        : base(proposal)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _update = new ModelUpdate(work);
        _probes = new ProbeChoice(work);
        _exploration = work.Fit.FitsCost ? new Exploration(work) : null;
        _termination = new CurvedTermination(work, seed);
        _levels = plant.HasCoarseInput && plant.Sensors != 0 ? new CoarseInputProbe(work) : null;
        _reserves = plant.Drifts ? new Reserves(work) : null;
        _rests = plant.Lags ? new RestChoice(work) : null;
    }

    private enum Stage
    {
        CompleteModel,
        ExpandCost,
        RecordCost,
        JudgeMove,
        WeighTakingBack,
        KeepFeasible,
        WeighLevels,
        WeighRestoration,
        Aim,
        WeighStep,
        CheckProbe,
        WeighProbe,
        WeighTermination,
        Backtrack,
        TakeBatch,
        Proposed,
    }

    private bool Exploring => _work.History is { Flat: true } && !_exploration!.Over;

    // A probe loses on the cost, and too little of the budget is left to use what it shows.
    private bool TooLateToProbe => _work.History != null && !_work.Plant.Drifts && _work.Progress.NearlyOutOfBudget;

    // The run must end, whatever is left to gain.
    private bool MustEnd =>
        _work.Progress.OutOfBudget
        || _work.Progress.OutOfWaypoints
        || _stall.Stalled
        || (!_work.Plant.Drifts && _work.History is { Flat: true } && !Exploring);

    public override void Restart()
    {
        _work.Fit.Restart();
        _work.Cost.Restart();
        _work.Path.Restart();
        _stall.Restart();
        _termination.Restart();
        _work.Best?.Restart(_work.Plant);
        _work.History?.Restart();
        _work.Trust?.Restart();
        _exploration?.Restart();
        _levels?.Restart();
        _reserves?.Restart();
    }

    public override Job BeginRound()
    {
        if (_termination.Backtracks)
        {
            _stage = Stage.Backtrack;
            return Begun();
        }

        _refused = _goingBack = false;
        _probeHalvings = 0;
        _outcome = Status.Running;
        _stage = Then(_work.Fit.Begin(), Stage.CompleteModel);
        return this;
    }

    public override void Approved()
    {
        if (Proposal.Target != Target.Position)
        {
            return;
        }

        _work.Plant.Snap(Proposal.Position, Proposal.Position);
        Scalar.Advance(_work.Move, Proposal.Position, -1, _work.Model.Centre);
        Scalar.Copy(Proposal.Position, _work.Model.Centre);
        if (!_goingBack)
        {
            _work.Trust?.Expect(_work.Move, CurvedTuning.CentralGain * _work.Path.Weight);
        }
    }

    // Half the move, and failing that, none.
    public override void Refused(Limit limit)
    {
        Scalar.Scale(_work.Move, _refused ? 0 : 0.5f, _work.Move);
        _refused = true;
        TakeBatch();
    }

    // One round, numbered as in docs/theory/curved.md.
    protected override bool Step()
    {
        _stage = _stage switch
        {
            // 1. Fit a quadratic to each sensor, known limit and the cost.
            Stage.CompleteModel => Then(_update.Begin(), Stage.ExpandCost),
            Stage.ExpandCost => Then(_work.Cost.Begin(), Stage.RecordCost),

            // 2. Judge the last move by the measured cost, and take it back if it did harm.
            Stage.RecordCost => RecordCost(),
            Stage.JudgeMove => JudgeMove(),

            // 3. Minimise the cost plus η times the barrier, and cut η while that promises little and the fit is sure.
            Stage.WeighTakingBack => WeighTakingBack(),

            // 4. If a way that the plant may need is closing, take it now: a coarse input's single step, or a drifting plant's restoration step.
            Stage.KeepFeasible => KeepFeasible(),
            Stage.WeighLevels => _levels!.Choose(_work.Move) ? Probe() : Stage.Aim,
            Stage.WeighRestoration => _reserves!.CallsFor(_work.LineSearch.Share) ? TakeBatch() : Stage.Aim,

            // 5. Aim a step or a probe, and cut it to the longest that passes. If too little of a step does, probe where that helps most.
            Stage.Aim => Aim(),
            Stage.WeighStep => WeighStep(),

            // A probe, like a step, must go where the cost is defined.
            Stage.CheckProbe => Then(_work.Cost.BeginSample(_work.Move), Stage.WeighProbe),
            Stage.WeighProbe => _work.Cost.SampleFailed ? HalveProbe() : TakeBatch(),
            Stage.WeighTermination => WeighTermination(),
            Stage.Backtrack => Backtrack(),

            // 6. Size the batch, and the rest before it.
            _ => TakeBatch(),
        };
        return _stage == Stage.Proposed;
    }

    private Stage Then(Job job, Stage next)
    {
        Await(job);
        return next;
    }

    private Stage RecordCost()
    {
        if (_work.Cost.Failed)
        {
            Proposal.Go(Target.Stay, MoveKind.Step, 0, Status.ModelFailed);
            return Stage.Proposed;
        }

        return _work.History == null ? JudgeMove() : Then(_work.History.Begin(_work.Path.Weight), Stage.JudgeMove);
    }

    private Stage JudgeMove()
    {
        RunProgress progress = _work.Progress;
        progress.Rounds++;
        progress.Improvement = _work.History == null ? progress.Improvement + _work.Cost.Gain : _work.History.Gain;
        if (_work.History == null)
        {
            _work.Best?.Note(
                _work.Model.Centre,
                -progress.Improvement,
                CurvedTuning.PollShare * Scalar.Abs(progress.Improvement) + _work.Cost.Noise
            );
        }

        bool rejected = _work.Trust != null && _work.Trust.Rejects(_work.History!);
        BoundMoves();
        _work.Path.Poll?.Judge(_work.Trust!.Surprise);
        _reserves?.Update();
        if (MustEnd || !(rejected || (progress.NearlyOutOfBudget && _work.Best is { Regret: > 0 })))
        {
            return SetWeight();
        }

        // The best position may be several moves away, so the way there begins before the budget is spent.
        if (rejected)
        {
            Scalar.Scale(_work.Move, -1, _work.Trust!.Move);
        }
        else
        {
            Scalar.Advance(_work.Move, _work.Best!.Position, -1, _work.Model.Centre);
        }

        return Then(_work.LineSearch.Begin(_work.Move), Stage.WeighTakingBack);
    }

    // A cost that is not fitted is trusted over the whole ranges.
    private void BoundMoves()
    {
        _work.Trust?.Bound();
        for (int j = 0; _work.Trust == null && j < _work.Plant.Inputs; j++)
        {
            _work.Model.Allow(j, 1);
        }
    }

    private Stage WeighTakingBack()
    {
        _goingBack = _work.LineSearch.Share != 0;
        return _goingBack ? TakeBatch() : SetWeight();
    }

    private Stage SetWeight() => Then(_work.Path.Begin(MustEnd), MustEnd ? Stage.Aim : Stage.KeepFeasible);

    private Stage KeepFeasible()
    {
        if (_reserves != null)
        {
            return RestorationStep.Aim(_work.Plant, _work.Model, _work.Move)
                ? Then(_work.LineSearch.Begin(_work.Move), Stage.WeighRestoration)
                : Stage.Aim;
        }

        if (!Exploring && _stall.Count(_work.Progress, _work.Plant.Inputs, _work.Path.Proved))
        {
            _work.Path.NoteStall();
        }

        return _levels == null || _work.Path.Action == RoundAction.End || TooLateToProbe
            ? Stage.Aim
            : Then(_levels.Begin(), Stage.WeighLevels);
    }

    private Stage Aim()
    {
        CentralPath path = _work.Path;
        float[] move = _work.Move;
        if (_reserves is { HoldsStart: true } && !MustEnd && !_update.Blocked)
        {
            _reserves.AimAtStart(move);
            return Then(_work.LineSearch.Begin(move), Stage.TakeBatch);
        }

        // The first few steps on a cost that seems flat go by whatever slope the noise leaves.
        if (Exploring && !MustEnd && (path.Action == RoundAction.End || 2 * (_work.Plant.Inputs + 1) < _work.Progress.Rounds))
        {
            path.Reopen();
            _exploration!.Aim(move);
            return Probe();
        }

        switch (_reserves != null && _update.Blocked && !MustEnd ? RoundAction.Step : path.Action)
        {
            case RoundAction.Step:
                return Then(_work.Step.Begin(), Stage.WeighStep);
            case RoundAction.End:
            case RoundAction.Poll or RoundAction.Probe or RoundAction.Proof when TooLateToProbe:
                return Then(_termination.Begin(!MustEnd && !TooLateToProbe), Stage.WeighTermination);
            case RoundAction.Nothing:
                Proposal.Go(Target.Stay, MoveKind.Step);
                return Stage.Proposed;
            case RoundAction.Rest:
                Scalar.Clear(move);
                return TakeBatch();
            case RoundAction.Poll:
                path.Poll!.Aim(move);
                return Probe();
            default:
                path.Error.AimProbe(path.Action == RoundAction.Proof, move);
                return Probe();
        }
    }

    private Stage WeighStep()
    {
        _work.Path.NoteAim(_work.Step.AimGain);
        if (_work.Step.DeniedBy < 0)
        {
            return TakeBatch();
        }

        _work.Progress.Refusals++;
        _work.Progress.Blocking = _work.Plant.Nearer(_work.Step.DeniedBy, _work.Model.Value(_work.Step.DeniedBy));
        return Then(_probes.Begin(), Stage.CheckProbe);
    }

    private Stage Probe() => Then(_work.LineSearch.Begin(_work.Move), Stage.CheckProbe);

    // Rounding can restore a coarse input's halved step, so the halvings are counted too.
    private Stage HalveProbe()
    {
        bool tooShort =
            MostProbeHalvings < ++_probeHalvings
            || Scalar.Largest(_work.Move, _work.Plant.Inputs) < CurvedTuning.ShortestMove;
        Scalar.Scale(_work.Move, tooShort ? 0 : 0.5f, _work.Move);
        return tooShort ? TakeBatch() : Probe();
    }

    private Stage WeighTermination()
    {
        _outcome = _termination.Outcome;
        _goingBack = _termination.GoesBack;
        return _termination.Backtracks ? Stage.Backtrack : TakeBatch();
    }

    // A waypoint a round, with no readings. The run ends at the last.
    private Stage Backtrack()
    {
        Proposal.Go(Target.Waypoint, MoveKind.Step, 0, 1 < _work.Progress.MovesToBest ? Status.Running : _outcome);
        return Stage.Proposed;
    }

    // A move that lowers the cost is a step, whatever called for it.
    private Stage TakeBatch()
    {
        float[] move = _work.Move;
        float readings = _outcome == Status.Running ? _work.Batches.For(move) : 0;
        MoveKind kind = _outcome != Status.Running || _goingBack || _work.Cost.Change(move) < 0 ? MoveKind.Step : MoveKind.Probe;
        Scalar.Advance(Proposal.Position, _work.Model.Centre, 1, move);
        Proposal.Go(Scalar.Largest(move, _work.Plant.Inputs) == 0 ? Target.Stay : Target.Position, kind, readings, _outcome);
        Proposal.LeavesBest = _work.Best != null && _work.Best.IsAt(_work.Model.Centre);
        Proposal.Rest = _rests == null ? 0 : _rests.For(move, Proposal.Position, _work.Path.Weight);
        return Stage.Proposed;
    }
}
