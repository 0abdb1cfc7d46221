using ReliableFW.Nano;
using Rfw;
using Rfw.Monitoring;

namespace Tests;

public class RemedyTests
{
    [Fact]
    public void EveryFaultHasARemedyOfItsOwn()
    {
        string[] remedies = [.. Enum.GetValues<Fault>().Where(fault => fault != Fault.None).Select(Remedies.For)];
        Assert.All(remedies, Assert.NotNull);
        Assert.Distinct(remedies);
    }

    [Theory]
    [InlineData("unsettled", "FAULT unsettled on oven: measure the settling time")]
    [InlineData("from-a-later-version", "FAULT from-a-later-version on oven")]
    public void TheMonitorGivesAFaultsRemedy(string cause, string news) =>
        Assert.StartsWith(news, new PlantView().Apply(new FaultMessage(cause, "oven")));

    [Fact]
    public void TheMonitorTellsOfASlowerPace()
    {
        var view = new PlantView();
        var status = new StatusMessage("running", "running", 0, 0, -1, "", 0, [], -1) { Pace = (1000, 10) };
        view.Apply(status);
        Assert.Null(view.Apply(status with { Pace = (1000, 13) }));
        Assert.Equal(
            "now waiting 4000 ms after a move, and 10 ms between readings",
            view.Apply(status with { Pace = (4000, 10) })
        );
    }
}
