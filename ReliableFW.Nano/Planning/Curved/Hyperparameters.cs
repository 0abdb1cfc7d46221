namespace ReliableFW.Nano;

/// <summary>
/// What the quadratic fit expects before it sees the stations: how much the plant bends along each input, and how soon it leaves
/// a quadratic. Each fit's own results correct both, as in empirical Bayes, so a declared curvature is only a first guess.
/// </summary>
internal sealed class Hyperparameters
{
    // The range of bends, in noises, that the fit can follow.
    private const float LeastBend = 1e-3f;
    private const float MostBend = 1e9f;

    /// <summary>For each input: the root of its bend, in noises. The fit works on moves stretched by these.</summary>
    public readonly float[] Roots;

    /// <summary>The last corrections were large enough to be worth another fit.</summary>
    public bool NeedsRefit;

    // For each input: its bend as a multiple of the first guess.
    private readonly float[] _factors;

    // The third-order error as a share of the bend, at a distance of 1 along the input that bends most.
    private float _cubicShare;
    private float _largestRoot = 1;

    // Every fitted sensor has declared its curvature. No bend is then larger, and no quadratic is out by over twice that.
    private readonly bool _declared;

    public Hyperparameters(int inputs, bool declared)
    {
        _declared = declared;
        Roots = new float[inputs];
        _factors = new float[inputs];
    }

    public void Restart(float cubicShare)
    {
        _cubicShare = cubicShare;
        for (int j = 0; j < _factors.Length; j++)
        {
            _factors[j] = 1;
        }
    }

    /// <summary>Sets the roots from each input's first guess, in noises.</summary>
    public void Set(float[] guesses)
    {
        for (int j = 0; j < Roots.Length; j++)
        {
            float bend = Scalar.Clamp((_declared ? Scalar.Min(_factors[j], 1) : _factors[j]) * guesses[j], LeastBend, MostBend);
            _factors[j] = guesses[j] == 0 ? 1 : bend / guesses[j];
            Roots[j] = Scalar.Sqrt(bend);
        }

        _largestRoot = Scalar.Largest(Roots, Roots.Length);
        NeedsRefit = false;
    }

    /// <summary>Stretches a move, and returns the third-order error that is expected over it, in noises.</summary>
    public float Stretch(float[] move, float[] stretched)
    {
        float[] roots = Roots;
        float bend = 0;
        for (int inputs = roots.Length, j = 0; j < inputs; j++)
        {
            float change = stretched[j] = roots[j] * move[j];
            bend += change * change;
        }

        float share = _cubicShare * Scalar.Sqrt(bend) / _largestRoot;
        return bend * (_declared ? Scalar.Min(share, 2) : share);
    }

    /// <summary>Takes in the mean square of the second-order terms in an input, as a multiple of what was expected.</summary>
    public void CorrectBend(int input, float ratio) => _factors[input] *= Correction(ratio);

    /// <summary>The same for the stations' third-order errors.</summary>
    public void CorrectCubicShare(float ratio) =>
        _cubicShare = Scalar.Clamp(_cubicShare * Correction(ratio), CurvedTuning.LeastCubicShare, 1 / CurvedTuning.ShortestMove);

    // A surprise is believed sooner than a calm.
    private float Correction(float ratio)
    {
        float most = CurvedTuning.MostCorrection;
        NeedsRefit |= most < ratio;
        return Scalar.Sqrt(Scalar.IsFinite(ratio) ? Scalar.Clamp(ratio, 1 / most, most * most) : 1);
    }
}
