namespace ReliableFW.Nano;

/// <summary>Assumption: the noise is no more than declared. A CUSUM of the log-likelihood that its variance has doubled.</summary>
internal sealed class NoiseDetector
{
    // A healthy sensor passes this once in e^25 blocks.
    private const float Alarm = 25;
    private const float HalfLogTwo = 0.3465736f;

    // Steps this much larger than the scatter show readings that alternate, as 50 Hz does from tick to tick. That part
    // cancels in a block's mean, so it is not counted.
    private const float Alternating = 1.6f;

    private readonly float[] _scores;

    public NoiseDetector(int sensors) => _scores = new float[sensors];

    public void Restart() => Scalar.Clear(_scores);

    public Fault Check(Allowance allowance, Block block, out int sensor)
    {
        for (sensor = 0; sensor < _scores.Length; sensor++)
        {
            float scatter = block.Scatter(sensor),
                steps = block.StepScatter(sensor),
                lasting = Alternating * scatter < steps ? 2 * scatter - steps : scatter,
                logLikelihood = allowance.ExcessScatter(sensor, lasting, block) / 4 - (Block.Size - 1) * HalfLogTwo;
            _scores[sensor] = Scalar.Max(0, _scores[sensor] + logLikelihood);
            if (Alarm < _scores[sensor])
            {
                return Fault.Noisy;
            }
        }

        return Fault.None;
    }
}
