using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <summary>What a survey found, and the keys that follow from it.</summary>
/// <param name="Sensors">Each sensor's noise and steps.</param>
/// <param name="Declared">What the plant says of each sensor now.</param>
internal sealed record Findings(SensorNoise[] Sensors, SensorMessage[] Declared)
{
    // The share by which a measured step may be wrong.
    private const double StepError = 0.01;

    /// <summary>Null if no steps were made.</summary>
    public SensorMotion[]? Motions { get; init; }

    /// <summary>Null if a sensor's readings never became independent.</summary>
    public int? SampleMilliseconds => SampleAdvice(0);

    /// <summary>What the sensors that were timed need; null if there are none.</summary>
    public int? SettleMilliseconds =>
        Motions?.Max(sensor => sensor.Settling) is > 0 and var seconds ? (int)RoundUp(Math.Max(10, 1000 * seconds)) : null;

    /// <summary>The sample_ms to declare, where the plant's parts need at least so many milliseconds.</summary>
    public int? SampleAdvice(int least) =>
        Sensors.Any(sensor => sensor.Independence == null)
            ? null
            : Hum.UnlockedSpacing(
                Math.Max(least, 1000 * Sensors.Max(sensor => sensor.Independence!.Value)),
                Sensors.Select(sensor => sensor.Hum)
            );

    /// <summary>
    /// The settle_ms to declare, or null for no change. A sensor that was not timed may be slower than the rest, so the
    /// present value is then never lowered.
    /// </summary>
    public int? SettleAdvice(long present) =>
        SettleMilliseconds > present || Motions?.All(sensor => sensor.Outcome == StepOutcome.Timed) == true
            ? SettleMilliseconds
            : null;

    /// <summary>
    /// The response_ms to declare, or null for no change. Beside a slow sensor a quick one needs it too, or it would make
    /// the controller wait for the slow one's settle_ms.
    /// </summary>
    public double? ResponseAdvice(int sensor) =>
        Motions?[sensor].Response is { } seconds && (Motions.Any(m => m.Slow) || Declared[sensor].ResponseMilliseconds > 0)
            ? RoundUp(Math.Max(10, 1000 * seconds))
            : null;

    /// <summary>
    /// The overshoot to declare, or null for no change. A quick plant gets one only where it was seen to overshoot. Probes at
    /// the start cannot show that a declared one is too large.
    /// </summary>
    public double? OvershootAdvice(int sensor) =>
        Motions?[sensor] is { Overshoot: { } share } motion
        && (ResponseAdvice(sensor) != null || motion.OwnOvershoot > 0 || Declared[sensor].Overshoot > 0)
        && (float)RoundUp(share) > (float)Declared[sensor].Overshoot
            ? RoundUp(share)
            : null;

    /// <summary>The resolution to declare, or null for no change. A declared one that agrees is likely the more exact.</summary>
    /// <param name="sensor">Its index.</param>
    /// <param name="largestCount">What a count is worth where the sensor's table is steepest, if that is known.</param>
    public double? ResolutionAdvice(int sensor, double largestCount = 0) =>
        Sensors[sensor].Staircase is { Certain: true } stairs
        && Math.Max(stairs.Step, stairs.Counts * largestCount) is var step
        && Declared[sensor].Resolution < (1 - StepError) * step
            ? RoundUp((1 + StepError) * step)
            : null;

    /// <summary>To two digits.</summary>
    public static double RoundUp(double value)
    {
        double unit = Text.SecondDigit(value);
        return double.Parse(
            Text.Number(Math.Ceiling((value / unit) - 1e-6) * unit, 3),
            System.Globalization.CultureInfo.InvariantCulture
        );
    }
}
