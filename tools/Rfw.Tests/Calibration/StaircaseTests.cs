using MathNet.Numerics.Distributions;
using Rfw.Calibration;

namespace Tests;

/// <summary>Finding the steps of a sensor that rounds, behind a converter with noise of its own.</summary>
public class StaircaseTests
{
    private const double Count = 0.02;

    [Theory]
    [InlineData(0.25, 0.02)]
    [InlineData(0.3223, 0.043)]
    [InlineData(1, 0.5)]
    public void ASlowRiseShowsTheStep(double step, double noise) => Assert.All(Enumerable.Range(1, 10), seed =>
        {
            Staircase found = Staircase.Find([Record(seed, noise, step, at => 20 + (8 * step * at / 2000))]);
            Assert.True(found is { Certain: true }, $"seed {seed}");
            Assert.InRange(found.Step / step, 0.99, 1.01);
        });

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.3)]
    public void ASmoothSensorHasNoStepsWhetherItIsSlowOrQuick(double noise) => Assert.All(Enumerable.Range(1, 10), seed =>
        {
            Assert.Null(Staircase.Find([Record(seed, noise, 0, at => 25 - (5 * Math.Exp(-at / 300.0)))]));
            Assert.Null(Staircase.Find([.. Enumerable.Range(0, 3).Select(i => Record(seed + i, noise, 0, _ => 20 + (5 * i)))]));
        });

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.4)]
    [InlineData(1)]
    public void TheNoiseBeforeRoundingIsNotUnderratedAnywhereOnAStep(double noise) => Assert.All([0, 0.25, 0.5], level =>
        {
            var random = new Random(1);
            double[] read = [.. Enumerable.Range(0, 20_000).Select(_ => Math.Round(Normal.Sample(random, level, noise)))];
            double scatter = MathNet.Numerics.Statistics.Statistics.StandardDeviation(read);
            Assert.InRange(Staircase.NoiseBefore(scatter, 1), 0.97 * noise, noise + 0.3);
        });

    private static (int Counts, double Value)[] Record(int seed, double noise, double step, Func<int, double> truth)
    {
        var random = new Random(seed);
        (int, double) Read(int at)
        {
            double value = Normal.Sample(random, truth(at), noise);
            int counts = (int)Math.Round(Normal.Sample(random, (step > 0 ? step * Math.Round(value / step) : value) / Count, 1));
            return (counts, counts * Count);
        }

        return [.. Enumerable.Range(0, 2000).Select(Read)];
    }
}
