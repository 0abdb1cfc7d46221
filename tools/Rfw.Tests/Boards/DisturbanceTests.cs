using System.Device.Adc;
using MathNet.Numerics.Statistics;
using Rfw;
using Rfw.Boards;
using Rfw.Campaigns;
using Rfw.Plants;
using VirtualBoard;

namespace Tests;

/// <summary>Each disturbance is measured at the virtual converter, with no controller in the way.</summary>
public class DisturbanceTests : Scratch
{
    private const int Pin = 36;
    private const float Level = 1500;
    private const float Noise = 30;

    private static readonly Plant Rig = Checkout.Plant("bench-rig");

    [Theory]
    [InlineData(50.02f, 0)]
    [InlineData(59.98f, 0)]
    [InlineData(16.7f, 2_000_000_000)]
    public void HumIsASineAtItsFrequencyHoweverLateInTheRun(float hertz, int from)
    {
        double[] reads = Reads(Disturbance.Hum, 35, hertz, 20_000, every: 3, from);
        double Part(Func<double, double> wave) => 2 * reads.Select((x, i) => x * wave(2 * Math.PI * hertz * 0.003 * i)).Mean();
        Assert.Equal(35, double.Hypot(Part(Math.Sin), Part(Math.Cos)), 0.5);
        Assert.Equal(Math.Sqrt((35 * 35 / 2.0) + (10 * 10)), reads.StandardDeviation(), 0.3);
    }

    [Fact]
    public void RareSpikesComeAtTheirRate() =>
        Assert.InRange(Reads(Disturbance.RareSpikes, -600, 1000, 200_000).Count(x => x < -400), 160, 240);

    [Theory]
    [InlineData(0.25f, 10)]
    [InlineData(1f, 50)]
    public void CorrelatedNoiseKeepsItsDeviationAndForgetsInItsTime(float seconds, int every)
    {
        double[] reads = Reads(Disturbance.Correlated, 0, seconds, 200_000, every);
        int lag = (int)(1000 * seconds / every);
        Assert.Equal(Noise, reads.StandardDeviation(), 1.0);
        Assert.Equal(1 / Math.E, Correlation.Pearson(reads[lag..], reads[..^lag]), 0.03);
    }

    [Fact]
    public void BurstsLast180Milliseconds()
    {
        string low = string.Concat(Reads(Disturbance.Bursts, -600, 2, 20_000).Select(x => x < -300 ? 'x' : ' '));
        string[] bursts = low.Split(' ', StringSplitOptions.RemoveEmptyEntries)[..^1];
        Assert.InRange(bursts.Length, 80, 100);
        Assert.All(bursts, burst => Assert.Equal(18, burst.Length));
    }

    [Theory]
    [InlineData(200, 190, 0)]
    [InlineData(200, -500, 0)]
    [InlineData(200, 210, 400)]
    [InlineData(-200, -210, -400)]
    public void APassFailSensorGivesNoWarning(float limit, float truth, double shown) =>
        Assert.Equal(shown, Reads(Disturbance.PassFail, limit, 0, 1000, moved: truth).Mean(), 4.0);

    [Theory]
    [InlineData("lag@0", 30)]
    [InlineData("lag=0.36@0", 360)]
    public void ALagReplacesThePlantsOwn(string text, float milliseconds)
    {
        var rig = new VirtualRig(Rig, 1) { Pending = Injection.Parse(text, Rig) };
        rig.Step();
        Assert.Equal(milliseconds, rig.Board.LagMilliseconds);
    }

    [Fact]
    public void AValueComesBeforeTheName() =>
        Assert.Equal(new Injection(Mishap.Hum, 1, 500) { Value = 59.98 }, Injection.Parse("hum=59.98:left@0.5", Rig));

    [Theory]
    [InlineData("hum=0@0", "hum takes a frequency in hertz, from 0.001 to 10000, not '0'")]
    [InlineData("hum=50,02@0", "not '50,02'")]
    [InlineData("lag=NaN@0", "lag takes a time constant in seconds")]
    [InlineData("stuck=2@0", "stuck takes no value")]
    public void ABadValueIsRefused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Injection.Parse(text, Rig)).Message);

    [Theory]
    [InlineData("Hum")]
    [InlineData("RareSpikes")]
    [InlineData("Correlated")]
    [InlineData("Lag")]
    [InlineData("Bursts")]
    [InlineData("PassFail")]
    public void EachDisturbanceReachesTheFirmware(string name)
    {
        string Telemetry(Injection injection)
        {
            var rig = new VirtualRig(Rig, 1) { Pending = injection };
            using var sent = new MemoryStream();
            rig.Board.Com2.Listener = sent.Write;
            while (rig.Milliseconds < 20_000)
            {
                rig.Step();
            }

            return Convert.ToHexString(sent.ToArray());
        }

        Mishap mishap = Enum.Parse<Mishap>(name);
        Assert.Equal([0, 1, 2], FaultTrials.Targets(Rig, mishap));
        Assert.NotEqual(Telemetry(null), Telemetry(new Injection(mishap, 0, 0) { Value = name == "RareSpikes" ? 100 : null }));
    }

    // Each read less the undisturbed one.
    private static double[] Reads(
        Disturbance kind,
        float size,
        float setting,
        int count,
        int every = 10,
        int from = 0,
        float moved = 0
    )
    {
        var source = new Source();
        var board = new Board(Model.Esp32, source, 7);
        AdcChannel channel = null;
        board.Connect(() => channel = new AdcController().OpenChannel(0));
        int calm = channel.ReadValue();
        board.Converter.Noise[Pin] = Noise;
        board.Advance(from);
        board.Interference.Start(kind, Pin, size, setting);
        source.Moved = moved;
        double[] reads = new double[count];
        for (int i = 0; i < count; i++, board.Advance(every))
        {
            reads[i] = channel.ReadValue() - calm;
        }

        return reads;
    }

    private sealed class Source : IVirtualPlant
    {
        public float Moved { get; set; }

        public float Counts(int pin, float[] levels) => Level + Moved;

        public void OutputsChanged(float[] levels) { }
    }
}
