using MathNet.Numerics.Distributions;
using Rfw.Calibration;

namespace Tests;

/// <summary>The calibration's estimates, on signals whose truth is known.</summary>
public class SignalAnalysisTests
{
    [Fact]
    public void CorrelationDriftAndSpikesAreSeenTogether()
    {
        var random = new Random(1);
        double state = 0;
        Reading[] readings = Record(5000, 0.01, t =>
            (state = (0.8 * state) + Normal.Sample(random, 0, 0.6)) + (t / 10) + (t % 10 is > 0.065 and < 0.075 ? 100 : 0)
        );
        readings[20] = Reading.Lost;
        var analysis = new NoiseAnalysis(readings, 0.01);
        Assert.Equal(0.8, analysis.Correlation, 0.03);
        Assert.InRange(analysis.Stride.Value, 8, 16);
        Assert.Equal(360, analysis.Drift, 45.0);
        Assert.True(analysis is { Drifts: true, Hum: null, Spikes: 5, SafeNoise: > 1.25 and < 2.5 });
    }

    [Fact]
    public void NoiseThatComesInSpellsIsDeclaredAtItsLoudest()
    {
        var random = new Random(1);
        var analysis = new NoiseAnalysis(Record(2000, 0.01, t => Normal.Sample(random, 0, t % 6 < 2 ? 3 : 1)), 0.01);
        Assert.True(analysis is { Drifts: false, Stride: 1, SafeNoise: > 3 and < 5 });
    }

    [Fact]
    public void WhiteNoiseShowsNoHumDriftOrCorrelation() => Assert.All(Enumerable.Range(1, 40), seed =>
        {
            var random = new Random(seed);
            var analysis = new NoiseAnalysis(Record(seed % 2 == 0 ? 200 : 1000, 0.01, _ => Normal.Sample(random, 0, 1)), 0.01);
            Assert.True(analysis is { Hum: null, Drifts: false, Stride: 1, SafeNoise: > 1.2 and < 2 }, $"seed {seed}");
        });

    [Fact]
    public void AFaintSlowWanderWidensTheNoise()
    {
        var random = new Random(1);
        var analysis = new NoiseAnalysis(Record(4000, 0.03, t => Normal.Sample(random, 0, 1) + (0.38 * Math.Sin(t))), 0.01);
        Assert.True(analysis is { Stride: 1, SafeNoise: > 1.9 }, $"{analysis.SafeNoise}");
    }

    [Theory]
    [InlineData(50.03, 50)]
    [InlineData(59.9, 60)]
    [InlineData(16.7, 16.7)]
    [InlineData(25, 25)]
    public void HumDoesNotHideTheCorrelationUnderIt(double hertz, double named)
    {
        var random = new Random(1);
        double state = 0;
        var analysis = new NoiseAnalysis(
            Record(4000, 0.01, t =>
                (state = (0.8 * state) + Normal.Sample(random, 0, 0.6)) + (3 * Math.Sin(2 * Math.PI * hertz * t))
            ),
            0.01
        );
        Assert.Equal(named, analysis.Hum.Hertz, 0.2);
        Assert.Equal(3, analysis.Hum.Amplitude, 0.4);
        Assert.InRange(analysis.Stride.Value, 7, 16);
    }

    [Fact]
    public void NoAdvisedSpacingLocksOntoTheMainsOrAToneThatWasFound() => Assert.All(Enumerable.Range(1, 2000), least =>
        {
            int spacing = Hum.UnlockedSpacing(least, new Hum(33.3, 1));
            Assert.InRange(spacing, least, least + 130);
            Assert.All([50, 60, 33.3], hertz => Assert.InRange(hertz * spacing / 1000 % 1, 0.149, 0.851));
        });

    [Theory]
    [InlineData("first order")]
    [InlineData("dead time")]
    [InlineData("ringing")]
    [InlineData("slow tail")]
    public void AResponseOfAnyShapeIsOverWithinItsSettlingTime(string shape)
    {
        double Left(double t) =>
            shape switch
            {
                "first order" => Math.Exp(-t),
                "dead time" => Math.Exp(-Math.Max(0, t - 2) / 0.2),
                "ringing" => Math.Exp(-t) * Math.Cos(4 * t),
                _ => (0.6 * Math.Exp(-t / 0.1)) + (0.4 * Math.Exp(-t / 1.5)),
            };
        StepResponse response = Respond(30, t => 30 * (1 - Left(t)));
        double settling = response.Settling(10, 0.1);
        Assert.Equal(StepOutcome.Timed, response.Outcome);

        // A move ten times the size is then well within the noise of its end.
        Assert.All(Enumerable.Range(0, 100), i => Assert.InRange(300 * Math.Abs(Left(settling + (i / 10.0))), 0, 0.75));
        Assert.InRange(settling, 2, 20);
    }

    [Fact]
    public void AResponseThatGoesOnIsNotTimed() =>
        Assert.Equal(StepOutcome.Moving, Respond(8, t => 30 * (1 - Math.Exp(-t / 20))).Outcome);

    private static StepResponse Respond(int seconds, Func<double, double> truth)
    {
        var random = new Random(1);
        var still = new NoiseAnalysis(Record(1000, 0.01, _ => Normal.Sample(random, 0, 1)), 0.01);
        return new StepResponse(
            new StepRecord(default, Record(100 * seconds, 0.01, t => truth(t) + Normal.Sample(random, 0, 1)), 0),
            new SensorNoise(still, still)
        );
    }

    private static Reading[] Record(int count, double spacing, Func<double, double> signal) =>
        [.. Enumerable.Range(0, count).Select(at => new Reading(at * spacing, signal(at * spacing)))];
}
