namespace ReliableFW.Nano;

/// <summary>What a round should do.</summary>
internal enum Need
{
    /// <summary>The model promises a gain.</summary>
    Step,

    /// <summary>It promises none, but its slopes are too uncertain to be believed.</summary>
    Probe,

    /// <summary>Neither; η has been cut as far as one round may.</summary>
    Nothing,

    /// <summary>A drifting plant is as near its optimum as is worth moving for. It should be read where it is.</summary>
    Rest,

    /// <summary>The accuracy is met.</summary>
    Accurate,

    /// <summary>Steady errors, or float32, cost more than anything that is left to win.</summary>
    Floor,
}

/// <summary>
/// Sets the barrier's weight η. A large η keeps slack in hand, and so room to move; a small one lets the plant near its
/// limits. η falls whenever the present position is as good as the barrier allows, as in an interior-point method.
/// </summary>
internal sealed class CentralPath : Job
{
    /// <summary>The model's best move at this η.</summary>
    public readonly BarrierPoint Target;

    /// <summary>For <see cref="Need.Probe"/>: the ellipsoid's least known axis, pointing downhill.</summary>
    public readonly float[] DoubtAxis;

    public Need Need;

    /// <summary>η, in the objective's unit.</summary>
    public float Weight;

    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly QuadraticFit _fit;
    private readonly Ellipsoid _ellipsoid;
    private readonly BarrierDescent _descent;
    private readonly float[] _axis;
    private Stage _stage;
    private float _firstWeight;
    private float _gainThatCounts;
    private int _cuts;
    private int _doubtProbes;

    // What the barrier costs the objective, and what steady errors do.
    private float _barrierPrice;
    private float _floorPrice;

    // The least η that drift allows, and the rounds at rest since the last probe.
    private float _driftPrice;
    private int _rests;

    // In units of η: the standard deviation of one reading of all that is priced; the gain that the slopes' errors could hide;
    // and the most of that along one axis.
    private float _noise;
    private float _doubt;
    private float _mostDoubt;
    private int _nextAxis;

    public CentralPath(
        PlantSpec plant,
        RunProgress progress,
        LocalModel model,
        CostExpansion cost,
        QuadraticFit fit,
        Ellipsoid ellipsoid,
        BarrierDescent descent
    )
    {
        _plant = plant;
        _progress = progress;
        _model = model;
        _cost = cost;
        _fit = fit;
        _ellipsoid = ellipsoid;
        _descent = descent;
        Target = new BarrierPoint(plant);
        DoubtAxis = new float[plant.Inputs + 1];
        _axis = new float[plant.Inputs + 1];
    }

    private enum Stage
    {
        Appraise,
        WeighDoubt,
        Decide,
        Done,
    }

    private bool AtFloor => _progress.Gap - _floorPrice < LocalTuning.FloorShare * _floorPrice;

    public void Restart()
    {
        Weight = _firstWeight = _doubtProbes = _rests = 0;
        Scalar.Clear(_model.Prices);
    }

    /// <summary>Has the next round choose η afresh.</summary>
    public void Reopen() => _firstWeight = 0;

