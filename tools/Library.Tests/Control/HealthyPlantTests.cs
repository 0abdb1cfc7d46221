using ReliableFW.Nano;

namespace Tests;

/// <summary>Plants that use what they have declared. None may be faulted, and none may pass its limit.</summary>
public class HealthyPlantTests
{
    private static readonly int Runs = int.Parse(Environment.GetEnvironmentVariable("RFW_HEALTHY_RUNS") ?? "5", null);

    [Fact]
    public void ARippleWithinTheToleranceOfACurvedSensorBreaksNothing() =>
        AllHold(mostSlack: 4.5, seed => new ScenarioRig(Heater(0.01f, tolerance: 1, curvature: 0.01f, start: 22), seed)
        {
            Truth = (x, _) => 22 + (0.5 * x[0]) + Math.Sin(1.2 * x[0]),
        });

    [Fact]
    public void ASlowPlantInASwingingRoomIsTunedAtTheDeclaredPace()
    {
        Settings settings = Heater(0.125f, tolerance: 0.4f);
        (settings.SettleMilliseconds, settings.SampleMilliseconds) = (1_400_000, 1000);
        ScenarioRig[] rigs = AllHold(mostSlack: 1.6, seed => new ScenarioRig(settings, seed)
        {
            Truth = (x, t) => Affine(x) + (0.3 * Math.Sin(seed + (2 * Math.PI * t / 1200))),
        });
        Assert.All(rigs, rig => Assert.Equal(1_400_000, rig.Controller.SettleMilliseconds));
        Assert.All(rigs, rig => Assert.Equal(1000, rig.Controller.SampleMilliseconds));
    }

    [Fact]
    public void ACurvedPlantMaySwingByItsWholeTolerance() =>
        AllHold(mostSlack: 4.5, seed => new ScenarioRig(Heater(0.05f, tolerance: 1, curvature: 20), seed)
        {
            Truth = (x, t) => Bent(x) + Math.Sin(seed + (2 * Math.PI * t / 1800)),
        });

    [Fact]
    public void ACurvedPlantsConverterMayErrByItsWholeTolerance() =>
        AllHold(mostSlack: 4.5, seed => new ScenarioRig(Heater(0.05f, tolerance: 1, curvature: 20), seed)
        {
            Truth = (x, _) => Bent(x),
            Converter = reading => reading + Math.Sin((1.4 * reading) + 1),
        });

    [Fact]
    public void DriftAtItsRateMayBeFarLargerThanTheNoise()
    {
        Settings settings = Heater(0.01f, drift: 6);
        settings.SampleMilliseconds = 1000;
        AllFollow(mostSlack: 3, seed => new ScenarioRig(settings, seed) { Truth = Cooling }.Run(2 * 3600));
    }

    [Fact]
    public void ADriftingPlantMayBePausedInStartUp() =>
        AllFollow(mostSlack: 1, seed =>
        {
            ScenarioRig rig = new ScenarioRig(Heater(0.05f, drift: 6), seed) { Truth = Cooling }.Run(seed);
            Assert.True(rig.Controller.Pause());
            Assert.True(rig.Run(900).Controller.Resume());
            return rig.Run(600);
        });

    [Fact]
    public void DeclaredDriftAloneDoesNotCornerASteppedPlant()
    {
        Settings settings = Heater(0.1f, curvature: 10, drift: 6);
        settings = new([settings.Inputs[0], new("b", 0, 100, 20, 5) { Resolution = 5 }], settings.Sensors);
        AllFollow(mostSlack: 10, seed => new ScenarioRig(settings, seed)
        {
            Truth = (x, _) => 22 + (0.4 * x[0]) + (0.3 * x[1]) + (5 * Math.Pow(x[0] / 100, 2)),
        }.Run(3600)
        );
    }

    internal static Settings Heater(float noise, float tolerance = 0, float curvature = 0, float drift = 0, float start = 20) =>
        new([new("heater", 0, 100, start, 5)], [new("t", noise) { Max = 70, Tolerance = tolerance, Curvature = curvature, Drift = drift }]);

    internal static double Affine(float[] x) => 22 + (0.7 * x[0]);

    private static double Bent(float[] x) => Affine(x) + (0.002 * Math.Pow(x[0] - 20, 2));

    private static double Cooling(float[] x, double seconds) => Affine(x) - (6 * seconds / 3600);

    // It is left to hold for an hour, or for ten minutes where it is read a hundred times a second.
    private static ScenarioRig[] AllHold(double mostSlack, Func<int, ScenarioRig> make) =>
        AllEnd(ControllerState.Holding, mostSlack, seed =>
        {
            ScenarioRig rig = make(seed).Run(25 * 3600, controller => controller.State == ControllerState.Holding);
            return rig.Run(rig.Controller.SampleMilliseconds < 100 ? 600 : 3600);
        });

    private static void AllFollow(double mostSlack, Func<int, ScenarioRig> run) => AllEnd(ControllerState.Running, mostSlack, run);

    private static ScenarioRig[] AllEnd(ControllerState state, double mostSlack, Func<int, ScenarioRig> run)
    {
        ScenarioRig[] rigs = [.. Enumerable.Range(1, Runs).Select(run)];
        Assert.All(rigs, rig =>
        {
            Assert.Equal((Fault.None, state), (rig.Controller.Fault, rig.Controller.State));
            Assert.InRange(rig.LeastSlack, 0, mostSlack);
            Assert.InRange(rig.Slack, 0, mostSlack);
        });
        return rigs;
    }
}
