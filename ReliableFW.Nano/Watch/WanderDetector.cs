namespace ReliableFW.Nano;

/// <summary>
/// Assumption: the mean of a block scatters no more than that of independent readings. This sees slow noise that quick
/// noise hides from the <see cref="CorrelationDetector"/>. A CUSUM of the log-likelihood that its variance has tripled.
/// </summary>
internal sealed class WanderDetector
{
    private const float Alarm = 7;
    private const float HalfLogThree = 0.5493061f;

    // In squared standard errors. One block counts for no more, so that it cannot raise the alarm alone.
    private const float MostSquare = 15;

    // The blocks' means so far.
    private readonly Window _heard;
    private readonly float[] _scores;
    private long _heardSince;

    public WanderDetector(PlantSpec plant, Window heard)
    {
        _heard = heard;
        _scores = new float[plant.Sensors];
    }

    /// <summary>Some sensor is well on its way to the alarm.</summary>
    public bool Suspects => Alarm / 3 < Scalar.Largest(_scores, _scores.Length);

    /// <summary>True if a sensor wanders.</summary>
    /// <param name="allowance">What was declared.</param>
    /// <param name="block">The block just ended.</param>
    /// <param name="earlier">The blocks before it at this position; 0 begins anew.</param>
    /// <param name="sensor">The sensor that wanders.</param>
    public bool Finds(Allowance allowance, Block block, int earlier, out int sensor)
    {
        float[] means = block.Means;
        if (earlier == 0)
        {
            _heard.Begin(means);
            Scalar.Clear(_scores);
            _heardSince = block.BeganAt;
        }

        for (sensor = 0; earlier != 0 && sensor < means.Length; sensor++)
        {
            float offset = means[sensor] - _heard.Before[sensor] - _heard.Change(sensor),
                errors = allowance.Excess(sensor, offset, _heardSince, block.EndedAt) / Block.StandardError,
                square = Scalar.Min(MostSquare, errors * errors * earlier / (earlier + 1));
            _scores[sensor] = Scalar.Max(0, _scores[sensor] + square / 3 - HalfLogThree);
            if (Alarm < _scores[sensor])
            {
                return true;
            }
        }

        _heard.Add(means);
        return false;
    }
}
