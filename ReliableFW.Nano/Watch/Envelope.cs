namespace ReliableFW.Nano;

/// <summary>The most that each lagging sensor may still have to come, at any time since the actuators stopped.</summary>
internal sealed class Envelope
{
    /// <summary>The value of <see cref="Since"/> from the beginning of a move until the first reading after it.</summary>
    public const long Moving = long.MaxValue;

    // Nothing bounds the effect on a sensor that has no limit, so it is taken to be this many noises.
    private const float UnvouchedNoises = 1e6f;

    // In noises: seven standard errors of a block.
    private const float BlockNoises = 7 * Block.StandardError;

    /// <summary>When the plant was first read at rest.</summary>
    public long Since = Moving;

    private readonly PlantSpec _plant;
    private readonly Transient _transient;
    private readonly float[] _effects;

    public Envelope(PlantSpec plant, Transient transient)
    {
        _plant = plant;
        _transient = transient;
        _effects = new float[plant.Sensors];
    }

    public long Rested(long time) => Since < time ? time - Since : 0;

    /// <summary>The most that a block's mean is off the true readings.</summary>
    public float Error(int sensor) => BlockNoises * _plant.Noise(sensor) + _plant.Tolerance(sensor);

    /// <summary>Forgets what blocks have shown of the last move's effect.</summary>
    public void Restart()
    {
        for (int i = 0; i < _effects.Length; i++)
        {
            _effects[i] = Scalar.Huge;
        }
    }

    /// <summary>In start-up only the readings can tell how large an effect is.</summary>
    public void Note(Block block)
    {
        for (int i = 0; i < _effects.Length; i++)
        {
            float rested = Rested(block.BeganAt),
                error = Error(i) + _plant.DriftOver(i, block.EndedAt - block.BeganAt);
            if (_plant.LimitCount(i) == 0)
            {
                _effects[i] = UnvouchedNoises * _plant.Noise(i);
            }
            else if (Holds(i, block.BeganAt))
            {
                _effects[i] = Scalar.Min(_effects[i], _transient.EffectSeen(i, block.Means[i], error, rested));
            }
        }
    }

    /// <summary>A response promises nothing in its first half.</summary>
    public bool Holds(int sensor, long time) => _transient.Response(sensor) / 2 <= Rested(time);

    public float Pending(int sensor, long time) =>
        _transient.Response(sensor) == 0 ? 0
        : !Holds(sensor, time) || _effects[sensor] == Scalar.Huge ? Scalar.Huge
        : _effects[sensor] * _transient.Decay(sensor, Rested(time));
}
