using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>Plants as new users write them. Each file's first line gives its right outcome.</summary>
public class FirstPlantTests
{
    private const double Day = 86400;

    [Theory]
    [InlineData("abs-ridge")]
    [InlineData("coarse-plus-fine")]
    [InlineData("distance-to-target")]
    [InlineData("flat-start-power")]
    [InlineData("half-flat-start")]
    [InlineData("integer-probe-one")]
    [InlineData("known-limit")]
    [InlineData("no-sensor")]
    [InlineData("reciprocal-interior")]
    [InlineData("sqrt-from-off")]
    public void ItConvergesWithinOnePercent(string name) =>
        Assert.All(Runs(name), run => Assert.True(run.Status == Status.Converged && run.Remaining < 0.01, $"{run}"));

    [Fact]
    public void AHugeCostAtTheStartDoesNotLoosenTheStop() =>
        Assert.All(Runs("reciprocal-nearly-off"), run =>
            Assert.True(run.Status == Status.Converged && run.Cost < 10.01, $"{run}")
        );

    [Fact]
    public void WholeNumbersEndAtOrNextToTheBestSettingWithinMinutes() =>
        Assert.All(Runs("integer-from-off"), run =>
            Assert.True(run is { Status: Status.Converged, Cost: >= 36, Seconds: < 600 }, $"{run}")
        );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AnInputWithNoRangeIsHeld(float curvature) =>
        Assert.All(Runs("pinned-input", settings => settings.Sensors[0].Curvature = curvature), run =>
            Assert.True(run.Status == Status.Converged && run.Position["flow"] == 15 && run.Position["heater"] > 72.5, $"{run}")
        );

    [Fact]
    public void ARunEndsWithinADayAndSaysWhatMayBeLeft() =>
        Assert.All(Runs("bounded-fraction"), run =>
            Assert.True(run is { Status: Status.BudgetSpent, Seconds: <= Day, Remaining: < 0.01, EstimatedGap: > 0 }, $"{run}")
        );

    [Theory]
    [InlineData("start-on-limit", 0)]
    [InlineData("start-on-limit", 1)]
    [InlineData("off-reads-zero", 0)]
    [InlineData("off-reads-zero", 1)]
    public void AStartOnALimitIsRefusedWithinAMinute(string name, float curvature) =>
        Assert.All(Runs(name, settings => settings.Sensors[0].Curvature = curvature), run =>
            Assert.True(run is { Status: Status.StartNotShownSafe, Seconds: < 60 }, $"{run}")
        );

    [Fact]
    public void AProbeThatReadPastALimitIsNotRepeated()
    {
        for (int seed = 1; seed <= 21; seed++)
        {
            List<Visit> visits = [];
            new Simulator(Case("start-on-limit"), seed) { OnVisit = visits.Add }.Run();
            Assert.Single(visits, visit => visit.Position[0] == 75);
        }
    }

    private static Plant Case(string name) => PlantFile.Load(Checkout.PathOf($"tools/Rfw.Tests/Cases/{name}.toml"));

    private static RunResult[] Runs(string name, Action<Settings> change = null)
    {
        Plant plant = Case(name).With(change ?? (_ => { }));
        RunResult[] runs = Seeds.Each(1, 21, seed => new Simulator(plant, seed).Run());
        Assert.All(runs, run => Assert.Equal(0, run.Violations));
        return runs;
    }
}
