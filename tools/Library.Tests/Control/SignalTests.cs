using ReliableFW.Nano;

namespace Tests;

/// <summary>The disturbances of docs/theory/safety.md, through a controller. RFW_SIGNAL_RUNS sets the runs in a row.</summary>
public class SignalTests
{
    private static readonly int Runs = int.TryParse(Environment.GetEnvironmentVariable("RFW_SIGNAL_RUNS"), out int runs)
        ? runs
        : 6;

    public static TheoryData<string> Plants => [.. SignalPlant.All.Keys];

    [Theory]
    [MemberData(nameof(Plants))]
    public void AHealthyPlantKeepsItsDeclaredPace(string plant) =>
        Assert.True(
            Finish(plant, new Signal()).Count(run => run is { SettleMilliseconds: 1000, SampleMilliseconds: 10 }) >= 0.95 * Runs
        );

    [Theory]
    [InlineData(50.02, 10)]
    [InlineData(50.02, 20)]
    [InlineData(49.99, 40)]
    [InlineData(60.02, 50)]
    [InlineData(59.98, 100)]
    [InlineData(16.68, 60)]
    public void HumDoesNotAlias(double hertz, int sampleMilliseconds) =>
        Finish(
            "heater",
            new Signal
            {
                White = 0.1 / 0.3,
                Hum = 0.35 / 0.3,
                Hertz = hertz,
                SampleMilliseconds = sampleMilliseconds,
            }
        );

    [Theory]
    [MemberData(nameof(Plants))]
    public void RareSpikesAndBurstsAreDropped(string plant)
    {
        Finish(plant, new Signal { SpikeShare = 0.001 });
        Finish(plant, new Signal { Burst = 30 });
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(3, 3)]
    [InlineData(5, 0)]
    [InlineData(8, 0)]
    public void BurstsThatAreSeenOrDeclaredBreakNoLimit(double noises, float tolerance) =>
        StaySafe("heater", new Signal { Burst = noises, Tolerance = tolerance });

    [Fact]
    public void FrequentSpikesAreAFault() =>
        Assert.All(StaySafe("two heaters", new Signal { SpikeShare = 0.1 }), run =>
            Assert.Equal((Fault.Spikes, 1), (run.Fault, run.FaultSource))
        );

    [Theory]
    [InlineData("heater", 0, 0.25)]
    [InlineData("heater", 0, 1)]
    [InlineData("curved", 0, 0.25)]
    [InlineData("two heaters", 0.7, 0.25)]
    public void CorrelatedReadingsAreSpacedOut(string plant, double white, double seconds) =>
        Assert.All(
            StaySafe(
                plant,
                new Signal
                {
                    White = white,
                    Slow = Math.Sqrt(1 - (white * white)),
                    SlowSeconds = seconds,
                }
            ),
            run => Assert.True(run.Fault == Fault.Unsettled || run.SampleMilliseconds >= 500 * seconds)
        );

    [Theory]
    [MemberData(nameof(Plants))]
    public void ALagIsWaitedFor(string plant)
    {
        Assert.All(Finish(plant, new Signal { Lag = 0.25 }), run => Assert.InRange(run.SettleMilliseconds, 2000, 20_000));
        foreach (double lag in (double[])[0.5, 1, 3])
        {
            Assert.All(StaySafe(plant, new Signal { Lag = lag }), run =>
                Assert.True(run.Fault == Fault.Unsettled || run.SettleMilliseconds >= 8000 * lag)
            );
        }
    }

    [Fact]
    public void ALagThatStartUpCouldNotSeeIsAFault() =>
        Assert.Contains(Run("faint probe", new Signal { Lag = 3, SampleMilliseconds = 100 }), rig =>
            rig is { Broken: false, Controller: { Fault: Fault.Unsettled, FaultSource: 0 } }
        );

    [Theory]
    [InlineData("two heaters", 64, Fault.Stuck)]
    [InlineData("two heaters", 0, Fault.PassFail)]
    [InlineData("curved", 0, Fault.PassFail)]
    public void APassFailSensorIsAFault(string plant, int stuckReadings, Fault fault) =>
        Assert.All(StaySafe(plant, new Signal { PassFail = true }, stuckReadings), run =>
            Assert.Equal((fault, 1), (run.Fault, run.FaultSource))
        );

    private static Controller[] Finish(string plant, Signal signal)
    {
        Controller[] runs = StaySafe(plant, signal);
        Assert.All(runs, run => Assert.Equal((ControllerState.Holding, Fault.None), (run.State, run.Fault)));
        return runs;
    }

    private static Controller[] StaySafe(string plant, Signal signal, int stuckReadings = 64)
    {
        SignalRig[] rigs = Run(plant, signal, stuckReadings);
        Assert.InRange(rigs.Count(rig => rig.Broken), 0, Runs / 50);
        return [.. rigs.Select(rig => rig.Controller)];
    }

    private static SignalRig[] Run(string plant, Signal signal, int stuckReadings = 64) =>
        [
            .. Enumerable
                .Range(1, Runs)
                .Select(seed =>
                    new SignalRig(SignalPlant.All[plant], signal, seed, settings =>
                        (settings.MaxReadings, settings.StuckReadings) = (1000, stuckReadings)
                    ).Run()
                ),
        ];
}
