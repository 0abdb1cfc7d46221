namespace ReliableFW.Nano;

/// <summary>The least and the most that each of a sensor's slopes can be at the centre. No later fit widens them.</summary>
internal sealed class SlopeIntervals
{
    private readonly float[] _least;
    private readonly float[] _most;

    public SlopeIntervals(int inputs)
    {
        _least = new float[inputs];
        _most = new float[inputs];
    }

    public void Widen(int input, float by)
    {
        _least[input] -= by;
        _most[input] += by;
    }

    /// <summary>Takes in a fit's slope. One that lies outside comes from a sensor that has failed, and changes nothing.</summary>
    public void Intersect(int input, float slope, float error, bool first)
    {
        float least = first ? slope - error : Scalar.Max(_least[input], slope - error),
            most = first ? slope + error : Scalar.Min(_most[input], slope + error);
        if (least <= most)
        {
            _least[input] = least;
            _most[input] = most;
        }
    }

    public float Middle(int input) => (_most[input] + _least[input]) / 2;

    public float HalfWidth(int input) => (_most[input] - _least[input]) / 2;

    public void CopyTo(SlopeIntervals other)
    {
        Scalar.Copy(_least, other._least);
        Scalar.Copy(_most, other._most);
    }

    /// <summary>The least size of the tangent plane's change between two positions.</summary>
    public float LeastChange(float[] from, float[] to)
    {
        float middle = 0,
            error = 0;
        for (int j = 0; j < _least.Length; j++)
        {
            middle += Middle(j) * (to[j] - from[j]);
            error += HalfWidth(j) * Scalar.Abs(to[j] - from[j]);
        }

        return Scalar.Abs(middle) - error;
    }
}
