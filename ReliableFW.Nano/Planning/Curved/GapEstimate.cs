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
        PlantSpec plant = _work.Plant;
        RunProgress progress = _work.Progress;
        LocalModel model = _work.Model;

        // Newton's step on the cost alone: where the best point would go, were η to vanish.
        float[] push = model.ScratchRow;
        float here = 0,
            dearest = 0,
            variance = 0;
        _steps = Floor = progress.Unavoidable = 0;
        _relaxed = target.Cost - weight * _work.Descent.Unfinished;
        for (int j = 0; j < push.Length; j++)
        {
            float slope = _work.Cost.Gradient[j];
            for (int k = 0; k < push.Length; k++)
            {
                slope += _work.Cost.Hessian[j * push.Length + k] * target.Move[k];
            }

            // Rounding is unavoidable only up to what one level of each input is worth.
            float level = plant.Input(j).Coarse ? 2 * plant.Input(j).SnapError : 0;
            _steps += level * (Scalar.Abs(slope) + level * Scalar.Abs(_work.Cost.Hessian[j * push.Length + j]));
            push[j] = -slope / weight;
        }

        _work.Descent.Ellipsoid.Factor.Divide(push);
        Price = DriftPrice = 0;
        progress.Blocking = Limit.None;
        for (int i = 0; i < plant.Channels; i++)
        {
            float slack = Scalar.Max(model.Slack(i, target.Changes[i]), Scalar.Tiny),
                price = model.IsLimited(i) ? weight / slack : 0,
                taken = price == 0 ? 0 : (slack - model.Slack(i, target.Changes[i] + model.Rate(i, push))) / slack,
                share = Scalar.IsFinite(taken) ? Scalar.Clamp(taken, 0, 1) : 1,
                cost = share * (weight + price * model.Floors[i]);
            Price += cost;
            here += share * price * (Scalar.Min(slack, model.Slack(i, 0)) + model.Floors[i]);
            progress.Unavoidable += share * price * model.DeclaredFloor(i);
            Floor += share * price * model.Floors[i];
            model.Prices[i] = i < plant.Sensors ? price + _work.Cost.Sensitivity(i) : price;
            float reserve = model.Reserves == null ? 0 : model.Reserves[i],
                noise = Scalar.Min(model.Prices[i] * plant.Noise(i) / weight, Scalar.Huge);
            DriftPrice = Scalar.Max(DriftPrice, (model.IsLimited(i) ? price : model.Prices[i]) * reserve);
            variance += noise * noise;
            if (dearest < cost && CurvedTuning.MinorShare < share)
            {
                dearest = cost;
                progress.Blocking = plant.Nearer(i, model.Value(i) + target.Changes[i]);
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
