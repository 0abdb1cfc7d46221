using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Rfw.Monitoring;

/// <summary>What a run of one sensor's readings at a fixed position says about its noise.</summary>
/// <param name="Deviation">The standard deviation about the drift, without spikes.</param>
/// <param name="Drift">The fitted change from the first reading to the last.</param>
/// <param name="Correlation">Between successive readings.</param>
/// <param name="Stride">The fewest readings apart at which the correlation is gone; null if it never is.</param>
/// <param name="SafeNoise">What to declare, when readings are taken that far apart.</param>
internal sealed record NoiseAnalysis(
    double Mean,
    double Deviation,
    double Drift,
    bool Drifts,
    double Correlation,
    int? Stride,
    int Spikes,
    double SafeNoise
)
{
    public const int FewestReadings = 200;

    private const double Allowance = 1.25;
    private const int Window = 100;

    /// <param name="readings">Evenly spaced, with NaN where one was lost.</param>
    /// <param name="step">What one count of the converter is worth.</param>
    public static NoiseAnalysis Of(double[] readings, double step)
    {
        double[] heard = [.. readings.Where(double.IsFinite)];
        double median = heard.Median();

        // As in the controller, a spike is ten noises out. The 90th percentile stands up to spikes and to quiet spells.
        double gate = 10 * Math.Max(heard.Select(value => Math.Abs(value - median)).Percentile(90) / 1.645, step);
        int[] kept = [.. Enumerable.Range(0, readings.Length).Where(at => Math.Abs(readings[at] - median) <= gate)];
        (double intercept, double slope) = Fit.Line([.. kept.Select(at => (double)at)], [.. kept.Select(at => readings[at])]);
        double[] residuals =
        [
            .. readings.Select((value, at) => Math.Abs(value - median) <= gate ? value - intercept - (slope * at) : double.NaN),
        ];
        double deviation = residuals.Where(double.IsFinite).RootMeanSquare();
        double CorrelationAt(int lag) =>
            deviation <= 1e-6 * step
                ? 0
                : residuals.Zip(residuals.Skip(lag), (a, b) => a * b).Where(double.IsFinite).DefaultIfEmpty().Average()
                    / (deviation * deviation);

        double negligible = Math.Max(0.1, 3 / Math.Sqrt(kept.Length));
        int? stride = Enumerable
            .Range(1, readings.Length / 20)
            .Where(lag => CorrelationAt(lag) < negligible)
            .Select(lag => (int?)lag)
            .FirstOrDefault();
        double independent = Math.Max(2, kept.Length / (double)(stride ?? (readings.Length / 20)));

        // The 99.9% upper bound on the deviation, or the loudest stretch's, widened for the correlation that is left.
        double upper = deviation * Math.Sqrt(independent / ChiSquared.InvCDF(independent, 0.001));
        double loudest = residuals
            .Where(double.IsFinite)
            .Chunk(Window)
            .Where(chunk => chunk.Length == Window)
            .Select(chunk => chunk.RootMeanSquare())
            .DefaultIfEmpty()
            .Max();
        double left = Math.Clamp(CorrelationAt(stride ?? 1), 0, 0.9),
            drift = slope * readings.Length;
        return new NoiseAnalysis(
            kept.Average(at => readings[at]),
            deviation,
            drift,
            Math.Abs(drift) > (4 * deviation * Math.Sqrt(12 / independent)) + (1e-6 * step),
            CorrelationAt(1),
            stride,
            heard.Length - kept.Length,
            Allowance * Math.Max(Math.Max(upper, loudest) * Math.Sqrt((1 + left) / (1 - left)), step / 2)
        );
    }
}
