using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>Plants rebuilt from public reports and published problems. Each file's first line gives its right outcome.</summary>
public class OutsidePlantTests
{
    private const double Day = 86400;

    [Theory]
    [InlineData("beam-near-peak", 18)]
    [InlineData("duty-cost-only", 10)]
    [InlineData("duty-dead-zone", 30)]
    [InlineData("decades", 80)]
    [InlineData("hs33", 30)]
    [InlineData("g24-each-input", 30)]
    [InlineData("hs100-each-input", 150)]
    public void ItConvergesWithinOnePercentInFewMoves(string name, int mostMoves)
    {
        RunResult[] runs = Runs(Checkout.Outside(name), 9);
        Assert.All(runs, run => Assert.True(run is { Status: Status.Converged, Remaining: < 0.01 }, $"{run}"));
        Assert.InRange(runs.Select(run => run.Within(0.01).Moves).Order().ElementAt(4), 1, mostMoves);
    }

    [Theory]
    [InlineData("corridor", Status.ReturnPathFull)]
    [InlineData("hs100", Status.TooCurved)]
    [InlineData("narrow-band-tolerance", Status.ToleranceFloor)]
    public void ARunThatFallsShortNamesTheCause(string name, Status cause) =>
        Assert.All(Runs(Checkout.Outside(name), 2), run => Assert.Equal(cause, run.Status));

    [Fact]
    public void SlidingAlongALimitEndsAtTheOptimumOrDoesNotUnderstateWhatIsLeft()
    {
        Plant plant = Checkout.Outside("truss");
        Assert.All(Runs(plant, 9), run =>
            Assert.True(
                run.Remaining < 0.01 || (run.Status != Status.Converged && !(run.EstimatedGap < (run.Cost - plant.KnownOptimum) / 3)),
                $"{run}"
            )
        );
    }

    [Fact]
    public void ARippleInsideTheToleranceBreaksNoLimit() =>
        Assert.All(Runs(Checkout.Outside("ripple"), 9), run => Assert.True(run.SmallestSlack > 0));

    [Fact]
    public void AVeryNoisyCostEndsWithinFivePercentAndNoBatchTakesAnHourBeforeThat()
    {
        Plant plant = Checkout.Outside("miner-overclock");
        double range = Math.Abs(plant.Objective.At(plant.Start) - plant.KnownOptimum.Value);
        (RunResult Run, List<Visit> Visits)[] runs = Seeds.Each(1, 200, seed => Visits(plant, seed));
        Assert.All(runs, seen => Assert.Equal(0, seen.Run.Violations));
        Assert.InRange(runs.Count(seen => seen.Run.Remaining > 0.05), 0, 2);
        long longest = runs.SelectMany(seen => seen.Visits)
            .Where(visit => Math.Abs(visit.Cost - plant.KnownOptimum.Value) > 0.1 * range)
            .Max(visit => visit.Readings);
        Assert.InRange(longest * plant.Settings.SampleMilliseconds, 0, 3600000);
    }

    [Theory]
    [InlineData("cost-drifts", 0.1)]
    [InlineData("export-slow", 0.15)]
    [InlineData("cloud-edge", 1.01)]
    public void ADriftingPlantIsFollowedOrHeldAllDay(string name, double mostLeft)
    {
        Plant plant = Checkout.Outside(name);
        Course course = new(plant, new MovingOptimum(plant, Day));
        RunResult run = plant.HasDynamics
            ? new ControllerSimulator(plant, 1) { Seconds = Day, Course = course }.Run()
            : new Simulator(plant, 1) { Seconds = Day, Course = course }.Run();
        Assert.True(run is { Status: Status.Running, Fault: Fault.None, Violations: 0 }, $"{run}");
        Assert.InRange(run.MeanRemaining.Value, 0, mostLeft);
    }

    [Fact]
    public void AFarCornerIsBlamedAndTheStartIsNot()
    {
        Plant plant = Checkout.Outside("welded-beam");
        Assert.Contains("the start has room enough, but a far corner", Ending.Of(Runs(plant, 1)[0]).Explain(plant));
    }

    private static (RunResult, List<Visit>) Visits(Plant plant, int seed)
    {
        List<Visit> visits = [];
        return (new Simulator(plant, seed) { OnVisit = visits.Add }.Run(), visits);
    }

    private static RunResult[] Runs(Plant plant, int seeds)
    {
        RunResult[] runs = Seeds.Each(1, seeds, seed => new Simulator(plant, seed).Run());
        Assert.All(runs, run => Assert.Equal(0, run.Violations));
        return runs;
    }
}
