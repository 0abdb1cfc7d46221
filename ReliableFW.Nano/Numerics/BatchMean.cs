namespace ReliableFW.Nano;

/// <summary>Averages the readings at one position without losing digits: offsets from the first, summed with compensation.</summary>
internal sealed class BatchMean
{
    public long Count;

    private readonly float[] _first;

    // Each sensor's sum, then what rounding has lost from it.
    private readonly float[] _sums;

    public BatchMean(int sensors)
    {
        _first = new float[sensors];
        _sums = new float[2 * sensors];
    }

    public void Add(float[] means, long count)
    {
        float[] first = _first,
            sums = _sums;
        if (Count == 0)
        {
            Scalar.Copy(means, first);
            Scalar.Clear(sums);
        }
        else
        {
            float weight = count;
            for (int i = 0, at = 0; i < first.Length; i++, at += 2)
            {
                float before = sums[at],
                    term = (means[i] - first[i]) * weight + sums[at + 1],
                    after = before + term;
                sums[at + 1] = term - (after - before);
                sums[at] = after;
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
            _first[i] += (_sums[2 * i] + _sums[2 * i + 1]) / count;
        }

        Count = 0;
        return _first;
    }
}
