namespace ReliableFW.Nano;

/// <summary>
/// The least and the most that each sensor can truly be at one position, and at every corner that a ramp passes near it
/// on a move that is not diagonal. Whoever asks the evidence owns the answer.
/// </summary>
internal sealed class Bounds
{
    /// <summary>The middle of each channel's interval, which is its fitted value.</summary>
    public readonly float[] Values;

    /// <summary>Half of each interval's width: the least is the value less this, and the most the value plus it.</summary>
    public readonly float[] Margins;

    /// <summary>False while the evidence is too little to bound anything; the arrays then mean nothing.</summary>
    public bool Known;

    /// <summary>On a drifting plant they hold until this time, in milliseconds. Whoever asks sets it.</summary>
    public long Until;

    /// <summary>About the fitted values' variance, in squared noises. The safety test does not use it.</summary>
    public float Variance;

    /// <summary>The fitted values may well be off by their whole margins, as a curved sensor's are.</summary>
    public bool Biased;

    /// <summary>Scaled: how far the corners lie that must be covered; null for those of any move. Whoever asks sets them.</summary>
    public float[]? Strays;

    /// <summary>What the corners of a diagonal move add to each margin. Whoever wants to know gives the array.</summary>
    public float[]? Diagonals;

    public Bounds(int sensors)
    {
        Values = new float[sensors];
        Margins = new float[sensors];
    }

    public void CopyTo(Bounds other)
    {
        Scalar.Copy(Values, other.Values);
        Scalar.Copy(Margins, other.Margins);
        other.Known = Known;
        other.Until = Until;
        other.Biased = Biased;
        other.Variance = Variance;
    }
}
