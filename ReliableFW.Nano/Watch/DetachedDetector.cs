namespace ReliableFW.Nano;

/// <summary>
/// Assumption: after a recovery, each limited sensor still answers start-up's probes. One that has come off the plant looks like
/// a change in the plant, and would then show every position to be safe.
/// </summary>
internal sealed class DetachedDetector
{
    // An answer has faded when this share of it is left, and that is more than noise and tolerance explain.
    private const float FadedShare = 0.5f;

    // For each sensor: the largest effect of a probe in the first run; or 0.
    private readonly float[] _effects;

    public DetachedDetector(int sensors) => _effects = new float[sensors];

    public void Restart() => Scalar.Clear(_effects);

    /// <summary>Call as each start-up ends, before its slopes lead to a step.</summary>
    public Fault Check(PlantSpec plant, Evidence evidence, out int sensor)
    {
        for (sensor = 0; sensor < _effects.Length; sensor++)
        {
            float effect = 0,
                first = _effects[sensor];
            for (int j = 0; j < plant.Inputs && plant.LimitCount(sensor) != 0; j++)
            {
                effect = Scalar.Max(effect, Scalar.Abs(evidence.Slope(sensor, j)) * plant.Input(j).Probe / plant.Input(j).Range);
            }

            float explained = Block.DifferenceAlarm * plant.Noise(sensor) + 4 * plant.Tolerance(sensor);
            if (effect < FadedShare * first && explained < first - effect)
            {
                return Fault.Stuck;
            }

            _effects[sensor] = first == 0 ? effect : first;
        }

        return Fault.None;
    }
}
