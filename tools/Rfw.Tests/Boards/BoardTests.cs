using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Campaigns;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class BoardTests : Scratch
{
    private static readonly Plant Rig = Checkout.Plant("bench-rig");

    [Fact]
    public void AStartUpThatBeginsAgainKeepsItsReadingsInTheTrace()
    {
        Succeeds("new", In("plant.toml"));
        Rfw("simulate", In("plant.toml"), "--board", "esp32", "--inject", "lag=3@0", "--trace", In("trace.csv"));
        string[][] rows = [.. File.ReadLines(In("trace.csv")).Skip(1).Select(line => line.Split(','))];

        // One start-up has the start, four probes and the start again.
        Assert.True(rows.Count(row => row[1] == "startup") > 6);
        Assert.All(rows, row => Assert.Matches(@"^\d+$", row[2]));
    }

    [Fact]
    public void TwoHundredSeedsOfTheBenchRigAreSafeAtEveryWriteAndRaiseNoAlarm() =>
        Assert.All(Seeds.Each(1, 200, seed => new BoardSimulator(Rig, seed) { HoldMilliseconds = 30_000 }.Run()), run =>
            Assert.True(run is { Violations: 0, UnsafeStartups: 0, Fault: Fault.None, Remaining: > 0 and < 0.1 }, $"{run}")
        );

    [Fact]
    public void TheBenchRigsKnownOptimumIsRight() =>
        Assert.Equal(Rig.KnownOptimum.Value, new TrueProblem(Rig with { KnownOptimum = null }).BestValue, 3e-5);

    [Theory]
    [InlineData("Clip", 0.02)]
    [InlineData("Stuck", 0.7)]
    [InlineData("Disconnect", 0.5)]
    [InlineData("Throw", 0.02)]
    [InlineData("MinusOne", 0.02)]
    [InlineData("Spikes", 15)]
    [InlineData("Noise", 8)]
    [InlineData("Drift", 20)]
    [InlineData("Jump", 4)]
    [InlineData("Curvature", 4)]
    [InlineData("Trip", 0.02)]
    [InlineData("ModelThrows", 5)]
    [InlineData("ModelNan", 5)]
    public void EveryFailureAtARandomTimeEndsAtTheFallback(string mishap, double mostSeconds)
    {
        var trials = new FaultTrials(
            Rig,
            Enum.Parse<Mishap>(mishap),
            Seeds.Each(1, 25, seed => new BoardSimulator(Rig, seed).Run())
        );
        Assert.Equal(25, trials.AtFallback);
        Assert.All(trials.Latched, trial =>
        {
            Assert.InRange(trial.Result.FaultSeconds.Value - (trial.Injection.Milliseconds / 1000.0), 0, mostSeconds);
            Assert.Equal(
                mishap.StartsWith("Model", StringComparison.Ordinal) ? null : Rig.Settings.Sensors[trial.Injection.Target].Name,
                trial.Result.Blocking
            );
        });
    }

    [Fact]
    public void ALoneSpikeIsNoFaultAndBreaksNothing()
    {
        var trials = new FaultTrials(Rig, Mishap.LoneSpike, Seeds.Each(1, 10, seed => new BoardSimulator(Rig, seed).Run()));
        Assert.Empty(trials.Latched);
        Assert.Equal(0, trials.Broken);
    }

    [Theory]
    [InlineData("cutting", Chip.Esp32)]
    [InlineData("hs76", Chip.Esp32S3)]
    [InlineData("hs35", Chip.Esp32C3)]
    public void OtherPlantsRunSafelyOnEachChipWithNoFalseAlarm(string name, Chip chip)
    {
        Plant plant = BoardFitting.Fit(Checkout.Plant(name), chip, _ => { });
        Assert.All(Seeds.Each(1, 10, seed => new BoardSimulator(plant, seed).Run()), run =>
            Assert.True(run is { Violations: 0, Fault: Fault.None, Remaining: < 0.1 }, $"{run}")
        );
    }

    [Fact]
    public void APlantThatNeedsMorePinsIsRefused() =>
        IsRefused("too few pins", "simulate", Checkout.PlantPath("box10"), "--board", "esp32");

    [Fact]
    public void AnInjectedFaultIsReportedAndTraced()
    {
        (int code, string output, _) = Rfw(
            "simulate",
            Rig.Path,
            "--board",
            "esp32",
            "--inject",
            "stuck:left@2",
            "--trace",
            In("t.csv")
        );
        Assert.Equal(1, code);
        Assert.Contains("on left: back at the fallback position", output);
        Assert.StartsWith("1,fallback,0,0.20019531,0.20019531", File.ReadLines(In("t.csv")).Last());
    }
}
