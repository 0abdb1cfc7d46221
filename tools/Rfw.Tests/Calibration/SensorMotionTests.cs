using MathNet.Numerics.Distributions;
using Rfw.Calibration;

namespace Tests;

/// <summary>The advised response time and overshoot, held against their definitions on responses whose truth is known.</summary>
public class SensorMotionTests
{
    private const int HoldSeconds = 60;

    // The share of a step that is still to come.
    private static readonly Dictionary<string, Func<double, double>> Shapes = new()
    {
        ["one lag"] = t => Math.Exp(-t / 2),
        ["two lags"] = t => (1 + (t / 1.5)) * Math.Exp(-t / 1.5),
        ["dead time"] = t => Math.Exp(-Math.Max(0, t - 4) / 0.3),
        ["ringing"] = t => Math.Exp(-t / 2) * Math.Cos(2 * t),
        ["long ringing"] = t => Math.Exp(-t / 3) * Math.Cos(8 * t),
        ["slow tail"] = t => (0.8 * Math.Exp(-t / 0.3)) + (0.2 * Math.Exp(-t / 4)),
        ["overshoot"] = t => (1.4 * Math.Exp(-t / 0.3)) - (0.4 * Math.Exp(-t / 3.6)),
        ["wrong way first"] = t => (1.6 * Math.Exp(-t / 3)) - (0.6 * Math.Exp(-t / 0.3)),
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void TheAdviceCoversTheTrueResponse(string shape) => Assert.All(Enumerable.Range(1, 6), seed =>
        {
            Func<double, double> left = Shapes[shape];
            double size = seed % 2 == 0 ? 25 : 100;
            SensorMotion motion = Measure(seed, t => size * (1 - left(t)));
            Assert.Equal(StepOutcome.Timed, motion.Outcome);

            // From half of it on, at most 10^(-t/T) is left.
            double[] times = [.. Enumerable.Range(1, 100 * HoldSeconds).Select(i => i / 100.0)];
            double least = times.Max(t => Math.Abs(left(t)) > Math.Sqrt(0.1) ? 2 * t : -t / Math.Log10(Math.Abs(left(t))));
            Assert.InRange(motion.Response.Value, least, 2.5 * least);

            double stray = times.Max(t => Math.Max(0, Math.Max(-left(t), left(t) - 1)));
            Assert.InRange(motion.Overshoot ?? 0, stray, 2 * stray);
        });

    [Fact]
    public void InputsOfDifferentSpeedsGetAnOvershootThoughNeitherOvershoots()
    {
        Assert.Equal(0.5, Measure(1, Lag(50, 3.5), Lag(-50, 0.5)).Overshoot);
        Assert.Null(Measure(1, Lag(50, 3.5), Lag(-30, 3.5)).Overshoot);
    }

    [Fact]
    public void TheSlowestInputSetsTheResponse() =>
        Assert.InRange(Measure(1, Lag(100, 0.2), Lag(15, 4)).Response.Value, 4 * Math.Log(10), 16);

    [Fact]
    public void ASwingThatLeavesNoChangeGetsNoAdvice()
    {
        SensorMotion motion = Measure(1, Lag(50, 2), t => 40 * (Math.Exp(-t / 3) - Math.Exp(-t)));
        Assert.True(motion is { SwingInputs: ["x1"], Response: null, Overshoot: null });
        Assert.True(Measure(1, Lag(50, 2), _ => 0) is { SwingInputs: [], Response: > 0 });
    }

    [Fact]
    public void ATailThatOutlastsTheHoldGetsNoAdvice() =>
        Assert.True(Measure(1, t => Lag(80, 0.5)(t) + Lag(20, 60)(t)) is { Outcome: StepOutcome.Moving, Response: null });

    private static Func<double, double> Lag(double size, double seconds) => t => size * (1 - Math.Exp(-t / seconds));

    // Each input's probe and the way back, under a noise of 1.
    private static SensorMotion Measure(int seed, params Func<double, double>[] effects)
    {
        var random = new Random(seed);
        Reading Read(double t, Func<double, double> truth) => new(t, Normal.Sample(random, truth(t), 1));
        Reading[] Record(int seconds, Func<double, double> truth) =>
            [.. Enumerable.Range(0, 100 * seconds).Select(i => Read(i / 100.0, truth))];
        var still = new NoiseAnalysis(Record(10, _ => 0), 0.01);
        var noise = new SensorNoise(still, still);
        ProbeResponse Probe(Func<double, double> effect) =>
            new(
                new StepRecord(default, Record(HoldSeconds, effect), 0),
                new StepRecord(new(0, effect(HoldSeconds)), Record(HoldSeconds, t => effect(HoldSeconds + t) - effect(t)), 0),
                noise
            );
        return new SensorMotion([.. effects.Select((effect, j) => new ProbeEffect($"x{j}", 10, Probe(effect)))], noise);
    }
}
