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
    private readonly Tempo? _tempo;
    private readonly QuadraticFit _fit;
    private readonly ModelUpdate _update;
    private readonly CostExpansion _cost;
    private readonly CentralPath _path;
    private readonly SafeReach _reach;
    private readonly LocalStep _step;
    private readonly BatchSize _batches;
    private readonly RestChoice? _rests;
    private readonly ProbeChoice _probes;
    private readonly LookAround _look;
    private readonly ModelTrust _trust;
    private readonly Headway _headway;

    // From the centre to where the round proposes to go.
    private readonly float[] _move;
    private readonly float[] _otherWay;
    private readonly float[] _probeSlopes;
    private Stage _stage;
    private Status _outcome;
    private bool _refused;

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
        _tempo = tempo;
        _fit = new QuadraticFit(plant, bounds.Sensors.Stations, model, objective as IMeasuredObjective);
        _update = new ModelUpdate(plant, bounds, model);
        _cost = new CostExpansion(settings, plant, progress, objective, model);
        Ellipsoid ellipsoid = new(plant, model, _cost);
        BarrierDescent descent = new(plant, model, _cost, ellipsoid);
        _path = new CentralPath(plant, progress, model, _cost, _fit, ellipsoid, descent);
        _reach = new SafeReach(plant, bounds, model);
        _step = new LocalStep(plant, model, _cost, descent, _reach);
        _headway = new Headway(plant.Inputs);
        _batches = new BatchSize(settings, plant, progress, bounds.Sensors, model, _cost, _path, _headway, tempo);
        _rests = plant.Lags ? new RestChoice(plant, bounds.Transient!, model, _cost) : null;
        _probes = new ProbeChoice(plant, bounds.Sensors, model, ellipsoid, _reach, _batches);
        _look = new LookAround(plant, model, _cost, settings.Seed);
        _trust = new ModelTrust(plant, bounds.Sensors.Stations, model, _cost, objective is IMeasuredObjective);
        _move = new float[plant.Inputs + 1];
        _probeSlopes = new float[plant.Inputs];
        _otherWay = new float[plant.Inputs + 1];
    }

    private enum Stage
    {
        CompleteModel,
        ExpandCost,
        SetWeight,
        TryWayOut,
        WeighWayOut,
        Aim,
        WeighLook,
        WeighStep,
        CheckProbe,
        WeighProbe,
        TakeBatch,
        Proposed,
    }

    // One round, numbered as in docs/curved.md.
    protected override bool Step()
    {
        _stage = _stage switch
        {
            // 1. Fit a quadratic to each sensor, known limit and the cost.
            Stage.CompleteModel => Then(_update.Begin(), Stage.ExpandCost),
            Stage.ExpandCost => Then(_cost.Begin(), Stage.SetWeight),

            // 2. Minimise the cost plus η times the barrier, and cut η while that promises little and nothing is in doubt.
            Stage.SetWeight => SetWeight(),

            // With drift: if the way out from the near limits is closing, take it now.
            Stage.TryWayOut => WayOut.Aim(_plant, _model, _move) ? Then(_reach.Begin(_move), Stage.WeighWayOut) : Stage.Aim,
            Stage.WeighWayOut => WeighWayOut(),

            // 3. Aim a step, or a probe for the doubt, and cut it to the longest that passes.
            Stage.Aim => Aim(),

            // A run ends only if no move at random does better.
            Stage.WeighLook => WeighLook(),

            // 4. If too little of a step passes, probe where that helps most.
            Stage.WeighStep => WeighStep(),

            // A probe, like a step, must go where the cost is defined.
            Stage.CheckProbe => CheckProbe(),
            Stage.WeighProbe => _cost.Slopes.Failed ? HalveProbe() : TakeBatch(),

            // 5. Size the batch, and the rest before it.
            _ => TakeBatch(),
        };
        return _stage == Stage.Proposed;
    }

    private Stage Then(Job job, Stage next)
    {
        Await(job);
        return next;
    }

    private Stage SetWeight()
    {
        if (_cost.Failed)
        {
            Proposal.Go(Target.Stay, MoveKind.Step, 0, Status.ModelFailed);
            return Stage.Proposed;
        }

        _progress.Rounds++;
        _progress.Improvement += _cost.Gain;
        _outcome = Status.Running;
        return Then(_path.Begin(), _tempo == null || _progress.OutOfBudget ? Stage.Aim : Stage.TryWayOut);
    }

    private Stage WeighWayOut() =>
        0 < _reach.Share && (_reach.Share < LocalTuning.OpenShare || WayOut.IsUrgent(_plant, _model))
            ? Stage.TakeBatch
            : Stage.Aim;

    private Stage Aim()
    {
        if (_tempo == null)
        {
            _headway.Count(_progress);
        }

        _outcome = ReasonToEnd();
        if (_outcome == Status.Converged)
        {
            return Then(_look.Begin(_progress.Gap, _move), Stage.WeighLook);
        }

        if (_outcome != Status.Running || _path.Need == Need.Step || (_tempo != null && _update.Blocked))
        {
            return Then(_step.Begin(_path.Weight), Stage.WeighStep);
        }

        if (_path.Need == Need.Rest)
        {
            Scalar.Clear(_move);
            return Stage.TakeBatch;
        }

        if (_path.Need == Need.Nothing)
        {
            Proposal.Go(Target.Stay, MoveKind.Step);
            return Stage.Proposed;
        }

        AimProbe(LocalTuning.DoubtLength, _move);
        AimProbe(-LocalTuning.DoubtLength, _otherWay);
        if (Scalar.Dot(_move, _move, _plant.Inputs) < LocalTuning.CrampedProbe * Scalar.Dot(_otherWay, _otherWay, _plant.Inputs))
        {
            Scalar.Copy(_otherWay, _move);
        }

        return Then(_reach.Begin(_move), Stage.CheckProbe);
    }

    // The barrier begins again, since its weight was set by slopes that showed nothing.
    private Stage WeighLook()
    {
        if (!_look.Found || _progress.OutOfBudget)
        {
            return Then(_step.Begin(_path.Weight), Stage.WeighStep);
        }

        _outcome = Status.Running;
        _path.Reopen();
        return Then(_reach.Begin(_move), Stage.TakeBatch);
    }

    private Stage CheckProbe()
    {
        Scalar.Advance(Proposal.Position, _model.Centre, 1, _move);
        return Then(_cost.Slopes.Begin(Proposal.Position, _probeSlopes), Stage.WeighProbe);
    }

    private Stage HalveProbe()
    {
        float length = Scalar.Largest(_move, _plant.Inputs);
        Scalar.Scale(_move, length < LocalTuning.NarrowestTrust ? 0 : 0.5f, _move);
        return length == 0 ? TakeBatch() : Then(_reach.Begin(_move), Stage.CheckProbe);
    }

    private Stage WeighStep()
    {
        if (_step.DeniedBy < 0 || _outcome != Status.Running)
        {
            Scalar.Copy(_step.Move, _move);
            return Stage.TakeBatch;
        }

        _progress.Refusals++;
        _progress.Blocking = _plant.Nearer(_step.DeniedBy, _model.Value(_step.DeniedBy));
        return Then(_probes.Begin(_step, _path.Weight, _move), Stage.CheckProbe);
    }

    // A move that lowers the cost is a step, whatever called for it.
    private Stage TakeBatch()
    {
        float readings = _outcome == Status.Running ? _batches.For(_move) : 0;
        MoveKind kind = _outcome != Status.Running || _cost.Change(_move) < 0 ? MoveKind.Step : MoveKind.Probe;
        Scalar.Advance(Proposal.Position, _model.Centre, 1, _move);
        Proposal.Go(Scalar.Largest(_move, _plant.Inputs) == 0 ? Target.Stay : Target.Position, kind, readings, _outcome);
        Proposal.Rest = _rests == null ? 0 : _rests.For(_move, Proposal.Position, _path.Weight);
        return Stage.Proposed;
    }

    public override void Restart()
    {
        _fit.Restart();
        _cost.Restart();
        _path.Restart();
        _trust.Restart();
        _headway.Restart();
    }

    public override Job BeginRound()
    {
        _refused = false;
        _tempo?.CopyReserves(_model.Reserves!);
        _trust.Judge(_path.Weight);
        _stage = Then(_fit.Begin(), Stage.CompleteModel);
        return this;
    }

    public override void Approved()
    {
        if (Proposal.Target == Target.Position)
        {
            _plant.Snap(Proposal.Position, Proposal.Position);
            Scalar.Advance(_move, Proposal.Position, -1, _model.Centre);
            Scalar.Copy(Proposal.Position, _model.Centre);
            _trust.NoteMove(_move);
        }
    }

    // Half the move, and failing that, none.
    public override void Refused(Limit limit)
    {
        Scalar.Scale(_move, _refused ? 0 : 0.5f, _move);
        _refused = true;
        TakeBatch();
    }

    private void AimProbe(float radii, float[] move)
    {
        Scalar.Scale(move, LocalTuning.DoubtAdvance, _path.Target.Move);
        Scalar.Advance(move, move, Scalar.AreWithin(_path.DoubtAxis, Scalar.Huge) ? radii : 0, _path.DoubtAxis);
        _plant.KeepInRange(_model.Centre, move);
    }

    private Status ReasonToEnd()
    {
        if (_path.Need == Need.Accurate || (_path.Need == Need.Floor && _progress.Accuracy == 0))
        {
            return Status.Converged;
        }

        if (_path.Need == Need.Floor || _headway.Stalled)
        {
            bool heldByCost = _path.Need != Need.Floor && _step.CutByCost;
            return heldByCost ? Status.Stalled
                : SteadyErrorsAreDeclared() ? Status.ToleranceFloor
                : Status.PrecisionFloor;
        }

        return _progress.OutOfBudget ? Status.BudgetSpent : Status.Running;
    }

    // Tolerances, actuator steps and a ramp's corners, as against float32's own.
    private bool SteadyErrorsAreDeclared()
    {
        int blocking = _progress.Blocking.Sensor();
        bool declared = blocking >= 0 && _plant.Tolerance(blocking) != 0;
        for (int j = 0; j < _plant.Inputs; j++)
        {
            declared |= _plant.Input(j).Resolution != 0 || _plant.Input(j).Stray != 0;
        }

        return declared;
    }
}
