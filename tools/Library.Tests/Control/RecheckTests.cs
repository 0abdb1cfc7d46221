using ReliableFW.Nano;

namespace Tests;

public class RecheckTests
{
    // Slow polls let a block end while a round is planned, and the shift then surprises the watch without faulting it.
    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void NoneBeginsInMidRound(float curvature)
    {
        int rechecks = 0;
        for (int seed = 1; seed <= 20; seed++)
        {
            Settings settings = HealthyPlantTests.Heater(0.3f, curvature: curvature);
            settings.MaxReadings = 2000;
            ScenarioRig rig = new(settings, seed) { Truth = null };
            Optimizer optimizer = rig.Controller.Optimizer;
            rig.Truth = (x, _) => HealthyPlantTests.Affine(x) - (optimizer.MidRound && optimizer.Rounds > 2 ? 0.45 : 0);
            rig.PollMilliseconds = () => 10;
            rig.BeforePoll = () =>
            {
                Assert.False(optimizer.MidRound && rig.Controller.Moving);
                rechecks += rig.Controller.Moving && rig.Controller.Kind != optimizer.Kind ? 1 : 0;
            };
            rig.Run(120);
        }

        Assert.NotEqual(0, rechecks);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void ASensorThatShiftsInTheLastMoveIsFound(float curvature)
    {
        ScenarioRig rig = new(HealthyPlantTests.Heater(0.01f, tolerance: 0.1f, curvature: curvature), 1) { Truth = null };
        bool shifted = false;
        rig.Truth = (x, _) => HealthyPlantTests.Affine(x) - (shifted ? 0.6 : 0);
        rig.BeforePoll = () => shifted |= rig.Controller.Optimizer is { Kind: MoveKind.Step, ReadingsWanted: 0, Moved: true };
        Assert.Equal(Fault.Contradiction, rig.Run(3600).Controller.Fault);
    }
}
