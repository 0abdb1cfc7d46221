namespace ReliableFW.Nano;

/// <summary>Aims a step that the curvatures allow, cuts it to what passes, and checks it against the cost's true slope at its end.</summary>
internal sealed class LocalStep : Job
{
    /// <summary>What the step would gain if it were not cut, in units of η.</summary>
    public float AimGain;

    /// <summary>The channel whose bound cut the step last, or -1.</summary>
    public int CutBy;

    /// <summary>The sensor whose uncertain slopes cut the step too short to take, or -1 if it should be taken.</summary>
    public int DeniedBy;

    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly BarrierDescent _descent;
    private readonly SafeReach _reach;
    private readonly BarrierPoint _aim;
    private BarrierPoint _target = null!;
    private float[] _move = null!;
    private Stage _stage;
    private float _weight;
    private float _idealShare;

    // In the objective's unit, for the step as it now stands.
    private float _promised;
    private int _halvings;

    public LocalStep(PlantSpec plant, LocalModel model, CostExpansion cost, BarrierDescent descent, SafeReach reach)
    {
        _plant = plant;
        _model = model;
        _cost = cost;
        _descent = descent;
        _reach = reach;
        _aim = new BarrierPoint(plant, damped: true);
    }

    private enum Stage
    {
        Aim,
        Round,
        CutToBounds,
        Appraise,
        CheckBarrier,
        CheckCost,
        Done,
    }

    /// <summary>The cost was worse than its quadratic, or undefined, at the last step's first length.</summary>
    public bool CutByCost { get; private set; }

    /// <param name="weight">η.</param>
    /// <param name="target">The model's best move.</param>
    /// <param name="move">Gets the step that passes, which may be none.</param>
    public Job Begin(float weight, BarrierPoint target, float[] move)
    {
        _move = move;
        _weight = weight;
        _target = target;
        _halvings = 0;
        CutByCost = false;
        target.CopyTo(_aim);
        _stage = Stage.Aim;
        return Begun();
    }

    /// <summary>Writes the step that would pass if the limits' slopes were known.</summary>
    public void CopyIdeal(float[] move) => Scalar.Scale(move, _idealShare, _aim.Move);

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Aim => Aim(),
            Stage.Round => Round(),
            Stage.CutToBounds => CutToBounds(),
            Stage.Appraise => Appraise(),
            Stage.CheckBarrier => CheckBarrier(),
            _ => CheckCost(),
        };
        return _stage == Stage.Done;
    }

    // The best move may be longer than the curvatures allow. As in Levenberg and Marquardt's method, it is then aimed again with
    // the damping that would shorten it enough. That turns it toward the inputs that bend least, and away from the limits.
    private Stage Aim()
    {
        float share = IdealShare(),
            bends = 0;
        for (int i = 0; i < _plant.Channels; i++)
        {
            bends += _model.IsLimited(i) ? _plant.Bend(i, _aim.Move) / _model.Slack(i, 0) : 0;
        }

        if (share == 1 || bends < Scalar.Tiny)
        {
            return CutToBounds();
        }

        // At most, each slack pays for the whole of its declared bend.
        float damping = 2 * Scalar.Clamp(_target.Gain(_weight) * (1 / share - 1) / bends, 0, 1);
        _aim.Undamp();
        for (int i = 0; i < _plant.Channels; i++)
        {
            for (int j = 0; _model.IsLimited(i) && j < _plant.Inputs; j++)
            {
                _aim.Damp(j, damping * _plant.Curvature(i, j) / _model.Slack(i, 0));
            }
        }

        Await(_descent.Begin(_aim, _weight));
        return Stage.Round;
    }

    private Stage Round()
    {
        Await(_descent.BeginRounding());
        return Stage.CutToBounds;
    }

    private Stage CutToBounds()
    {
        // A shorter aim may have been rounded to nothing.
        if (Scalar.Largest(_aim.Move, _plant.Inputs) == 0)
        {
            _target.CopyTo(_aim);
        }

        _idealShare = IdealShare();
        AimGain = -_aim.Cost / _weight - _aim.Barrier;
        Scalar.Copy(_aim.Move, _move);
        Await(_reach.Begin(_move));
        return Stage.Appraise;
    }

    // The share t at which slack = rate·t + ‖move‖c²·t², for the first limit that it reaches.
    private float IdealShare()
    {
        float share = 1;
        for (int i = 0; i < _plant.Channels; i++)
        {
            float rate = _model.Rate(i, _aim.Move),
                bend = _plant.Bend(i, _aim.Move),
                slack = _model.SlacksAbove[i];
            for (int side = 0; side < 2; side++, rate = -rate, slack = _model.SlacksBelow[i])
            {
                if (slack != 0 && slack < (rate + bend * share) * share)
                {
                    float r = rate / slack;
                    share = Scalar.Clamp(2 / Scalar.Max(r + Scalar.Sqrt(r * r + 4 * bend / slack), Scalar.Tiny), Scalar.Tiny, share);
                }
            }
        }

        return share;
    }

    private Stage Appraise()
    {
        bool denied = _halvings == 0 && _reach.Share < LocalTuning.AcceptedShare * _idealShare && _reach.CutBy < _plant.Sensors;
        CutBy = _halvings == 0 ? _reach.CutBy : CutBy;
        DeniedBy = denied ? _reach.CutBy : _halvings == 0 ? -1 : DeniedBy;
        if (_reach.Share == 0)
        {
            // What passed of a step may gain nothing once it is put on the inputs' levels.
            DeniedBy = _plant.HasCoarseInput && CutBy < _plant.Sensors ? CutBy : DeniedBy;
            return Stage.Done;
        }

        Await(_descent.BeginStraight(_move));
        return Stage.CheckBarrier;
    }

    // The straight way to the aim may graze a limit that the descent went round.
    private Stage CheckBarrier()
    {
        _promised = _weight * _descent.StraightGain(_weight);
        if (_promised <= 0)
        {
            return Halve();
        }

        Await(_cost.BeginSample(_move));
        return Stage.CheckCost;
    }

    // A cost that is undefined at the end, or far worse than its quadratic, gets a shorter step.
    private Stage CheckCost()
    {
        int inputs = _plant.Inputs;
        float turn = Scalar.Dot(_cost.Sampled, _move, inputs) - Scalar.Dot(_cost.Drawn, _move, inputs),
            change = Scalar.Dot(_cost.Gradient, _move, inputs) + turn / 2;
        if (!_cost.SampleFailed && change - _cost.Change(_move) <= LocalTuning.LostGain * _promised)
        {
            return Stage.Done;
        }

        CutByCost = true;
        return Halve();
    }

    private Stage Halve()
    {
        Scalar.Scale(_move, ++_halvings <= LocalTuning.CostHalvings ? 0.5f : 0, _move);
        Await(_reach.Begin(_move));
        return Stage.Appraise;
    }
}
