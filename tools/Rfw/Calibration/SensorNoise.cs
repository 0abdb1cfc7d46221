namespace Rfw.Calibration;

/// <summary>One sensor at the start: a brief record of close readings, and a long one at another spacing.</summary>
internal sealed record SensorNoise(NoiseAnalysis Brief, NoiseAnalysis Long)
{
    /// <summary>The levels that its readings kept to, if they did.</summary>
    public Staircase? Staircase { get; init; }

    /// <summary>In the sensor's unit an hour.</summary>
    public double DeclaredDrift { get; init; }

    /// <summary>The step that its readings may be rounded to: one that was seen or declared, or 0.</summary>
    public double Step => Math.Max(Staircase?.Step ?? 0, Long.Resolution);

    /// <summary>The standard error that rounding leaves in a mean of any number of readings.</summary>
    public double RoundingError => Long.Blurs(Step) ? 0 : Step / Math.Sqrt(12);

    /// <summary>Hum that locks onto one record's spacing shows in the other.</summary>
    public Hum? Hum =>
        new[] { Brief.Hum, Long.Hum }.OfType<Hum>().MaxBy(hum => hum.Amplitude) is { } loudest
            ? loudest with
            {
                Hertz = Brief.Hum?.Hertz ?? loudest.Hertz,
            }
            : null;

    /// <summary>How many seconds apart readings are independent; null if the long record was too short to tell.</summary>
    public double? Independence =>
        Long.Stride == 1 && Brief.Stride != null
            ? Math.Min(Brief.Stride.Value * Brief.Spacing, Long.Spacing)
            : Long.Stride * Long.Spacing;

    /// <summary>The noise to declare; null if the readings never changed, or never became independent.</summary>
    public double? Noise =>
        Independence == null || Long.SafeNoise == 0
            ? null
            : Math.Max(Long.SafeNoise, Long.Stride == 1 && Brief.Stride != null ? Brief.SafeNoise : 0);

    /// <summary>The drift to declare, in the sensor's unit an hour; null if none stands clear of the noise.</summary>
    public double? Drift => Long.Drifts ? NoiseAnalysis.Allowance * DriftBound : null;

    /// <summary>The most that the sensor can have drifted, as a rate for an hour.</summary>
    public double DriftBound => Math.Abs(Long.Drift) + (3 * Long.DriftError);

    /// <summary>The deviation of one reading, hum included.</summary>
    public double Deviation => double.Hypot(Long.Deviation, (Hum?.Amplitude ?? 0) / Math.Sqrt(2));

    /// <summary>The deviation of one reading at any level, a step's edge included.</summary>
    public double Scatter => Math.Max(Deviation, Step / 2);

    /// <summary>The mean of some readings and of their times, without spikes, and its standard error from noise.</summary>
    public (Reading Mean, double Error) Level(Reading[] readings)
    {
        double median = readings.Select(r => r.Value).Order().ElementAt(readings.Length / 2);
        Reading[] kept = [.. readings.Where(r => Math.Abs(r.Value - median) <= NoiseAnalysis.SpikeDeviations * Scatter)];
        double independent = 1 + ((kept[^1].Seconds - kept[0].Seconds) / (Independence ?? double.MaxValue));
        return (
            new Reading(kept.Average(r => r.Seconds), kept.Average(r => r.Value)),
            Scatter / Math.Sqrt(Math.Min(independent, kept.Length))
        );
    }
}
