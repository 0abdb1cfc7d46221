namespace ReliableFW.Nano;

/// <summary>Aims a step that the curvatures allow, cuts it to what passes, and checks it against the cost's true slope at its end.</summary>
internal sealed class CurvedStep : CompositeJob
{
    /// <summary>What the step would gain if it were not cut, in units of η.</summary>
    public float AimGain;

    /// <summary>The channel whose bound cut the step last, or -1.</summary>
    public int CutBy;

    /// <summary>The sensor whose uncertain slopes cut the step too short to take, or -1 if it should be taken.</summary>
    public int DeniedBy;

    /// <summary>The cost was worse than its quadratic, or undefined, at the last step's first length.</summary>
    public bool CutByCost;

    private readonly Workspace _work;
    private readonly BarrierPoint _aim;
    private Stage _stage;
    private float _idealShare;

    // In the objective's unit, for the step as it now stands.
    private float _promised;
    private int _halvings;

    public CurvedStep(Workspace work)
    {
        _work = work;
        _aim = new BarrierPoint(work.Plant, damped: true);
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

    /// <summary>Writes the round's move: the step toward the path's target that passes, which may be none.</summary>
    public Job Begin()
    {
        _halvings = 0;
        CutByCost = false;
        _work.Path.Target.CopyTo(_aim);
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
        PlantSpec plant = _work.Plant;
        LocalModel model = _work.Model;
        float share = IdealShare(),
            bends = 0;
        for (int i = 0; i < plant.Channels; i++)
        {
            bends += model.IsLimited(i) ? plant.Bend(i, _aim.Move) / model.Slack(i, 0) : 0;
        }

        if (share == 1 || bends < Scalar.Tiny)
        {
            return CutToBounds();
        }

        // At most, each slack pays for the whole of its declared bend.
        float damping = 2 * Scalar.Clamp(_work.Path.Target.Gain(_work.Path.Weight) * (1 / share - 1) / bends, 0, 1);
        _aim.Undamp();
        for (int i = 0; i < plant.Channels; i++)
        {
            for (int j = 0; model.IsLimited(i) && j < plant.Inputs; j++)
            {
                _aim.Damp(j, damping * plant.Curvature(i, j) / model.Slack(i, 0));
            }
        }

        Await(_work.Descent.Begin(_aim, _work.Path.Weight));
        return Stage.Round;
    }

    private Stage Round()
    {
        Await(_work.Descent.BeginRounding());
        return Stage.CutToBounds;
    }

    private Stage CutToBounds()
    {
        // A shorter aim may have been rounded to nothing.
        if (Scalar.Largest(_aim.Move, _work.Plant.Inputs) == 0)
        {
            _work.Path.Target.CopyTo(_aim);
        }

        _idealShare = IdealShare();
        AimGain = -_aim.Cost / _work.Path.Weight - _aim.Barrier;
        Scalar.Copy(_aim.Move, _work.Move);
        Await(_work.LineSearch.Begin(_work.Move));
        return Stage.Appraise;
    }

    // The share t at which slack = rate·t + ‖move‖c²·t², for the first limit that it reaches.
    private float IdealShare()
    {
        float share = 1;
        for (int i = 0; i < _work.Plant.Channels; i++)
        {
            float rate = _work.Model.Rate(i, _aim.Move),
                bend = _work.Plant.Bend(i, _aim.Move),
                slack = _work.Model.SlacksAbove[i];
            for (int side = 0; side < 2; side++, rate = -rate, slack = _work.Model.SlacksBelow[i])
            {
                if (slack != 0 && slack < (rate + bend * share) * share)
                {
                    float r = rate / slack;
                    share = Scalar.Clamp(
                        2 / Scalar.Max(r + Scalar.Sqrt(r * r + 4 * bend / slack), Scalar.Tiny),
                        Scalar.Tiny,
                        share
                    );
                }
            }
        }

        return share;
    }

    private Stage Appraise()
    {
        SafeLineSearch search = _work.LineSearch;
        bool denied =
            _halvings == 0 && search.Share < CurvedTuning.AcceptedShare * _idealShare && search.CutBy < _work.Plant.Sensors;
        CutBy = _halvings == 0 ? search.CutBy : CutBy;
        DeniedBy =
            denied ? search.CutBy
            : _halvings == 0 ? -1
            : DeniedBy;
        if (search.Share == 0)
        {
            // What passed of a step may gain nothing once it is put on the inputs' levels.
            DeniedBy = _work.Plant.HasCoarseInput && CutBy < _work.Plant.Sensors ? CutBy : DeniedBy;
            return Stage.Done;
        }

        Await(_work.Descent.BeginStraight(_work.Move));
        return Stage.CheckBarrier;
    }

    // The straight way to the aim may graze a limit that the descent went round. A leg may lose what the later ones win back.
    private Stage CheckBarrier()
    {
        float gain = _work.Descent.StraightGain(_work.Path.Weight);
        _promised = _work.Path.Weight * (_work.LineSearch.IsLeg && gain < 0 ? AimGain : gain);
        if (_promised <= 0)
        {
            return Halve();
        }

        Await(_work.Cost.BeginSample(_work.Move));
        return Stage.CheckCost;
    }

    // A cost that is undefined at the end, or far worse than its quadratic, gets a shorter step.
    private Stage CheckCost()
    {
        CostExpansion cost = _work.Cost;
        float[] move = _work.Move;
        int inputs = _work.Plant.Inputs;
        float turn = Scalar.Dot(cost.Sampled, move, inputs) - Scalar.Dot(cost.Drawn, move, inputs),
            change = Scalar.Dot(cost.Gradient, move, inputs) + turn / 2;
        if (!cost.SampleFailed && change - cost.Change(move) <= CurvedTuning.LostGain * _promised)
        {
            return Stage.Done;
        }

        CutByCost = true;
        return Halve();
    }

    private Stage Halve()
    {
        // Rounding to the levels can leave something even of no move, and that must not be halved for ever.
        if (CurvedTuning.CostHalvings < _halvings)
        {
            Scalar.Clear(_work.Move);
            return Stage.Done;
        }

        Scalar.Scale(_work.Move, ++_halvings <= CurvedTuning.CostHalvings ? 0.5f : 0, _work.Move);
        Await(_work.LineSearch.Begin(_work.Move));
        return Stage.Appraise;
    }
}
