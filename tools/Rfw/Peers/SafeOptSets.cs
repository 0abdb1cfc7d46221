namespace Rfw.Peers;

/// <summary>
/// One round of SafeOpt's reasoning (Sui and others, 2015), in the form of Berkenkamp and others (2016) that has several
/// limits and needs no Lipschitz constant: which points are safe, which is best, and where to read next.
/// </summary>
internal sealed class SafeOptSets
{
    /// <summary>Confidence bounds lie this many deviations from the mean.</summary>
    public const double Beta = 3;

    private readonly GaussianProcess? _cost;
    private readonly double[] _costMean;
    private readonly (GaussianProcess Model, double Noise)[] _slacks;
    private readonly int[] _safe;
    private readonly Lazy<int[]>[] _outside;

    /// <param name="cost">Null where the cost is a known formula, and so is exactly <paramref name="costMean"/>.</param>
    /// <param name="slacks">Each measured limit's slack, with the noise of a batch.</param>
    /// <param name="allowed">The points that the known limits allow.</param>
    public SafeOptSets(GaussianProcess? cost, double[] costMean, (GaussianProcess Model, double Noise)[] slacks, int[] allowed)
    {
        (_cost, _costMean, _slacks) = (cost, costMean, slacks);
        List<int> safe = [],
            outside = [];
        foreach (int point in allowed)
        {
            (IsSafe(point) ? safe : outside).Add(point);
        }

        _safe = [.. safe];

        // No one reading can vouch for a point whose upper bound is unsafe. The likeliest come first.
        _outside =
        [
            .. slacks.Select(slack => new Lazy<int[]>(() =>
                [
                    .. outside
                        .Where(point => slack.Model.Mean[point] + (Beta * slack.Model.Deviation(point)) >= 0)
                        .OrderByDescending(point => slack.Model.Mean[point] / slack.Model.Deviation(point)),
                ]
            )),
        ];
    }

    public int SafeCount => _safe.Length;

    /// <summary>The safe point whose cost is least at its upper bound.</summary>
    public int Best => _safe.MinBy(point => _costMean[point] + CostMargin(point));

    /// <summary>The most uncertain safe point that could be the best, or could show another to be safe.</summary>
    public int Next()
    {
        int best = Best;
        double toBeat = _costMean[best] + CostMargin(best);
        return _safe
            .OrderByDescending(Uncertainty)
            .First(point => _costMean[point] - CostMargin(point) <= toBeat || Expands(point));
    }

    private bool IsSafe(int point)
    {
        foreach ((GaussianProcess model, _) in _slacks)
        {
            if (!(model.Mean[point] > Beta * model.Deviation(point)))
            {
                return false;
            }
        }

        return true;
    }

    private double CostMargin(int point) => Beta * (_cost?.Deviation(point) ?? 0);

    // As a share of the prior's, so that units do not matter.
    private double Uncertainty(int point)
    {
        double most = _cost == null ? 0 : _cost.Deviation(point) / _cost.Kernel.Deviation;
        foreach ((GaussianProcess model, _) in _slacks)
        {
            most = Math.Max(most, model.Deviation(point) / model.Kernel.Deviation);
        }

        return most;
    }

    private bool Expands(int point) =>
        _slacks.Length > 0 && Enumerable.Range(0, _slacks.Length).All(limit => Expands(point, limit));

    // Whether a reading at the point's upper bound would lift the lower bound to 0 somewhere outside the safe set.
    private bool Expands(int point, int limit)
    {
        (GaussianProcess model, double noise) = _slacks[limit];
        double deviation = model.Deviation(point),
            variance = (deviation * deviation) + model.Kernel.NoiseVariance(noise),
            share = deviation * deviation / variance,
            mostLift = Beta * (share - Math.Sqrt(1 - share));
        foreach (int other in _outside[limit].Value)
        {
            // Even perfect correlation would not do, here or further down the list.
            if (model.Mean[other] + (mostLift * model.Deviation(other)) < 0)
            {
                return false;
            }

            double covariance = model.Covariance(point, other),
                mean = model.Mean[other] + (covariance / variance * Beta * deviation);
            if (mean >= Beta * Math.Sqrt(Math.Max(0, model.Variance[other] - (covariance * covariance / variance))))
            {
                return true;
            }
        }

        return false;
    }
}
