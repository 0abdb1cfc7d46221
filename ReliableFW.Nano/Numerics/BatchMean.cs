namespace ReliableFW.Nano;

/// <summary>Averages the readings at one position without losing digits: offsets from the first, summed with compensation.</summary>
internal sealed class BatchMean
{
    public long Count;

    private readonly float[] _first;
    private readonly float[] _sum;
    private readonly float[] _lost;

    public BatchMean(int sensors)
    {
        _first = new float[sensors];
        _sum = new float[sensors];
        _lost = new float[sensors];
    }

    public void Add(float[] means, long count)
    {
        float[] first = _first, sums = _sum, lost = _lost;
        if (Count == 0)
        {
            Scalar.Copy(means, first);
            Scalar.Clear(sums);
            Scalar.Clear(lost);
        }
        else
        {
            float weight = count;
            for (int i = 0; i < sums.Length; i++)
            {
                float before = sums[i], term = (means[i] - first[i]) * weight + lost[i], after = before + term;
                lost[i] = term - (after - before);
                sums[i] = after;
            }
        }

        Count += count;
    }

    /// <summary>Ends the batch. The means are valid until the next <see cref="Add"/>.</summary>
    public float[] Take()
    {
        float count = Count;
        for (int i = 0; i < _first.Length; i++)
        {
            _first[i] += (_sum[i] + _lost[i]) / count;
        }

        Count = 0;
        return _first;
    }
}
