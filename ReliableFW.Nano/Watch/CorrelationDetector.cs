namespace ReliableFW.Nano;

/// <summary>
/// Assumption: a reading's noise does not resemble the last one's. A CUSUM of each block's von Neumann ratio, which
/// holds the steps between its readings against their scatter.
/// </summary>
internal sealed class CorrelationDetector
{
    // The standard error of a block's correlation, and how many of them a block is allowed.
    private const float StandardError = 0.2343f;
    private const float AllowedErrors = 0.6f;

    // The first is for listening, where a false alarm only costs time. A healthy sensor passes the second once in e^25 blocks.
    private const float SensitiveAlarm = 7.5f;
    private const float Alarm = 22;

    // In squared noises: a block's scatter that is too small to matter, whatever its pattern.
    private const float LeastScatter = 0.03f;

    private readonly float[] _scores;

    public CorrelationDetector(PlantSpec plant) => _scores = new float[plant.Sensors];

    /// <summary>Some sensor is well on its way to the sensitive alarm.</summary>
    public bool Suspects => SensitiveAlarm / 4 < Scalar.Largest(_scores, _scores.Length);

    public void Restart() => Scalar.Clear(_scores);

    /// <summary>True if a sensor is correlated.</summary>
    public bool Finds(Allowance allowance, Block block, bool sensitive, out int sensor)
    {
        for (sensor = 0; sensor < _scores.Length; sensor++)
        {
            float scatter = block.Scatter(sensor),
                unexplained = allowance.ExcessScatter(sensor, scatter, block),
                correlation = (unexplained - block.StepScatter(sensor)) / (Scalar.Abs(scatter) + LeastScatter);
            _scores[sensor] = Scalar.Max(0, _scores[sensor] + correlation / StandardError - AllowedErrors);
            if ((sensitive ? SensitiveAlarm : Alarm) < _scores[sensor])
            {
                return true;
            }
        }

        return false;
    }
}
