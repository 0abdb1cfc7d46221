namespace ReliableFW.Nano;

/// <summary>Aims a step with some pessimism, cuts it to what passes, and checks it against the cost's true slope at its end.</summary>
internal sealed class LocalStep : Job
{
    /// <summary>The step that passes, which may be none.</summary>
    public readonly float[] Move;

    /// <summary>The step that would pass if the limits' slopes were known.</summary>
    public readonly float[] Ideal;

    /// <summary>The sensor whose uncertain slopes cut the step too short to take, or -1 if it should be taken.</summary>
    public int DeniedBy;

    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly BarrierDescent _descent;
    private readonly SafeReach _reach;
    private readonly BarrierPoint _aim;
    private readonly float[] _end;
    private readonly float[] _endSlopes;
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
        Move = new float[plant.Inputs + 1];
        Ideal = new float[plant.Inputs + 1];
        _aim = new BarrierPoint(plant);
        _end = new float[plant.Inputs + 1];
        _endSlopes = new float[plant.Inputs];
    }

    private enum Stage
    {
        CutToBounds,
        Appraise,
        CheckCost,
        Done,
    }

    /// <summary>The cost was worse than its quadratic, or undefined, at the last step's first length.</summary>
    public bool CutByCost => _halvings != 0;

    public Job Begin(float weight)
    {
        _weight = weight;
        _halvings = 0;
        _aim.Clear();
        _stage = Stage.CutToBounds;
        Await(_descent.Begin(_aim, weight, LocalTuning.Pessimism));
        return this;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.CutToBounds => CutToBounds(),
            Stage.Appraise => Appraise(),
            _ => CheckCost(),
        };
        return _stage == Stage.Done;
    }

    private Stage CutToBounds()
    {
        _idealShare = IdealShare();
        _promised = _weight * _aim.Gain(_weight);
        Scalar.Scale(Ideal, _idealShare, _aim.Move);
        Scalar.Copy(_aim.Move, Move);
        Await(_reach.Begin(Move));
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
                if (slack != 0 && slack < rate + bend)
                {
                    float r = rate / slack;
                    share = Scalar.Min(share, 2 / Scalar.Max(r + Scalar.Sqrt(r * r + 4 * bend / slack), 2));
                }
            }
        }

        return share;
    }

    private Stage Appraise()
    {
        bool denied = _halvings == 0 && _reach.Share < LocalTuning.AcceptedShare * _idealShare && _reach.CutBy < _plant.Sensors;
        DeniedBy = denied ? _reach.CutBy : -1;
        if (_reach.Share == 0)
        {
            return Stage.Done;
        }

        _promised *= _reach.Share;
        Scalar.Advance(_end, _model.Centre, 1, Move);
        Await(_cost.Slopes.Begin(_end, _endSlopes));
        return Stage.CheckCost;
    }

    // A cost that is undefined at the end, or far worse than its quadratic, gets a shorter step.
    private Stage CheckCost()
    {
        int inputs = _plant.Inputs;
        float turn = Scalar.Dot(_endSlopes, Move, inputs) - Scalar.Dot(_cost.Drawn, Move, inputs),
            change = Scalar.Dot(_cost.Gradient, Move, inputs) + turn / 2;
        if (!_cost.Slopes.Failed && change - _cost.Change(Move) <= LocalTuning.LostGain * _promised)
        {
            return Stage.Done;
        }

        Scalar.Scale(Move, ++_halvings <= LocalTuning.CostHalvings ? 0.5f : 0, Move);
        _promised /= 2;
        Await(_reach.Begin(Move));
        return Stage.Appraise;
    }
}
