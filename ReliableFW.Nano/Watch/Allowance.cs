namespace ReliableFW.Nano;

/// <summary>
/// How much a sensor's readings may change at a held position, noise aside, while it keeps its word. A tolerance may be used
/// in any pattern and at any speed, so every detector takes this off before it counts anything as evidence.
/// </summary>
internal sealed class Allowance
{
    public readonly PlantSpec Plant;

    private readonly Envelope? _envelope;

    public Allowance(PlantSpec plant, Envelope? envelope)
    {
        Plant = plant;
        _envelope = envelope;
    }

    /// <summary>The most that the true reading is off its settled value, from a time until the next move.</summary>
    public float Pending(int sensor, long from) => _envelope == null ? 0 : _envelope.Pending(sensor, from);

    /// <summary>The most that the declared drift adds up to between two times.</summary>
    public float Drift(int sensor, long from, long to) => from < to ? Plant.DriftOver(sensor, to - from) : 0;

    /// <summary>The most that any two settled readings between two times can differ.</summary>
    public float Settled(int sensor, long from, long to) => 2 * Plant.Tolerance(sensor) + Drift(sensor, from, to);

    /// <summary>The same for any readings, with no move between the times.</summary>
    public float Change(int sensor, long from, long to) => Settled(sensor, from, to) + 2 * Pending(sensor, from);

    /// <summary>What is left of a change between two times, in noises.</summary>
    public float Excess(int sensor, float change, long from, long to) =>
        Scalar.Max(0, Scalar.Abs(change) - Change(sensor, from, to)) / Plant.Noise(sensor);

    /// <summary>What is left of a block's scatter, in squared noises. By the triangle inequality, noise alone made that much.</summary>
    public float ExcessScatter(int sensor, float scatter, Block block)
    {
        float allowed = Change(sensor, block.BeganAt, block.EndedAt) / (2 * Block.StandardError * Plant.Noise(sensor)),
            root = allowed == 0 || scatter <= 0 ? 0 : Scalar.Max(0, Scalar.Sqrt(scatter) - allowed);
        return allowed == 0 ? scatter : root * root;
    }
}
