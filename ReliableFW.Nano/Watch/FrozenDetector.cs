namespace ReliableFW.Nano;

/// <summary>
/// Assumption: a sensor that reads in steps still follows the plant. Its readings may repeat for ever, but not across moves
/// that must have changed it by more than a step.
/// </summary>
internal sealed class FrozenDetector
{
    // In noises: six for the one reading at the earlier position, and one for a whole block of equal ones.
    private const float Noises = 7;

    private readonly PlantSpec _plant;
    private readonly Evidence _evidence;

    // For each sensor, the earliest position at which it gave its present reading: z, when it last did so there, and what
    // was then still to come.
    private readonly float[][] _positions;
    private readonly long[] _times;
    private readonly float[] _pending;

    // One bit a sensor: its reading has changed since then, and since the last move began.
    private int _changed = -1;
    private int _answered = -1;

    public FrozenDetector(PlantSpec plant, Evidence evidence)
    {
        _plant = plant;
        _evidence = evidence;
        _positions = new float[plant.Sensors][];
        for (int i = 0; i < plant.Sensors; i++)
        {
            _positions[i] = new float[plant.Resolution(i) == 0 ? 0 : plant.Inputs + 1];
        }

        _times = new long[plant.Sensors];
        _pending = new float[plant.Sensors];
    }

    public void Restart() => _changed = _answered = -1;

    public void Depart() => _answered = 0;

    /// <summary>The reading has not changed since the last move began.</summary>
    public bool IgnoredMove(int sensor) => (_answered & (1 << sensor)) == 0;

    public void Note(float[] readings, float[] previous)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            int changed = readings[i] == previous[i] ? 0 : 1 << i;
            _changed |= changed;
            _answered |= changed;
        }
    }

    /// <summary>Notes a reading that was taken at rest, at z. Where it has not changed, that need only be done once a block.</summary>
    public void NoteAtRest(Allowance allowance, float[] z, long now, bool blockEnded)
    {
        for (int i = 0; i < _pending.Length; i++)
        {
            bool changed = (_changed & (1 << i)) != 0;
            if (_plant.Resolution(i) != 0 && (changed || (blockEnded && (!SameAsElsewhere(i, z) || _pending[i] == Scalar.Huge))))
            {
                Scalar.Copy(z, _positions[i]);
                _times[i] = now;
                _pending[i] = allowance.Pending(i, now);
                _changed &= ~(1 << i);
            }
        }
    }

    /// <summary>Checks a block that was read at z.</summary>
    public Fault Check(Allowance allowance, Block block, float[] z, out int sensor)
    {
        for (sensor = 0; sensor < _pending.Length; sensor++)
        {
            if (_plant.Resolution(sensor) == 0 || !SameAsElsewhere(sensor, z))
            {
                continue;
            }

            // The slopes are as old as the latest batch, so they too may have drifted.
            float allowed =
                allowance.Settled(sensor, _times[sensor], block.EndedAt)
                + 2 * allowance.Drift(sensor, _times[sensor], block.EndedAt)
                + Noises * _plant.Noise(sensor)
                + allowance.Pending(sensor, block.BeganAt);
            if (allowed + _pending[sensor] < _evidence.LeastChange(sensor, _positions[sensor], z))
            {
                return Fault.Stuck;
            }
        }

        return Fault.None;
    }

    // The reading has not changed since the plant was somewhere other than z.
    private bool SameAsElsewhere(int sensor, float[] z) => (_changed & (1 << sensor)) == 0 && !Scalar.AreEqual(_positions[sensor], z);
}
