namespace ReliableFW.Nano;

/// <summary>A position that a search has reached, with the cost and its gradient there.</summary>
internal sealed class SearchPoint
{
    public readonly float[] Position;
    public readonly float[] Slopes;
    public float Value;

    /// <summary>The fall in cost from the iterate to here.</summary>
    public float Gain;

    public SearchPoint(int inputs)
    {
        Position = new float[inputs + 1];
        Slopes = new float[inputs];
    }

    public void Set(float[] position, float[] slopes, float value, float gain)
    {
        Scalar.Copy(position, Position);
        Scalar.Copy(slopes, Slopes);
        Value = value;
        Gain = gain;
    }

    public void Set(SearchPoint other) => Set(other.Position, other.Slopes, other.Value, other.Gain);
}
