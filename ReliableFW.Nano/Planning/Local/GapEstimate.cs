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

    private readonly Workspace _work;

    // What one level of each coarse input is worth; and the change in cost at the best point, with those inputs taken as continuous.
    private float _steps;
    private float _relaxed;

    public GapEstimate(Workspace work) => _work = work;

    /// <summary>Call when the descent is done. A limit's price is η / slack, and it counts by the share of its slack that the cost would take.</summary>
    public void Update(BarrierPoint target, float weight)
    {
        // Newton's step on the cost alone: where the best point would go, were η to vanish.
        float[] push = _work.Model.ScratchRow;
        float here = 0,
            dearest = 0,
            variance = 0;
        _steps = Floor = _work.Progress.Unavoidable = 0;
        _relaxed = target.Cost - weight * _work.Descent.Unfinished;
        for (int j = 0; j < push.Length; j++)
        {
            float slope = _work.Cost.Gradient[j];
            for (int k = 0; k < push.Length; k++)
            {
                slope += _work.Cost.Hessian[j * push.Length + k] * target.Move[k];
            }

            // Rounding is unavoidable only up to what one level of each input is worth.
            float level = _work.Plant.Input(j).Coarse ? 2 * _work.Plant.Input(j).SnapError : 0;
            _steps += level * (Scalar.Abs(slope) + level * Scalar.Abs(_work.Cost.Hessian[j * push.Length + j]));
            push[j] = -slope / weight;
        }

        _work.Descent.Ellipsoid.Factor.Divide(push);
        Price = DriftPrice = 0;
        _work.Progress.Blocking = Limit.None;
        for (int i = 0; i < _work.Plant.Channels; i++)
        {
            float slack = Scalar.Max(_work.Model.Slack(i, target.Changes[i]), Scalar.Tiny),
                price = _work.Model.IsLimited(i) ? weight / slack : 0,
                taken = price == 0 ? 0 : (slack - _work.Model.Slack(i, target.Changes[i] + _work.Model.Rate(i, push))) / slack,
                share = Scalar.IsFinite(taken) ? Scalar.Clamp(taken, 0, 1) : 1,
                cost = share * (weight + price * _work.Model.Floors[i]);
            Price += cost;
            here += share * price * (Scalar.Min(slack, _work.Model.Slack(i, 0)) + _work.Model.Floors[i]);
            _work.Progress.Unavoidable += share * price * _work.Model.DeclaredFloor(i);
            Floor += share * price * _work.Model.Floors[i];
            _work.Model.Prices[i] = i < _work.Plant.Sensors ? price + _work.Cost.Sensitivity(i) : price;
            float reserve = _work.Model.Reserves == null ? 0 : _work.Model.Reserves[i],
                noise = Scalar.Min(_work.Model.Prices[i] * _work.Plant.Noise(i) / weight, Scalar.Huge);
            DriftPrice = Scalar.Max(DriftPrice, (_work.Model.IsLimited(i) ? price : _work.Model.Prices[i]) * reserve);
            variance += noise * noise;
            if (dearest < cost && LocalTuning.MinorShare < share)
            {
                dearest = cost;
                _work.Progress.Blocking = _work.Plant.Nearer(i, _work.Model.Value(i) + target.Changes[i]);
            }
        }

        Noise = Scalar.Sqrt(variance);
        Gap = Scalar.Max(here, Price - target.Cost) + weight * _work.Descent.Unfinished;
    }

    /// <summary>Call when that point has been put on the inputs' levels.</summary>
    public void AllowForRounding(BarrierPoint rounded)
    {
        float loss = Scalar.Clamp(rounded.Cost - _relaxed, 0, _steps);
        Floor = Scalar.Min(Gap, Floor + loss);
        _work.Progress.Unavoidable = Scalar.Min(Floor, _work.Progress.Unavoidable + loss);
    }
}
