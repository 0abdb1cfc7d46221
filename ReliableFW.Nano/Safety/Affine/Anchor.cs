namespace ReliableFW.Nano;

/// <summary>
/// A weighted mean of the readings taken at steps, and of their positions. The weights are fixed before the readings,
/// so the mean's error is one-dimensional, and needs a far smaller radius than the fit's. docs/theory/method.md derives it.
/// </summary>
internal sealed class Anchor
{
    /// <summary>The share of the risk spent here; the rest covers the fit.</summary>
    public const float RiskShare = 0.8f;

    // The bound is a union of straight lines, each tangent at one sum of squared weights: FirstScale * ScaleRatio^j.
    private const float FirstScale = 32;
    private const float ScaleRatio = 6;

    // About the root of 1 / ScaleRatio: a line is the nearest until its scale falls to this share of the sum.
    private const float NearestShare = 0.4f;

    public readonly float[] Centre;
    public readonly float[] Means;

    /// <summary>With probability 1 - RiskShare·risk, no mean is ever off toward a limit by more than this many noises.</summary>
    public float Error;

    /// <summary>The mean's variance, in squared noises.</summary>
    public float Variance;

    /// <summary>How many float32 roundings the means now carry.</summary>
    public float Roundings;

    private readonly float _odds;
    private float _weights;
    private float _squaredWeights;

    public Anchor(PlantSpec plant, float risk)
    {
        Centre = new float[plant.Inputs + 1];
        Means = new float[plant.Sensors];
        int limits = 0;
        for (int i = 0; i < plant.Sensors; i++)
        {
            limits += plant.LimitCount(i);
        }

        _odds = limits / (RiskShare * risk);
    }

    public void Clear()
    {
        Scalar.Clear(Centre);
        Scalar.Clear(Means);
        Roundings = _weights = _squaredWeights = 0;
    }

    /// <summary>Each reading weighs the root of the readings before its batch, so that the centre keeps up with the steps.</summary>
    public void Add(float[] z, float[] means, long count, long before, float runShare)
    {
        float each = Scalar.Sqrt(before),
            weight = each * count;
        _weights += weight;
        _squaredWeights += weight * each;
        float share = weight / _weights;
        Blend(Centre, z, share);
        Blend(Means, means, share);
        Roundings = (1 - share) * Roundings + 1;

        // Line j has the share 8 / ((j + 8)(j + 9)) of the risk.
        int index = 0;
        float scale = FirstScale;
        for (; scale < NearestShare * _squaredWeights; index++)
        {
            scale *= ScaleRatio;
        }

        float spread = Scalar.Sqrt(_squaredWeights) / _weights,
            mismatch = Scalar.Sqrt(_squaredWeights / scale);
        Variance = spread * spread;
        Error = spread * (mismatch + 1 / mismatch) * Scalar.Sqrt(Scalar.Log(_odds / runShare * (index + 8) * (index + 9) / 8) / 2);
    }

    private static void Blend(float[] mean, float[] values, float share)
    {
        for (int i = 0; i < mean.Length; i++)
        {
            mean[i] += share * (values[i] - mean[i]);
        }
    }
}
