namespace ReliableFW.Nano;

/// <summary>
/// How far one move may change each input, when the cost is fitted. The radii begin near the probes, and follow the usual ratio
/// test: they grow while moves end as the model foretold, and shrink when one does not. A move that did harm is taken back.
/// </summary>
internal sealed class TrustRegion
{
    /// <summary>The move that was last judged, or is to be.</summary>
    public readonly float[] Move;

    /// <summary>How much further that move's cost was from the one foretold, either way, than a good model and noise allow.</summary>
    public float Surprise;

    private readonly Workspace _work;

    // Scaled; 0 until the first round has set them.
    private readonly float[] _radii;

    // The fitted cost where the move began, its variance, and the change that was foretold.
    private float _before;
    private float _beforeVariance;
    private float _foretold;

    // The size against which a miss is judged; 0 if there is no move to judge.
    private float _scale;

    public TrustRegion(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _radii = new float[plant.Inputs];
        Move = new float[plant.Inputs + 1];
    }

    public void Restart()
    {
        _scale = 0;
        Scalar.Clear(_radii);
    }

    /// <summary>Notes a move that has been taken, before the model is fitted to its end.</summary>
    /// <param name="move">The move.</param>
    /// <param name="least">A miss under this does not matter.</param>
    public void Expect(float[] move, float least)
    {
        CostExpansion cost = _work.Cost;
        Scalar.Copy(move, Move);
        _before = cost.Value;
        _beforeVariance = cost.Noise * cost.Noise * _work.Fit.CentreVariance;
        _foretold = cost.Change(move);
        _scale = Scalar.Max(Scalar.Abs(_foretold), least);
    }

    /// <summary>The ratio test. True if the move should be taken back.</summary>
    public bool Rejects(CostHistory history)
    {
        Surprise = 0;
        if (_scale == 0)
        {
            return false;
        }

        float change = history.Here - _before,
            error = history.Error(_beforeVariance),
            ratio = 1 - (change - _foretold - error) / _scale;
        Surprise = Scalar.Abs(change - _foretold) - error - (1 - CurvedTuning.GoodRatio) * _scale;
        _scale = 0;
        if (ratio < CurvedTuning.PoorRatio)
        {
            Shrink(change - _foretold - error);
            return error < change;
        }

        for (int j = 0; CurvedTuning.GoodRatio <= ratio && j < _radii.Length; j++)
        {
            _radii[j] = Scalar.Max(_radii[j], CurvedTuning.TrustFactor * Scalar.Abs(Move[j]));
        }

        return false;
    }

    /// <summary>Bounds the moves from the centre.</summary>
    public void Bound()
    {
        for (int j = 0; j < _radii.Length; j++)
        {
            _radii[j] = _work.Model.Allow(j, _radii[j] == 0 ? FirstRadius(j) : _radii[j]);
        }
    }

    /// <summary>Whether a move goes as far as the region lets it, so that more may be gained beyond.</summary>
    public bool Holds(float[] move)
    {
        bool holds = false;
        for (int j = 0; j < _radii.Length; j++)
        {
            holds |= _radii[j] < 1 && _radii[j] <= Scalar.Abs(move[j]) && !_work.Plant.Input(j).Coarse;
        }

        return holds;
    }

    // The inputs that bend most take the blame, so the region comes to have the cost's own proportions.
    private void Shrink(float miss)
    {
        float[] roots = _work.Fit.Scales.Roots;
        float longest = 0,
            mostBend = 0;
        for (int j = 0; j < _radii.Length; j++)
        {
            longest = Scalar.Max(longest, roots[j] * Scalar.Abs(Move[j]));
            mostBend += DeclaredBend(j) * Move[j] * Move[j];
        }

        // A miss that no declared curvature can explain is the slopes' fault, and only long moves put those right.
        if (2 * mostBend < miss)
        {
            return;
        }

        for (int j = 0; j < _radii.Length; j++)
        {
            _radii[j] = Scalar.Clamp(longest / (CurvedTuning.TrustFactor * roots[j]), CurvedTuning.ShortestMove, _radii[j]);
        }
    }

    // The cost's curvature along an input, from its sensors'. It is huge if one of them has declared none.
    private float DeclaredBend(int input)
    {
        PlantSpec plant = _work.Plant;
        float bend = Scalar.Tiny;
        for (int i = 0; i < plant.Sensors; i++)
        {
            bool declared = plant.LimitCount(i) != 0 || plant.Curvature(i) != 0;
            bend += _work.Cost.Sensitivity(i) * (declared ? plant.Curvature(i, input) : Scalar.Huge);
        }

        return bend;
    }

    // Near the probe; or as far as declared curvatures vouch for the slope.
    private float FirstRadius(int input)
    {
        float vouched = Scalar.Min(1, Scalar.Largest(_work.Cost.Gradient, _radii.Length) / (2 * DeclaredBend(input))),
            nearProbe = CurvedTuning.FirstTrust * _work.Plant.Input(input).Probe / _work.Plant.Input(input).Range;
        return Scalar.Max(vouched, nearProbe);
    }
}
