namespace ReliableFW.Nano;

/// <summary>
/// Chooses how long a lagging plant rests before it is read: until what is still to come is small beside each slack, and beside
/// what the cost must resolve. Far from a limit that is soon, and near one the moves are small, so it is soon there too.
/// </summary>
internal sealed class RestChoice
{
    private readonly Workspace _work;

    public RestChoice(Workspace work) => _work = work;

    /// <summary>In milliseconds since the last move, which is this one unless it goes nowhere.</summary>
    /// <param name="move">From the centre.</param>
    /// <param name="end">Where that ends.</param>
    /// <param name="weight">η.</param>
    public float For(float[] move, float[] end, float weight)
    {
        LocalModel model = _work.Model;
        Transient transient = _work.Bounds.Transient!;
        bool stays = Scalar.Largest(move, _work.Plant.Inputs) == 0;
        float rest = 0;
        transient.Aim(end);
        model.Consider(move);
        for (int i = 0; i < _work.Plant.Sensors; i++)
        {
            float change = model.Change(i),
                sensitivity = _work.Cost.Sensitivity(i);
            if (model.IsLimited(i))
            {
                float effect = stays ? transient.Effect(i) : transient.EffectAfter(i),
                    slack = Scalar.Max(model.Slack(i, change), CurvedTuning.LeastFloorShare * model.Floors[i]);
                rest = Scalar.Max(rest, transient.RestFor(i, effect, CurvedTuning.UnsettledShare * slack));
            }

            if (sensitivity != 0)
            {
                float inCost = sensitivity * Scalar.Abs(change);
                rest = Scalar.Max(rest, transient.RestFor(i, inCost, CurvedTuning.UnsettledCost * weight));
            }
        }

        float longest = (_work.Plant.Drifts ? Timing.LongestDriftingRest : CurvedTuning.LongestRest) * transient.LongestResponse;
        return Scalar.Min(rest, (stays ? transient.Rested : 0) + longest);
    }
}
