namespace ReliableFW.Nano;

/// <summary>Times how long the plant has been steady: its blocks have stayed in a band around the first of them.</summary>
internal sealed class SteadyDetector
{
    // Fewer blocks in a row outside the band may be spikes, or a burst.
    private const int FewestShifted = 3;

    private readonly float[] _first;
    private long _firstAt;
    private int _outside;

    public SteadyDetector(int sensors) => _first = new float[sensors];

    /// <summary>The next block is the first.</summary>
    public void Restart() => _outside = FewestShifted;

    /// <summary>The milliseconds from the first block to this one; or -1, if this one is outside the band.</summary>
    public long Add(PlantSpec plant, Allowance allowance, Block block)
    {
        bool inside = _outside < FewestShifted;
        for (int i = 0; inside && i < _first.Length; i++)
        {
            float band = Block.DifferenceAlarm * plant.Noise(i) + allowance.Settled(i, _firstAt, block.EndedAt);
            inside = Scalar.Abs(block.Means[i] - _first[i]) <= band;
        }

        if (!inside && ++_outside < FewestShifted)
        {
            return -1;
        }

        if (!inside)
        {
            Scalar.Copy(block.Means, _first);
            _firstAt = block.BeganAt;
        }

        _outside = 0;
        return block.BeganAt - _firstAt;
    }
}
