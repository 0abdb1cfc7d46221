namespace ReliableFW.Nano;

/// <summary>A move from the centre, and what the local model says of the cost and the slacks there.</summary>
internal sealed class BarrierPoint
{
    public readonly float[] Move;

    /// <summary>Each limited channel's change.</summary>
    public readonly float[] Changes;

    /// <summary>The price of distance, in units of η, is half the sum of each of these times its input's change squared.</summary>
    public readonly float[] Damping;

    /// <summary>The cost's change.</summary>
    public float Cost;

    /// <summary>The barrier's change, in units of η: -Σ ln(slack / the slack at the centre).</summary>
    public float Barrier;

    public BarrierPoint(PlantSpec plant)
    {
        Move = new float[plant.Inputs + 1];
        Changes = new float[plant.Channels];
        Damping = new float[plant.Inputs];
        Undamp();
    }

    /// <summary>Leaves only the damping that keeps a flat direction from running off.</summary>
    public void Undamp()
    {
        for (int j = 0; j < Damping.Length; j++)
        {
            Damping[j] = 1 / (LocalTuning.LongMove * LocalTuning.LongMove);
        }
    }

    /// <summary>How much lower the cost plus η times the barrier is than at the centre, in units of η, less the price of distance.</summary>
    public float Gain(float weight, float[] damping)
    {
        float gain = -Cost / weight - Barrier;
        for (int j = 0; j < damping.Length; j++)
        {
            gain -= damping[j] * Move[j] * Move[j] / 2;
        }

        return gain;
    }

    public float Gain(float weight) => Gain(weight, Damping);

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