    public Job Begin()
    {
        // The cost's scale is taken from here, so that a huge cost at the start loosens neither η's floor nor the accuracy.
        float slope = Scalar.Largest(_cost.Gradient, _plant.Inputs) * Scalar.Sqrt(_plant.Inputs),
            bend = Scalar.Largest(_cost.Hessian, _cost.Hessian.Length),
            way = Scalar.Largest(_model.Centre, _plant.Inputs);
        _gainThatCounts = Scalar.Min(_progress.Improvement, Tuning.MostGain * (slope + bend * way) * way);
        if (_firstWeight == 0)
        {
            Weight = Scalar.Max(LocalTuning.FirstWeight * Scalar.Max(slope, LocalTuning.DifferenceStep * bend), Scalar.Tiny);
            _firstWeight = Weight;
        }

        _firstWeight = Scalar.Clamp(slope + bend, Scalar.Min(Weight, _firstWeight), _firstWeight);
        Target.Clear();
        _cuts = 0;
        _stage = Descend();
        return this;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Appraise => Appraise(),
            Stage.WeighDoubt => WeighDoubt(),
            _ => Decide(),
        };
        return _stage == Stage.Done;
    }

    private Stage Descend()
    {
        Await(_descent.Begin(Target, Weight, 0));
        return Stage.Appraise;
    }

    private Stage Appraise()
    {
        float promised = Target.Gain(Weight);
        SetPrices();
        _progress.Gap = Weight * promised + _barrierPrice + _floorPrice;
        bool following = Weight < LocalTuning.WeightCut * _driftPrice;
        if (_cuts == 0 && Weight < _driftPrice && promised < LocalTuning.FollowingGain)
        {
            Weight *= LocalTuning.WeightRise;
        }

        if ((following ? LocalTuning.FollowingGain : LocalTuning.CentralGain) <= promised && (_plant.Drifts || !AtFloor))
        {
            bool distant = _cuts == 0 && LocalTuning.DistantGain < promised;
            Weight = distant ? Scalar.Min(LocalTuning.WeightRise * Weight, Scalar.Max(_firstWeight, Weight)) : Weight;
            _doubtProbes = 0;
            return End(Need.Step);
        }

        _doubt = _mostDoubt = _nextAxis = 0;
        Await(_ellipsoid.BeginAtCentre(Weight));
        return Stage.WeighDoubt;
    }

    // A limit's price is η / slack. It holds the cost back by about η if it pushes as hard as the cost does, and by less if not.
    private void SetPrices()
    {
        float push = Scalar.Max(Scalar.Largest(_cost.Gradient, _plant.Inputs), Scalar.Tiny),
            dearest = 0,
            variance = 0;
        _barrierPrice = _floorPrice = _driftPrice = 0;
        _progress.Blocking = Limit.None;
        for (int i = 0; i < _plant.Channels; i++)
        {
            float price = _model.IsLimited(i) ? Weight / Scalar.Max(_model.Slack(i, Target.Changes[i]), Scalar.Tiny) : 0,
                share = Scalar.Min(1, price * _model.Steepest(i) / push),
                cost = share * (Weight + price * _model.Floors[i]);
            _barrierPrice += share * Weight;
            _floorPrice += share * price * _model.Floors[i];
            _model.Prices[i] = i < _plant.Sensors ? price + _cost.Sensitivities[i] : price;
            float reserve = _model.Reserves == null ? 0 : _model.Reserves[i];
            _driftPrice = Scalar.Max(_driftPrice, (_model.IsLimited(i) ? price : _model.Prices[i]) * reserve);
            float noise = Scalar.Min(_model.Prices[i] * _plant.Noise(i) / Weight, Scalar.Huge);
            variance += noise * noise;
            if (dearest < cost && LocalTuning.FloorShare < share)
            {
                dearest = cost;
                _progress.Blocking = _plant.Nearer(i, _model.Value(i) + Target.Changes[i]);
            }
        }

        _noise = Scalar.Sqrt(variance);
    }

    // A slope's error of x over one of the ellipsoid's axes hides a gain of x²/2.
    private Stage WeighDoubt()
    {
        Scalar.Clear(_axis);
        _axis[_nextAxis] = 1;
        _ellipsoid.Factor.Unwhiten(_axis);
        float doubt = _noise == 0 ? 0 : Scalar.Min(_noise * _noise * _fit.SlopeVariance(_axis) / 2, Scalar.Huge);
        _doubt += doubt;
        if (_mostDoubt <= doubt)
        {
            _mostDoubt = doubt;
            Scalar.Scale(DoubtAxis, Scalar.Dot(_axis, _ellipsoid.Gradient, _plant.Inputs) < 0 ? 1 : -1, _axis);
        }

        return ++_nextAxis < _plant.Inputs ? Stage.WeighDoubt : Stage.Decide;
    }

    private Stage Decide()
    {
        _progress.Gap += Weight * _doubt;
        bool doubtful = LocalTuning.DoubtPerInput * _plant.Inputs < _doubt;
        bool ending = _progress.IsAccurate(_gainThatCounts) || AtFloor || Weight <= LocalTuning.LeastWeight * _firstWeight;
        if (_plant.Drifts && (ending || Weight < LocalTuning.WeightCut * _driftPrice))
        {
            _rests =
                doubtful && _rests >= LocalTuning.RoundsPerDoubtProbe
                    ? 0
                    : (int)Scalar.Min(_rests + 1, LocalTuning.RoundsPerDoubtProbe);
            return End(_rests == 0 ? Need.Probe : Need.Rest);
        }

        // A narrow trust hides what lies beyond it, so a run ends only on what the widest shows.
        if (ending && _model.Trust < LocalTuning.WidestTrust)
        {
            _model.Trust = LocalTuning.WidestTrust;
            Target.Clear();
            return Descend();
        }

        if (ending)
        {
            return End(_progress.IsAccurate(_gainThatCounts) ? Need.Accurate : Need.Floor);
        }

        if (doubtful && _doubtProbes < LocalTuning.DoubtProbes * _plant.Inputs)
        {
            _doubtProbes++;
            return End(Need.Probe);
        }

        Weight /= LocalTuning.WeightCut;
        _doubtProbes = 0;
        return ++_cuts < LocalTuning.MostCuts ? Descend() : End(Need.Nothing);
    }

    private Stage End(Need need)
    {
        Need = need;
        return Stage.Done;
    }
}
