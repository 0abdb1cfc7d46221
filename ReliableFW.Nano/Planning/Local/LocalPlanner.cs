namespace ReliableFW.Nano;

/// <summary>
/// The default method on curved plants, measured costs and known limits. Steps straight to a curved limit jam against it,
/// so this keeps slack in hand by a barrier, and gives it up only as fast as the optimum is found.
/// </summary>
internal sealed class LocalPlanner : Planner
{
    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly LocalModel _model;
    private readonly QuadraticFit _fit;
    private readonly ModelUpdate _update;
    private readonly CostExpansion _cost;
    private readonly CentralPath _path;
    private readonly SafeReach _reach;
    private readonly LocalStep _step;
    private readonly ProbeChoice _probes;
    private readonly BatchSize _batches;
    private readonly Headway _headway;
    private readonly LocalEnding _ending;

    // Null if the plant drifts, since an old cost then says nothing.
    private readonly Incumbent? _best;

    // Each is null unless the plant has what it is for: a fitted cost, coarse inputs, drift or a lag.
    private readonly CostRecord? _record;
    private readonly TrustRegion? _trust;
    private readonly Exploration? _exploration;
    private readonly OpenLevels? _levels;
    private readonly Reserves? _reserves;
    private readonly RestChoice? _rests;

    // From the centre to where the round proposes to go.
    private readonly float[] _move;
    private Stage _stage;
    private Status _outcome;
    private bool _refused;
    private bool _goingBack;

    public LocalPlanner(
        Settings settings,
        PlantSpec plant,
        RunProgress progress,
        IObjective objective,
        LocalBounds bounds,
        LocalModel model,
        Tempo? tempo,
        Proposal proposal
    )
        : base(proposal)
    {
        _plant = plant;
        _progress = progress;
        _model = model;
        SamplePool pool = new(plant, progress, bounds.Sensors.Stations, model, tempo);
        _fit = new QuadraticFit(plant, model, objective as IMeasuredObjective, pool);
        _update = new ModelUpdate(plant, bounds, model);
        _cost = new CostExpansion(settings, plant, progress, objective, model);
        _best = plant.Drifts ? null : new Incumbent(plant.Inputs);
        _record = _fit.FitsCost ? new CostRecord(plant, progress, pool, _cost, _best, tempo, settings.Maximize) : null;
        _exploration = _fit.FitsCost ? new Exploration(plant, model) : null;
        _trust = _fit.FitsCost ? new TrustRegion(plant, model, _cost, _fit) : null;
        BarrierDescent descent = new(plant, model, _cost);
        _path = new CentralPath(plant, progress, model, _cost, _fit, descent, _trust);
        _reach = new SafeReach(plant, bounds, model);
        _step = new LocalStep(plant, model, _cost, descent, _reach);
        _batches = new BatchSize(settings, plant, progress, bounds.Sensors, model, _cost, _path, tempo);
        _probes = new ProbeChoice(plant, bounds.Sensors, model, descent, _reach, _batches);
        _headway = new Headway(plant.Inputs);
        LookAround look = new(plant, model, _cost, _fit, settings.Seed);
        _ending = new LocalEnding(plant, progress, model, _cost, _path, _step, _reach, _record, _best, look);
        _levels = plant.HasCoarseInput && plant.Sensors != 0 ? new OpenLevels(plant, bounds.Sensors, model) : null;
        _reserves = tempo == null ? null : new Reserves(plant, model, bounds.Sensors.Stations, tempo);
        _rests = plant.Lags ? new RestChoice(plant, bounds.Transient!, model, _cost) : null;
        _move = new float[plant.Inputs + 1];
    }

    private enum Stage
    {
        CompleteModel,
        ExpandCost,
        RecordCost,
        JudgeMove,
        WeighTakingBack,
        KeepWaysOpen,
        WeighLevels,
        WeighWayOut,
        Aim,
        WeighStep,
        CheckProbe,
        WeighProbe,
        WeighEnding,
        TakeBatch,
        Proposed,
    }

    private bool Exploring => _record is { Flat: true } && !_exploration!.Over;

    // A probe loses on the cost, and too little of the budget is left to use what it shows.
    private bool TooLateToProbe => _record != null && !_plant.Drifts && _progress.NearlyOutOfBudget;

