namespace ReliableFW.Nano;

/// <summary>
/// Assumption: a block's readings lie around the means before it. A burst too small to be a spike can fill most of one.
/// Dropping a block is no fault, so this makes no allowance for the tolerance.
/// </summary>
internal sealed class BurstDetector
{
    // In squared noises, summed over a block. A healthy sensor passes this in about one block in 1,000, to either side alike.
    private const float Alarm = 42;

    // A short burst spoils no more blocks than this. A plant that stays restless for longer loses none until it has been calm.
    private const int MostDropped = 2;

    private int _noisyBlocks;

    public void Restart() => _noisyBlocks = 0;

    /// <summary>True if the block that has just ended must be dropped.</summary>
    public bool Rejects(PlantSpec plant, Allowance allowance, Block block)
    {
        bool noisy = false;
        for (int i = 0; i < plant.Sensors; i++)
        {
            // The means before are about as old again as the block.
            float change =
                    2 * (allowance.Drift(i, block.BeganAt, block.EndedAt) + allowance.Pending(i, block.BeganAt))
                    + plant.Resolution(i),
                allowed = Scalar.Min(change / (Block.StandardError * plant.Noise(i)), Scalar.Huge);
            noisy |= Alarm + allowed * allowed < block.Squares(i);
        }

        _noisyBlocks = !noisy ? 0 : _noisyBlocks + (_noisyBlocks <= MostDropped ? 1 : 0);
        return noisy && _noisyBlocks <= MostDropped;
    }
}
