namespace ReliableFW.Nano;

/// <summary>The confidence radius κ: how many standard errors cover the truth at all times. docs/theory/method.md derives each.</summary>
internal sealed class Confidence
{
    // c in the single-scale bound.
    private const float PriorShare = 0.1f;

    // The mixture's prior precisions are FirstScale * ScaleRatio^j times Λ.
    private const float FirstScale = 0.5f;
    private const float ScaleRatio = 8;
    private const int MostScales = 20;

    // The tightest scale has about this c.
    private const float BestShare = 0.15f;

    /// <summary>The root of the diagonal prior Λ, which is shaped like one start-up reading and fixed before any.</summary>
    public readonly float[] Shape;

    private readonly ConfidenceRadius _kind;

    // ln(sensors / risk).
    private readonly float _logOdds;

    // ln det Λ, or ln det V after the first start-up round for the single-scale bound.
    private float _priorLogDeterminant;

    public Confidence(ConfidenceRadius kind, PlantSpec plant, float risk)
    {
        _kind = kind;
        _logOdds = Scalar.Log(plant.Sensors / risk);
        Shape = new float[plant.Inputs + 1];
        Shape[plant.Inputs] = 1;
        for (int j = 0; j < plant.Inputs; j++)
        {
            Shape[j] = plant.Input(j).Probe / plant.Input(j).Range / Scalar.Sqrt(plant.Inputs);
            _priorLogDeterminant += 2 * Scalar.Log(Shape[j]);
        }
    }

    /// <param name="fit">The fit. The first call must come right after the first start-up round.</param>
    /// <param name="spread">An upper bound on the largest eigenvalue of ΛV⁻¹.</param>
    /// <param name="runShare">The share of the risk that this run may spend.</param>
    public float Radius(LeastSquares fit, float spread, float runShare)
    {
        int size = fit.Factor.Size;
        float logOdds = _logOdds - Scalar.Log(runShare);
        if (_kind == ConfidenceRadius.Paper)
        {
            float logReadings = Scalar.Log(fit.Readings),
                logTerm = 2 * logReadings + logOdds;
            return Scalar.Max(Scalar.Sqrt(128 * (size - 1) * logReadings * logTerm), 8 * logTerm / 3);
        }

        float logDeterminant = fit.Factor.LogDeterminant();
        if (_kind == ConfidenceRadius.SelfNormalised)
        {
            if (fit.Updates == 2 * (size - 1))
            {
                _priorLogDeterminant = logDeterminant;
            }

            float growth = logDeterminant - _priorLogDeterminant;
            return Scalar.Sqrt((1 + PriorShare) * (growth + size * Scalar.Log(1 + 1 / PriorShare) + 2 * logOdds));
        }

        // The bound holds at every scale at once. The two around the best are tried; scale j has the share 3 / ((j + 3)(j + 4)) of the risk.
        int index = 0;
        float scale = FirstScale,
            best = float.MaxValue;
        for (; scale * ScaleRatio * spread < BestShare && index < MostScales; index++)
        {
            scale *= ScaleRatio;
        }

        for (int last = index + 1; index <= last; index++, scale *= ScaleRatio)
        {
            float share = scale * spread;
            float logRatio = logDeterminant - _priorLogDeterminant + size * Scalar.Log((1 + share) / scale);
            float logWeight = Scalar.Log((index + 3) * (index + 4) / 3f);
            best = Scalar.Min(best, (1 + share) * (logRatio + 2 * (logOdds + logWeight)));
        }

        return Scalar.Sqrt(best);
    }
}
