using ReliableFW.Nano;

namespace Tests;

/// <summary>A loop that runs slower than was declared.</summary>
public class PaceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ASlowMoveDoesNotOutliveTheProofOfItsLine(int seed)
    {
        Settings settings = new([new("x", 0, 100, 50, 40) { RampStep = 0.004f }], [new("t", 0.03f) { Max = 70, Drift = 60 }]);
        ScenarioRig rig = new(settings, seed) { Truth = (x, _) => 69.1 + (0.02 * (x[0] - 50)) };
        double turnedAt = rig.Run(3600, controller => controller.Optimizer.Rounds == 5).Seconds;
        Assert.Equal(Fault.None, rig.Controller.Fault);
        rig.Wanted = [0];
        rig.Truth = (x, t) => 69.1 + (0.02 * (x[0] - 50)) + (60 * (t - turnedAt) / 3600);
        rig.PollMilliseconds = () => rig.Controller.Moving ? 300 : 1;
        rig.Run(600);
        Assert.Contains(rig.Controller.Fault, new[] { Fault.LeaseExpired, Fault.Cornered });
        Assert.InRange(rig.LeastSlack, 0, 1);
        Assert.InRange(rig.Slack, 0, 1);
    }

    [Fact]
    public void TheIntervalIsTheOneThatThePollsAllow()
    {
        ScenarioRig rig = new(HealthyPlantTests.Heater(0.3f), 1)
        {
            Truth = (x, _) => HealthyPlantTests.Affine(x),
            PollMilliseconds = () => 27,
        };
        Assert.Equal(27, rig.Run(30).Controller.SampleMilliseconds);
    }

    [Theory]
    [InlineData(9_000, 1)]
    [InlineData(10_000, 0.45f)]
    public void ARoundInPlaceIsCutToEndBeforeItsLease(float milliseconds, float share)
    {
        Lease lease = new(new PlantSpec(HealthyPlantTests.Heater(0.3f, drift: 3600), ramped: true)) { Seconds = 8, MoveSeconds = 1 };
        lease.Restart();
        Bounds twoToSpare = new(1) { Until = lease.Horizon };
        (twoToSpare.Values[0], twoToSpare.Margins[0]) = (67, 1);
        lease.Renew(twoToSpare, samePosition: false);
        Assert.Equal(share, lease.ShareThatFits(milliseconds), 0.001f);
    }

    [Fact]
    public void ALongerWaitDoesNotStretchALeaseWhoseBoundsAreTaken()
    {
        Lease lease = new(new PlantSpec(HealthyPlantTests.Heater(0.3f, drift: 3600), ramped: true)) { Now = 1000, Seconds = 10 };
        lease.Restart();
        Bounds twoToSpare = new(1) { Until = lease.Horizon };
        (twoToSpare.Values[0], twoToSpare.Margins[0]) = (67, 1);
        (lease.Now, lease.Seconds) = (5000, 100);
        lease.Renew(twoToSpare, samePosition: false);
        Assert.Equal(13_000, lease.Ends);
    }
}
