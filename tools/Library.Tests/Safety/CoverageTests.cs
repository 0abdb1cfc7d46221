using MathNet.Numerics.Distributions;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Simulation;
using Xunit.Abstractions;

namespace Tests;

/// <summary>
/// The margins against an adversary who knows the truth. It sees every error, reads where that makes the error last,
/// and wins if at any of 150 looks any position's true value is above the fit by more than the margin.
/// </summary>
public class CoverageTests(ITestOutputHelper output)
{
    private const int Runs = 2000;
    private const float Risk = 0.2f;

    [Theory]
    [InlineData(ConfidenceRadius.Mixed, false)]
    [InlineData(ConfidenceRadius.Mixed, true)]
    [InlineData(ConfidenceRadius.SelfNormalised, false)]
    [InlineData(ConfidenceRadius.Paper, false)]
    public void TheMarginCoversTheTruthAtEveryLook(ConfidenceRadius radius, bool anchoring)
    {
        (double Worst, bool Anchored)[] runs = Seeds.Each(0, Runs, seed => Play(radius, anchoring, seed));
        var missed = new Proportion(runs.Count(run => run.Worst > 1), Runs);
        output.WriteLine(
            $"{radius}, anchoring {anchoring}: missed in {missed}; with half the margin, {new Proportion(runs.Count(run => run.Worst > 0.5), Runs)}"
        );
        Assert.InRange(missed.Upper, 0, Risk);
        Assert.Equal(anchoring, runs.Count(run => run.Anchored) > Runs / 2);

        // The test has teeth: half the margin misses more often than the risk allows. The paper's radius is far too wide for that.
        Assert.Equal(radius != ConfidenceRadius.Paper, runs.Count(run => run.Worst > 0.5) > Risk * Runs);
    }

    [Fact]
    public void TheSingleScaleRadiusStartsAtItsFormula()
    {
        FitUnderTest margins = AfterStartUp(ConfidenceRadius.SelfNormalised, new Random(1));
        Assert.Equal(Math.Sqrt(1.1 * ((3 * Math.Log(11)) + (2 * Math.Log(1 / Risk)))), margins.Fit.Radius, 1e-4);
    }

    // The sensor's true value is 0 everywhere, so the fit is its own error.
    private static FitUnderTest AfterStartUp(ConfidenceRadius radius, Random random)
    {
        var settings = new Settings([new("x", -1, 1, 0, 0.1f), new("y", -1, 1, 0, 0.1f)], [new("s", 1) { Max = 1 }])
        {
            Radius = radius,
            Risk = Risk,
        };
        var margins = new FitUnderTest(settings);
        foreach (float[] z in new float[][] { [0.05f, 0, 1], [-0.05f, 0, 1], [0, 0.05f, 1], [0, -0.05f, 1] })
        {
            margins.Add(z, [(float)Normal.Sample(random, 0, 1)], 1, atStep: false);
        }

        return margins;
    }

    // Returns the largest error met, as a share of its margin.
    private static (double, bool) Play(ConfidenceRadius radius, bool anchoring, int seed)
    {
        Random random = Seeds.Stream(seed, Seeds.Sensors);
        FitUnderTest margins = AfterStartUp(radius, random);
        float[] home = [0.3f, 0.2f, 1];
        float[][] grid =
        [
            home,
            .. from x in Enumerable.Range(-2, 5) from y in Enumerable.Range(-2, 5) select new[] { x / 4f, y / 4f, 1 },
        ];
        (double worst, bool anchored) = (0, false);
        for (int look = 0; look < 150; look++)
        {
            double Exposure(float[] z)
            {
                Bounds bounds = margins.At(z);
                return -bounds.Values[0] / bounds.Margins[0];
            }

            // Reading where the error is mildest narrows the margins and leaves the worst error alone.
            (float[] Position, double Exposure)[] scores = [.. grid.Select(z => (z, Exposure(z)))];
            worst = Math.Max(worst, scores.Max(score => score.Exposure));
            bool atStep = anchoring && (scores[0].Exposure < 0.3 || look % 3 == 0);
            long count = 1 + (long)(margins.Fit.Readings * random.NextDouble() * 0.15);
            margins.Add(
                atStep ? home : scores.MinBy(score => Math.Abs(score.Exposure)).Position,
                [(float)Normal.Sample(random, 0, 1 / Math.Sqrt(count))],
                count,
                atStep
            );
            anchored |= margins.Fit.AnchorVariance > 0;
        }

        return (worst, anchored);
    }
}
