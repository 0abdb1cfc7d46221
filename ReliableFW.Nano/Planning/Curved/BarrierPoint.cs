namespace ReliableFW.Nano;

/// <summary>A move from the centre, and what the local model says of the cost and the slacks there.</summary>
internal sealed class BarrierPoint
{
    // The damping that keeps a flat direction from running off.
    private const float LeastDamping = 1 / (CurvedTuning.LongMove * CurvedTuning.LongMove);

    public readonly float[] Move;

    /// <summary>Each limited channel's change.</summary>
    public readonly float[] Changes;

    /// <summary>The cost's change.</summary>
    public float Cost;

    /// <summary>The barrier's change, in units of η: -Σ ln(slack / the slack at the centre).</summary>
    public float Barrier;

    // Null if it is always the least.
    private readonly float[]? _damping;

    public BarrierPoint(PlantSpec plant, bool damped = false)
    {
        Move = new float[plant.Inputs + 1];
        Changes = new float[plant.Channels];
        _damping = damped ? new float[plant.Inputs] : null;
        Undamp();
    }

    /// <summary>The price of distance, in units of η, is half the sum of each of these times its input's change squared.</summary>
    public float Damping(int input) => _damping == null ? LeastDamping : _damping[input];

    public void Damp(int input, float more) => _damping![input] += more;

    public void Undamp()
    {
        for (int j = 0; _damping != null && j < _damping.Length; j++)
        {
            _damping[j] = LeastDamping;
        }
    }

    /// <summary>How much lower the cost plus η times the barrier is than at the centre, in units of η, less the price of distance.</summary>
    public float Gain(float weight, BarrierPoint dampedAs)
    {
        float gain = -Cost / weight - Barrier;
        for (int inputs = Move.Length - 1, j = 0; j < inputs; j++)
        {
            gain -= dampedAs.Damping(j) * Move[j] * Move[j] / 2;
        }

        return gain;
    }

    public float Gain(float weight) => Gain(weight, this);

    /// <summary>Makes this the centre.</summary>
    public void Clear()
    {
        Scalar.Clear(Move);
        Scalar.Clear(Changes);
        Cost = Barrier = 0;
    }

    /// <summary>The other keeps its own damping.</summary>
    public void CopyTo(BarrierPoint other)
    {
        Scalar.Copy(Move, other.Move);
        Scalar.Copy(Changes, other.Changes);
        other.Cost = Cost;
        other.Barrier = Barrier;
    }
}
