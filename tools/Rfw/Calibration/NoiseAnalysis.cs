using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Rfw.Calibration;

/// <summary>What a record of one sensor's readings at a fixed position says about its noise.</summary>
internal sealed class NoiseAnalysis
{
    public const int FewestReadings = 200;

    /// <summary>What is declared is this many times what was measured.</summary>
    public const double Allowance = 1.25;

    /// <summary>A reading this many deviations out is a spike.</summary>
    public const double SpikeDeviations = 10;

    private const int Window = 100;
    private const int Batch = 32;

    private readonly double[] _residuals;

    /// <param name="readings">Evenly spaced, with the place of each lost one kept.</param>
    /// <param name="count">What one count of the converter is worth.</param>
    /// <param name="resolution">The step that the sensor rounds to, or 0.</param>
    /// <param name="stepsSeen">The readings keep to those steps, so little noise comes after the rounding.</param>
    public NoiseAnalysis(Reading[] readings, double count, double resolution = 0, bool stepsSeen = false)
    {
        int first = Array.FindIndex(readings, r => r.Heard),
            last = Array.FindLastIndex(readings, r => r.Heard);
        double seconds = readings[last].Seconds - readings[first].Seconds;
        Spacing = seconds / (last - first);
        (CountSize, Resolution) = (count, resolution);

        // The 90th percentile stands up to spikes and to quiet spells.
        double[] heard = [.. readings.Where(r => r.Heard).Select(r => r.Value)];
        double median = heard.Median();
        double spread = heard.Select(value => Math.Abs(value - median)).Percentile(90) / 1.645,
            gate = SpikeDeviations * Math.Max(spread, Math.Max(count, resolution / 2));
        bool Kept(Reading reading) => Math.Abs(reading.Value - median) <= gate;
        Reading[] kept = [.. readings.Where(Kept).Select(r => r with { Seconds = r.Seconds - readings[first].Seconds })];
        (Mean, Spikes) = (kept.Average(r => r.Value), heard.Length - kept.Length);

        (double intercept, double slope) = Fit.Line([.. kept.Select(r => r.Seconds)], [.. kept.Select(r => r.Value)]);
        double Trend(Reading reading) => intercept + (slope * (reading.Seconds - readings[first].Seconds));
        Reading[] residuals = [.. readings.Select(r => Kept(r) ? r with { Value = r.Value - Trend(r) } : Reading.Lost)];
        bool changes = kept.Any(r => r.Value != median);
        Hum = changes ? Hum.Remove(residuals, Spacing) : null;
        _residuals = [.. residuals.Select(r => changes ? r.Value : 0)];
        Deviation = _residuals.Where(double.IsFinite).RootMeanSquare();

        double negligible = Math.Max(0.1, 3 / Math.Sqrt(kept.Length));
        Correlation = CorrelationAt(1);
        Stride = Lags(readings.Length / 20)
            .Where(lag => CorrelationAt(lag) < negligible)
            .Select(lag => (int?)lag)
            .FirstOrDefault();
        int stride = Stride ?? (readings.Length / 20);
        double independent = Math.Max(2, kept.Length / (double)stride);
        double excess = Excess(stride);
        Drift = changes ? 3600 * slope : 0;

        // A drift can hide within one step.
        double hidden = Blurs(resolution) ? 0 : resolution / 3;
        DriftError = 3600 * double.Hypot(Deviation * Math.Sqrt(12 * excess / independent), hidden) / seconds;

        // The 99.9% upper bound on the deviation, or the loudest stretch's, widened for the correlation that is left.
        double upper = Deviation * Math.Sqrt(independent / ChiSquared.InvCDF(independent, 0.001));
        double loudest = Whole(_residuals, Window).Select(chunk => chunk.RootMeanSquare()).DefaultIfEmpty().Max();
        double random = Math.Max(upper, loudest);
        if (resolution > 0)
        {
            // A record that never left its step still allows, at 99.9%, that 7 readings in so many would.
            double before = Staircase.NoiseBefore(Math.Max(random, resolution * Math.Sqrt(7 / independent)), resolution);
            random = stepsSeen ? before : Math.Max(before, random);
        }

        random *= Math.Sqrt(excess);
        SafeNoise = random > 0 ? Allowance * Math.Max(double.Hypot(random, Hum?.Amplitude ?? 0), count / 2) : 0;
    }

    /// <summary>The seconds between readings.</summary>
    public double Spacing { get; }

    /// <summary>What one count of the converter is worth at this level; 0 if the counts never changed.</summary>
    public double CountSize { get; }

    /// <summary>The step that the sensor was taken to round to, or 0.</summary>
    public double Resolution { get; }

    public double Mean { get; }

    public int Spikes { get; }

    public Hum? Hum { get; }

    /// <summary>The standard deviation about the drift, without spikes and hum.</summary>
    public double Deviation { get; }

    /// <summary>Between successive readings.</summary>
    public double Correlation { get; }

    /// <summary>The fewest readings apart at which the correlation is gone; null if it never is.</summary>
    public int? Stride { get; }

    /// <summary>The fitted change in an hour.</summary>
    public double Drift { get; }

    /// <summary>The drift's standard error.</summary>
    public double DriftError { get; }

    public bool Drifts => Math.Abs(Drift) > 4 * DriftError;

    /// <summary>What to declare, when readings are a stride apart; 0 if they never changed, and have no known step.</summary>
    public double SafeNoise { get; }

    /// <summary>Whether the noise lets a mean see between steps of some size. Their edge alone scatters by a half.</summary>
    public bool Blurs(double step) => Deviation >= 0.55 * step;

    // Every lag at first, and then each a twentieth longer.
    private static IEnumerable<int> Lags(int longest)
    {
        for (int lag = 1; lag <= longest; lag += 1 + (lag / 20))
        {
            yield return lag;
        }
    }

    private static IEnumerable<double[]> Whole(IEnumerable<double> values, int size) =>
        values.Where(double.IsFinite).Chunk(size).Where(chunk => chunk.Length == size);

    private double CorrelationAt(int lag) =>
        Deviation == 0
            ? 0
            : _residuals.Zip(_residuals.Skip(lag), (a, b) => a * b).Where(double.IsFinite).DefaultIfEmpty().Average()
                / (Deviation * Deviation);

    // How many times more a mean of readings a stride apart varies than one of independent readings. A faint, slow wander
    // hardly shows in the correlation, but does in the means of batches.
    private double Excess(int stride)
    {
        double left = Math.Clamp(CorrelationAt(stride), 0, 0.9);
        double[] means = [.. Whole(_residuals.Where((_, at) => at % stride == 0), Batch).Select(batch => batch.Mean())];
        double seen =
            means.Length == 0 || Deviation == 0
                ? 0
                : Batch * means.Sum(mean => mean * mean) / (Deviation * Deviation * ChiSquared.InvCDF(means.Length, 0.99));
        return Math.Max((1 + left) / (1 - left), seen);
    }
}