    // The run must end, whatever is left to gain.
    private bool MustEnd =>
        _progress.OutOfBudget
        || _progress.OutOfWaypoints
        || _headway.Stalled
        || (!_plant.Drifts && _record is { Flat: true } && !Exploring);

    public override void Restart()
    {
        _fit.Restart();
        _cost.Restart();
        _path.Restart();
        _headway.Restart();
        _ending.Restart();
        _best?.Restart(_plant);
        _record?.Restart();
        _trust?.Restart();
        _exploration?.Restart();
        _levels?.Restart();
        _reserves?.Restart();
    }

    public override Job BeginRound()
    {
        _refused = _goingBack = false;
        _outcome = Status.Running;
        _stage = Then(_fit.Begin(), Stage.CompleteModel);
        return this;
    }

    public override void Approved()
    {
        if (Proposal.Target != Target.Position)
        {
            return;
        }

        _plant.Snap(Proposal.Position, Proposal.Position);
        Scalar.Advance(_move, Proposal.Position, -1, _model.Centre);
        Scalar.Copy(Proposal.Position, _model.Centre);
        if (!_goingBack)
        {
            _trust?.Expect(_move, LocalTuning.CentralGain * _path.Weight);
        }
    }

    // Half the move, and failing that, none.
    public override void Refused(Limit limit)
    {
        Scalar.Scale(_move, _refused ? 0 : 0.5f, _move);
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
            Stage.ExpandCost => Then(_cost.Begin(), Stage.RecordCost),

            // 2. Judge the last move by the measured cost, and take it back if it did harm.
            Stage.RecordCost => RecordCost(),
            Stage.JudgeMove => JudgeMove(),

            // 3. Minimise the cost plus η times the barrier, and cut η while that promises little and nothing is in doubt.
            Stage.WeighTakingBack => WeighTakingBack(),

            // 4. If a way that the plant may need is closing, take it now: a coarse input's single step, or the way out of a drift.
            Stage.KeepWaysOpen => KeepWaysOpen(),
            Stage.WeighLevels => _levels!.Choose(_move) ? Probe() : Stage.Aim,
            Stage.WeighWayOut => _reserves!.CallsFor(_reach.Share) ? TakeBatch() : Stage.Aim,

            // 5. Aim a step or a probe, and cut it to the longest that passes. If too little of a step does, probe where that helps most.
            Stage.Aim => Aim(),
            Stage.WeighStep => WeighStep(),

            // A probe, like a step, must go where the cost is defined.
            Stage.CheckProbe => Then(_cost.BeginSample(_move), Stage.WeighProbe),
            Stage.WeighProbe => _cost.SampleFailed ? HalveProbe() : TakeBatch(),
            Stage.WeighEnding => WeighEnding(),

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
        if (_cost.Failed)
        {
            Proposal.Go(Target.Stay, MoveKind.Step, 0, Status.ModelFailed);
            return Stage.Proposed;
        }

        return _record == null ? JudgeMove() : Then(_record.Begin(_path.Weight), Stage.JudgeMove);
    }

    private Stage JudgeMove()
    {
        _progress.Rounds++;
        _progress.Improvement = _record == null ? _progress.Improvement + _cost.Gain : _record.Gain;
        if (_record == null)
        {
            _best?.Note(_model.Centre, -_progress.Improvement, LocalTuning.PollShare * Scalar.Abs(_progress.Improvement) + _cost.Noise);
        }

        bool rejected = _trust != null && _trust.Rejects(_record!);
        BoundMoves();
        _path.Poll?.Judge(_trust!.Surprise);
        _reserves?.Update();
        if (MustEnd || !(rejected || (_progress.NearlyOutOfBudget && _best is { Regret: > 0 })))
        {
            return SetWeight();
        }

        // The best position may be several moves away, so the way there begins before the budget is spent.
        if (rejected)
        {
            Scalar.Scale(_move, -1, _trust!.Move);
        }
        else
        {
            Scalar.Advance(_move, _best!.Position, -1, _model.Centre);
        }

        return Then(_reach.Begin(_move), Stage.WeighTakingBack);
    }

