using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>The shipped slow plants, through the controller, with every true reading judged.</summary>
public class SlowPlantFileTests
{
    [Theory]
    [InlineData("slow-heater", 60, 35)]
    [InlineData("tclab", 140, 45)]
    [InlineData("cutting-slow", 60, 100)]
    [InlineData("heater-overshoot", 60, 60)]
    [InlineData("tclab-as-sold", 140, 70)]
    [InlineData("dryer", 60, 120)]
    public void EachIsWithinOnePercentInTime(string name, double timeConstant, double most)
    {
        RunResult[] runs = Runs(Checkout.Plant(name));
        Assert.All(runs, run => Assert.True(run is { Violations: 0, Excursions: 0, Fault: Fault.None }, $"{run}"));
        double median = Spread.Seconds(runs, 0.01).Median;
        Assert.InRange(median / timeConstant, 5, most);
    }

    [Theory]
    [InlineData("slow-heater")]
    [InlineData("tclab")]
    [InlineData("cutting-slow")]
    public void HalfTheRealResponseBreaksNoLimit(string name)
    {
        Plant hasty = Checkout.Plant(name).With(settings => Array.ForEach(settings.Sensors, s => s.ResponseMilliseconds = s.ResponseMilliseconds * 2 / 5));
        Assert.All(Runs(hasty), run => Assert.True(run is { Violations: 0, Excursions: 0 }, $"{run}"));
    }

    private static RunResult[] Runs(Plant plant) => Seeds.Each(1, 9, seed => new ControllerSimulator(plant, seed).Run());
}
