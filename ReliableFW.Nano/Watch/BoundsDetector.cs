namespace ReliableFW.Nano;

/// <summary>Assumption: each sensor lies within the bounds that the evidence gave for this position.</summary>
internal sealed class BoundsDetector
{
    // In a block's standard errors beyond the bounds: one block's own alarm, and a CUSUM with the allowance and the
    // alarm that a healthy sensor passes once in e^25 blocks.
    private const float JumpAlarm = 7;
    private const float DriftAllowance = 0.25f;
    private const float DriftAlarm = 50;

    // In standard errors of the block's difference from the fit, and in tolerances.
    private const float SurpriseErrors = 4;
    private const float SurpriseTolerances = 1;

    /// <summary>Set when a block was within its bounds, yet further from the fit than noise and tolerance explain.</summary>
    public bool Surprised;

    // Positive for a rise and negative for a fall.
    private readonly float[] _scores;

    public BoundsDetector(PlantSpec plant) => _scores = new float[plant.Sensors];

    public void Restart()
    {
        Scalar.Clear(_scores);
        Surprised = false;
    }

    public Fault Check(PlantSpec plant, Allowance allowance, Block block, Bounds bounds, out int sensor)
    {
        float[] means = block.Means;
        float surprising = SurpriseErrors * Scalar.Sqrt(1 + Block.Size * bounds.Variance);
        for (sensor = 0; sensor < means.Length; sensor++)
        {
            if (!plant.IsBounded(sensor))
            {
                continue;
            }

            float standardError = Block.StandardError * plant.Noise(sensor),
                error = (means[sensor] - bounds.Values[sensor]) / standardError,
                allowed = allowance.Drift(sensor, bounds.Until, block.EndedAt) + allowance.Pending(sensor, block.BeganAt),
                margin = (bounds.Margins[sensor] + allowed) / standardError,
                size = Scalar.Abs(error);
            float rise = Scalar.Max(0, Scalar.Max(0, _scores[sensor]) + error - margin - DriftAllowance),
                fall = Scalar.Max(0, Scalar.Max(0, -_scores[sensor]) - error - margin - DriftAllowance);
            _scores[sensor] = fall < rise ? rise : -fall;
            if (JumpAlarm < size - margin || DriftAlarm < rise || DriftAlarm < fall)
            {
                return Fault.Contradiction;
            }

            Surprised |=
                surprising + SurpriseTolerances * plant.Tolerance(sensor) / standardError
                < (bounds.Biased ? size - margin : size);
        }

        return Fault.None;
    }
}
