using MathNet.Numerics.Distributions;

namespace Rfw.Calibration;

/// <summary>The last of a step's response. It goes on below the noise, so its decay must bound the response time.</summary>
internal static class Tail
{
    private const int FewestBins = 4;

    // Each time constant that is tried is this many times the last.
    private const double Spacing = 1.04;

    // A decay must fit this much better, in χ², than a constant does: five standard errors.
    private const int Significant = 25;

    /// <summary>The range of time constants that the tail allows, in seconds; 0 if no tail is seen.</summary>
    /// <param name="bins">The whole response.</param>
    /// <param name="drift">The share of the step that declared drift can explain in a second.</param>
    public static (double Quickest, double Slowest) TimeConstants(Bin[] bins, double drift)
    {
        (double Quickest, double Slowest)[] fits =
        [
            .. Enumerable
                .Range(0, Math.Max(0, bins.Length - FewestBins + 1))
                .Select(first => Decay(bins[first..], drift))
                .OfType<(double, double)>(),
        ];

        // Lepski's rule: a longer stretch gives a closer fit, so the longest is taken that no later one shows to be too quick.
        double atLeast = fits.Select(fit => fit.Quickest).DefaultIfEmpty().Max();
        return (atLeast, fits.FirstOrDefault(fit => fit.Slowest >= atLeast).Slowest);
    }

    // The range of time constants with which one decay to a constant fits the bins; null if none does, or none is needed.
    private static (double Quickest, double Slowest)? Decay(Bin[] bins, double drift)
    {
        double[] weights = [.. bins.Select(bin => 1 / (bin.Error * bin.Error))];
        double total = weights.Sum(),
            mean = bins.Select((bin, at) => weights[at] * bin.Left).Sum() / total,
            flat = bins.Select((bin, at) => weights[at] * Math.Pow(bin.Left - mean, 2)).Sum(),
            span = bins[^1].Seconds - bins[0].Seconds;
        if (flat < Significant)
        {
            return null;
        }

        // Weighted least squares for the decay's size and the constant.
        (double Tau, double Misfit, double Fall) Fit(double tau)
        {
            double sum = 0,
                squares = 0,
                product = 0;
            for (int at = 0; at < bins.Length; at++)
            {
                double fallen = 1 - Math.Exp((bins[0].Seconds - bins[at].Seconds) / tau);
                sum += weights[at] * fallen;
                squares += weights[at] * fallen * fallen;
                product += weights[at] * fallen * (bins[at].Left - mean);
            }

            double size = product / (squares - (sum * sum / total));
            return (tau, flat - (size * product), Math.Abs(size) * (1 - Math.Exp(-span / tau)));
        }

        double shortest = Math.Max(1e-3, bins[0].Seconds / 20);
        int tries = (int)Math.Log(10 * bins[^1].Seconds / shortest, Spacing);
        (double Tau, double Misfit, double Fall)[] fits =
        [
            .. Enumerable.Range(0, tries).Select(i => Fit(shortest * Math.Pow(Spacing, i))),
        ];
        (double best, double least, double fall) = fits.MinBy(fit => fit.Misfit);
        return
            least <= ChiSquared.InvCDF(bins.Length - 3, 0.999)
            && flat - least >= Significant
            && fall > Math.Max(Bin.Negligible, drift * Math.Min(span, best))
            ? (fits.First(fit => fit.Misfit <= least + 9).Tau, fits.Last(fit => fit.Misfit <= least + 4).Tau)
            : null;
    }
}
