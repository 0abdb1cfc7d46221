namespace ReliableFW.Nano;

/// <summary>The mean and scatter of a run of settled readings at one position. Readings are checked, and reported, in these.</summary>
internal sealed class Block
{
    public const int Size = 16;

    /// <summary>A block mean's standard error, in noises.</summary>
    public const float StandardError = 0.25f;

    /// <summary>Seven standard errors of the difference between two blocks, in noises.</summary>
    public const float DifferenceAlarm = 2.52f;

    /// <summary>The last block's means; until a position has a block, a running mean of its latest sound readings.</summary>
    public readonly float[] Means;

    /// <summary>A block that is under way at this time begins again, so that the first one that may be used comes soon.</summary>
    public long CutAt;

    // Of the readings' offsets from Means, in noises: the latest, their sum, their squares' sum, and the sum of the squared
    // steps from each to the next.
    private readonly float[] _latest;
    private readonly float[] _sums;
    private readonly float[] _squares;
    private readonly float[] _steps;

    // Counts on past Size for the second block and those after it.
    private int _count;

    public Block(PlantSpec plant)
    {
        Means = new float[plant.Sensors];
        _latest = new float[plant.Sensors];
        _sums = new float[plant.Sensors];
        _squares = new float[plant.Sensors];
        _steps = new float[plant.Sensors];
    }

    /// <summary>A block has ended since the plant settled.</summary>
    public bool HasMeans => Size <= _count;

    /// <summary>When the first and the last reading of the block just ended were taken, in milliseconds.</summary>
    public long BeganAt { get; private set; }

    public long EndedAt { get; private set; }

    /// <summary>No reading behind <see cref="Means"/> is older than this.</summary>
    public long MeansSince { get; private set; }

    /// <summary>The squared offsets of the block just ended from the means before it, summed, in squared noises.</summary>
    public float Squares(int sensor) => _squares[sensor];

    /// <summary>Drops what belongs to the old position, and moves the means this share of the way to the plant's present values.</summary>
    public void Follow(float[] values, float share, long arrivedAt)
    {
        _count = 0;
        MeansSince = arrivedAt;
        float[] means = Means;
        for (int i = values.Length; i-- != 0;)
        {
            means[i] = (1 - share) * means[i] + share * values[i];
        }
    }

    /// <summary>The squared offsets of the block just ended from its mean, summed, in squared noises.</summary>
    public float Scatter(int sensor) => _squares[sensor] - _sums[sensor] * _sums[sensor] / Size;

    /// <summary>The same, judged by the steps between readings. It is less than the scatter if each resembles the last.</summary>
    public float StepScatter(int sensor) => _steps[sensor] / 2;

    /// <summary>True when these readings end a block.</summary>
    public bool Add(PlantSpec plant, float[] readings, long now)
    {
        int count = CutAt <= now && BeganAt < CutAt ? _count - _count % Size : _count;
        bool first = count % Size == 0;
        if (first)
        {
            Scalar.Clear(_sums);
            Scalar.Clear(_squares);
            BeganAt = now;
        }

        float[] means = Means,
            latest = _latest,
            sums = _sums,
            squares = _squares,
            steps = _steps;
        for (int i = readings.Length; i-- != 0;)
        {
            float offset = (readings[i] - means[i]) / plant.Noise(i),
                step = offset - latest[i];
            latest[i] = offset;
            sums[i] += offset;
            squares[i] += offset * offset;
            steps[i] += step * step;
        }

        // The step to a block's first reading is no part of it.
        if (first)
        {
            Scalar.Clear(steps);
        }

        _count = ++count;
        if (count % Size != 0)
        {
            return false;
        }

        End(plant, now);
        return true;
    }

    private void End(PlantSpec plant, long now)
    {
        for (int i = 0; i < Means.Length; i++)
        {
            Means[i] += plant.Noise(i) * _sums[i] / Size;
        }

        _count = Size;
        MeansSince = BeganAt;
        EndedAt = now;
    }
}
