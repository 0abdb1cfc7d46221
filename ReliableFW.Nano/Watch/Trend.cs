namespace ReliableFW.Nano;

/// <summary>
/// Where each lagging sensor's recent change would lead, were it slower than declared. No promise rests on it: it only adds
/// to the margin, which makes a response that was declared too short far less of a danger.
/// </summary>
internal sealed class Trend
{
    // The change is taken over at least this share of a response, once there are readings that old.
    private const float Span = 0.2f;

    // In noises: a standard error of the difference between two blocks.
    private const float NoiseChange = 0.35f;

    /// <summary>For each sensor: what one lag of the suspected response would have still to come; 0 if that is not known.</summary>
    public readonly float[] Remainders;

    private readonly PlantSpec _plant;
    private readonly Transient _transient;

    // Two earlier blocks at this position, for each sensor: their means, and when they ended.
    private readonly float[] _older;
    private readonly float[] _newer;
    private readonly long[] _olderAt;
    private readonly long[] _newerAt;
    private bool _begun;

    public Trend(PlantSpec plant, Transient transient)
    {
        _plant = plant;
        _transient = transient;
        Remainders = new float[plant.Sensors];
        _older = new float[plant.Sensors];
        _newer = new float[plant.Sensors];
        _olderAt = new long[plant.Sensors];
        _newerAt = new long[plant.Sensors];
    }

    public void Restart() => _begun = false;

    public void Note(Block block)
    {
        for (int i = 0; i < Remainders.Length; i++)
        {
            if (!_begun || Span * _transient.Response(i) <= block.EndedAt - _newerAt[i])
            {
                _older[i] = _begun ? _newer[i] : block.Means[i];
                _olderAt[i] = _begun ? _newerAt[i] : block.EndedAt;
                _newer[i] = block.Means[i];
                _newerAt[i] = block.EndedAt;
            }

            float change = Scalar.Max(0, Scalar.Abs(block.Means[i] - _older[i]) - NoiseChange * _plant.Noise(i)),
                kept = _transient.SuspectedDecay(i, block.EndedAt - _olderAt[i]);
            Remainders[i] = kept < 1 ? change * kept / (1 - kept) : 0;
        }

        _begun = true;
    }
}
