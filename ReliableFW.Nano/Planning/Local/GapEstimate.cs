namespace ReliableFW.Nano;

/// <summary>Prices the limits at the barrier's best point, and adds up what is left to gain.</summary>
internal sealed class GapEstimate
{
    /// <summary>In the objective's unit: the whole, and the part that the barrier and steady errors cost.</summary>
    public float Gap;
    public float Price;

    /// <summary>The part that no reading wins back: steady errors, and the rounding of coarse inputs.</summary>
    public float Floor;

    /// <summary>The least η that keeps a drifting plant's reserves.</summary>
    public float DriftPrice;

    /// <summary>The standard deviation of one reading of all that is priced, in units of η.</summary>
    public float Noise;

    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly BarrierDescent _descent;

    // What one level of each coarse input is worth; and the change in cost at the best point, with those inputs taken as continuous.
    private float _steps;
    private float _relaxed;

    public GapEstimate(PlantSpec plant, RunProgress progress, LocalModel model, CostExpansion cost, BarrierDescent descent)
    {
        _plant = plant;
        _progress = progress;
        _model = model;
        _cost = cost;
        _descent = descent;
    }

    /// <summary>Call when the descent is done. A limit's price is η / slack, and it counts by the share of its slack that the cost would take.</summary>
    public void Update(BarrierPoint target, float weight)
    {
        // Newton's step on the cost alone: where the best point would go, were η to vanish.
        float[] push = _model.ScratchRow;
        float here = 0,
            dearest = 0,
            variance = 0;
        _steps = Floor = _progress.Unavoidable = 0;
        _relaxed = target.Cost - weight * _descent.Unfinished;
        for (int j = 0; j < push.Length; j++)
        {
            float slope = _cost.Gradient[j];
            for (int k = 0; k < push.Length; k++)
            {
                slope += _cost.Hessian[j * push.Length + k] * target.Move[k];
            }

            // Rounding is unavoidable only up to what one level of each input is worth.
            float level = _plant.Input(j).Coarse ? 2 * _plant.Input(j).SnapError : 0;
            _steps += level * (Scalar.Abs(slope) + level * Scalar.Abs(_cost.Hessian[j * push.Length + j]));
            push[j] = -slope / weight;
        }

        _descent.Ellipsoid.Factor.Divide(push);
        Price = DriftPrice = 0;
        _progress.Blocking = Limit.None;
        for (int i = 0; i < _plant.Channels; i++)
        {
            float slack = Scalar.Max(_model.Slack(i, target.Changes[i]), Scalar.Tiny),
                price = _model.IsLimited(i) ? weight / slack : 0,
                taken = price == 0 ? 0 : (slack - _model.Slack(i, target.Changes[i] + _model.Rate(i, push))) / slack,
                share = Scalar.IsFinite(taken) ? Scalar.Clamp(taken, 0, 1) : 1,
                cost = share * (weight + price * _model.Floors[i]);
            Price += cost;
            here += share * price * (Scalar.Min(slack, _model.Slack(i, 0)) + _model.Floors[i]);
            _progress.Unavoidable += share * price * _model.DeclaredFloor(i);
            Floor += share * price * _model.Floors[i];
            _model.Prices[i] = i < _plant.Sensors ? price + _cost.Sensitivity(i) : price;
            float reserve = _model.Reserves == null ? 0 : _model.Reserves[i],
                noise = Scalar.Min(_model.Prices[i] * _plant.Noise(i) / weight, Scalar.Huge);
            DriftPrice = Scalar.Max(DriftPrice, (_model.IsLimited(i) ? price : _model.Prices[i]) * reserve);
            variance += noise * noise;
            if (dearest < cost && LocalTuning.MinorShare < share)
            {
                dearest = cost;
                _progress.Blocking = _plant.Nearer(i, _model.Value(i) + target.Changes[i]);
            }
        }

        Noise = Scalar.Sqrt(variance);
        Gap = Scalar.Max(here, Price - target.Cost) + weight * _descent.Unfinished;
    }

    /// <summary>Call when that point has been put on the inputs' levels.</summary>
    public void AllowForRounding(BarrierPoint rounded)
    {
        float loss = Scalar.Clamp(rounded.Cost - _relaxed, 0, _steps);
        Floor = Scalar.Min(Gap, Floor + loss);
        _progress.Unavoidable = Scalar.Min(Floor, _progress.Unavoidable + loss);
    }
}
