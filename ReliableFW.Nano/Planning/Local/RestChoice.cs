namespace ReliableFW.Nano;

/// <summary>
/// Chooses how long a lagging plant rests before it is read: until what is still to come is small beside each slack, and beside
/// what the cost must resolve. Far from a limit that is soon, and near one the moves are small, so it is soon there too.
/// </summary>
internal sealed class RestChoice
{
    private readonly PlantSpec _plant;
    private readonly Transient _transient;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;

    public RestChoice(PlantSpec plant, Transient transient, LocalModel model, CostExpansion cost)
    {
        _plant = plant;
        _transient = transient;
        _model = model;
        _cost = cost;
    }

    /// <summary>In milliseconds since the last move, which is this one unless it goes nowhere.</summary>
    /// <param name="move">From the centre.</param>
    /// <param name="end">Where that ends.</param>
    /// <param name="weight">η.</param>
    public float For(float[] move, float[] end, float weight)
    {
        bool stays = Scalar.Largest(move, _plant.Inputs) == 0;
        float rest = 0;
        _transient.Aim(end);
        _model.Consider(move);
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float change = _model.Change(i),
                sensitivity = _cost.Sensitivity(i);
            if (_model.IsLimited(i))
            {
                float effect = stays ? _transient.Effect(i) : _transient.EffectAfter(i),
                    slack = Scalar.Max(_model.Slack(i, change), LocalTuning.LeastFloorShare * _model.Floors[i]);
                rest = Scalar.Max(rest, _transient.RestFor(i, effect, LocalTuning.UnsettledShare * slack));
            }

            if (sensitivity != 0)
            {
                float inCost = sensitivity * Scalar.Abs(change);
                rest = Scalar.Max(rest, _transient.RestFor(i, inCost, LocalTuning.UnsettledCost * weight));
            }
        }

        float longest = (_plant.Drifts ? Timing.LongestDriftingRest : LocalTuning.LongestRest) * _transient.LongestResponse;
        return Scalar.Min(rest, (stays ? _transient.Rested : 0) + longest);
    }
}
