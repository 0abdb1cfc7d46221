namespace ReliableFW.Nano;

/// <summary>A move from the centre, and what the local model says of the cost and the slacks there.</summary>
internal sealed class BarrierPoint
{
    public readonly float[] Move;

    /// <summary>Each limited channel's change.</summary>
    public readonly float[] Changes;

    /// <summary>The cost's change.</summary>
    public float Cost;

    /// <summary>The barrier's change, in units of η: -Σ ln(slack / the slack at the centre), and the price of distance.</summary>
    public float Barrier;

    /// <summary>What each channel's slacks lose, as if its limits bent inward.</summary>
    public readonly float[] Bends;

    public BarrierPoint(PlantSpec plant)
    {
        Move = new float[plant.Inputs + 1];
        Changes = new float[plant.Channels];
        Bends = new float[plant.Channels];
    }

    /// <summary>How much lower the cost plus η times the barrier is than at the centre, in units of η.</summary>
    public float Gain(float weight) => -Cost / weight - Barrier;

    /// <summary>Makes this the centre.</summary>
    public void Clear()
    {
        Scalar.Clear(Move);
        Scalar.Clear(Changes);
        Scalar.Clear(Bends);
        Cost = Barrier = 0;
    }

    public void CopyTo(BarrierPoint other)
    {
        Scalar.Copy(Move, other.Move);
        Scalar.Copy(Changes, other.Changes);
        Scalar.Copy(Bends, other.Bends);
        other.Cost = Cost;
        other.Barrier = Barrier;
    }
}
