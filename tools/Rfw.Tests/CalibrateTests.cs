using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Rfw.Boards;
using Rfw.Monitoring;

namespace Tests;

public partial class CalibrateTests : Scratch
{
    [Fact]
    public void ItPrintsANoiseJustAboveTheTrueOne()
    {
        string output = Succeeds("calibrate", "--virtual", Checkout.PlantPath("bench-rig"), "--speed", "100", "--interval", "20");
        double[] noises =
        [
            .. Noise().Matches(output).Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(3, noises.Length);
        Assert.All(noises, noise => Assert.InRange(noise, 0.004, 0.007));
        Assert.Contains("sample_ms = 20\n", output);
    }

    [Fact]
    public void ATripWhileCalibratingEndsIt() =>
        IsRefused(
            "latched the fault trip on sum",
            "calibrate",
            "--virtual",
            Checkout.PlantPath("bench-rig"),
            "--speed",
            "100",
            "--inject",
            "trip@15",
            "--interval",
            "50"
        );

    [Fact]
    public void TheGuidedModeBuildsATableFromKnownInputs()
    {
        var board = new LiveBoard(Checkout.Plant("bench-rig"), 1, 100);
        using var session = new Session(() => board);
        var output = new StringWriter();
        var calibrator = new Calibrator(session, output, CancellationToken.None);
        calibrator.Prepare(reset: false);
        calibrator.BuildTable("left", new Operator(board));
        double[] table =
        [
            .. Number()
                .Matches(output.ToString().Split("calibration = ")[1])
                .Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal([0.5, 1.5], [table[1], table[3]]);
        Assert.Equal(1000, table[2] - table[0], 30.0);
        Assert.Contains("not a number", output.ToString());
    }

    [Fact]
    public void CorrelatedReadingsGetALongerIntervalAndDriftAndSpikesAreSeen()
    {
        var random = new Random(1);
        double state = 0;
        double[] readings =
        [
            .. Enumerable
                .Range(0, 5000)
                .Select(at =>
                    (state = (0.8 * state) + Normal.Sample(random, 0, 0.6)) + (at / 1000.0) + (at % 1000 == 7 ? 100 : 0)
                ),
        ];
        readings[20] = double.NaN;
        var analysis = NoiseAnalysis.Of(readings, 0.01);
        Assert.Equal(0.8, analysis.Correlation, 0.03);
        Assert.InRange(analysis.Stride.Value, 8, 16);
        Assert.Equal(5, analysis.Drift, 0.6);
        Assert.True(analysis is { Drifts: true, Spikes: 5, SafeNoise: > 1.25 and < 2.5 });
    }

    [Fact]
    public void NoiseThatComesInSpellsIsDeclaredAtItsLoudest()
    {
        var random = new Random(1);
        var analysis = NoiseAnalysis.Of(
            [.. Enumerable.Range(0, 2000).Select(at => Normal.Sample(random, 0, at / 200 % 3 == 0 ? 3 : 1))],
            0.01
        );
        Assert.True(analysis is { Drifts: false, Stride: 1, SafeNoise: > 3 and < 5 });
    }

    [GeneratedRegex(@"noise = (\S+)")]
    private static partial Regex Noise();

    [GeneratedRegex(@"[\d.]+")]
    private static partial Regex Number();

    /// <summary>Applies an input to the pin, then types its value.</summary>
    private sealed class Operator(LiveBoard board) : TextReader
    {
        private int _turn;

        public override string ReadLine()
        {
            board.Rig.Board.Converter.Inject(VirtualBoard.Failure.Jump, 34, _turn == 0 ? 1000 : 0);
            return _turn++ switch
            {
                0 => "1.5",
                1 => "0,5",
                2 => "0.5",
                _ => "",
            };
        }
    }
}