    // A cost that is not fitted is trusted over the whole ranges.
    private void BoundMoves()
    {
        _trust?.Bound();
        for (int j = 0; _trust == null && j < _plant.Inputs; j++)
        {
            _model.Allow(j, 1);
        }
    }

    private Stage WeighTakingBack()
    {
        _goingBack = _reach.Share != 0;
        return _goingBack ? TakeBatch() : SetWeight();
    }

    private Stage SetWeight() => Then(_path.Begin(MustEnd), MustEnd ? Stage.Aim : Stage.KeepWaysOpen);

    private Stage KeepWaysOpen()
    {
        if (_reserves != null)
        {
            return WayOut.Aim(_plant, _model, _move) ? Then(_reach.Begin(_move), Stage.WeighWayOut) : Stage.Aim;
        }

        if (!Exploring && _headway.Count(_progress, _path.Proved))
        {
            _path.NoteStall();
        }

        return _levels == null || _path.Need == Need.End || TooLateToProbe ? Stage.Aim : Then(_levels.Begin(), Stage.WeighLevels);
    }

    private Stage Aim()
    {
        if (_reserves is { HoldsStart: true } && !MustEnd && !_update.Blocked)
        {
            _reserves.AimAtStart(_move);
            return Then(_reach.Begin(_move), Stage.TakeBatch);
        }

        // The first few steps on a cost that seems flat go by whatever slope the noise leaves.
        if (Exploring && !MustEnd && (_path.Need == Need.End || 2 * (_plant.Inputs + 1) < _progress.Rounds))
        {
            _path.Reopen();
            _exploration!.Aim(_move);
            return Probe();
        }

        switch (_reserves != null && _update.Blocked && !MustEnd ? Need.Step : _path.Need)
        {
            case Need.Step:
                return Then(_step.Begin(_path.Weight, _path.Target, _move), Stage.WeighStep);
            case Need.End:
            case Need.Poll or Need.Probe or Need.Proof when TooLateToProbe:
                return Then(_ending.Begin(!MustEnd && !TooLateToProbe, _move), Stage.WeighEnding);
            case Need.Nothing:
                Proposal.Go(Target.Stay, MoveKind.Step);
                return Stage.Proposed;
            case Need.Rest:
                Scalar.Clear(_move);
                return TakeBatch();
            case Need.Poll:
                _path.Poll!.Aim(_move);
                return Probe();
            default:
                _path.Error.AimProbe(_path.Need == Need.Proof, _move);
                return Probe();
        }
    }

    private Stage WeighStep()
    {
        _path.NoteAim(_step.AimGain);
        if (_step.DeniedBy < 0)
        {
            return TakeBatch();
        }

        _progress.Refusals++;
        _progress.Blocking = _plant.Nearer(_step.DeniedBy, _model.Value(_step.DeniedBy));
        return Then(_probes.Begin(_step, _path.Weight, _move), Stage.CheckProbe);
    }

    private Stage Probe() => Then(_reach.Begin(_move), Stage.CheckProbe);

    private Stage HalveProbe()
    {
        bool tooShort = Scalar.Largest(_move, _plant.Inputs) < LocalTuning.ShortestMove;
        Scalar.Scale(_move, tooShort ? 0 : 0.5f, _move);
        return tooShort ? TakeBatch() : Probe();
    }

    private Stage WeighEnding()
    {
        _outcome = _ending.Outcome;
        _goingBack = _ending.GoesBack;
        return TakeBatch();
    }

    // A move that lowers the cost is a step, whatever called for it.
    private Stage TakeBatch()
    {
        float readings = _outcome == Status.Running ? _batches.For(_move) : 0;
        MoveKind kind = _outcome != Status.Running || _goingBack || _cost.Change(_move) < 0 ? MoveKind.Step : MoveKind.Probe;
        Scalar.Advance(Proposal.Position, _model.Centre, 1, _move);
        Proposal.Go(Scalar.Largest(_move, _plant.Inputs) == 0 ? Target.Stay : Target.Position, kind, readings, _outcome);
        Proposal.Rest = _rests == null ? 0 : _rests.For(_move, Proposal.Position, _path.Weight);
        return Stage.Proposed;
    }
}
