using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class RecoveryTests
{
    private const long TimeConstant = (long)LagRig.TimeConstant;

    [TestMethod]
    public void AfterADoorHasCooledItThePlantIsTunedAgain()
    {
        LagRig rig = Holding(3);
        rig.Upset = -3;
        Assert.IsFalse(rig.RunUntil(ControllerState.Running, 10 * TimeConstant));
        Assert.IsTrue(rig.Controller.State == ControllerState.Recovering && rig.Heater == 20);
        rig.Upset = 0;
        Assert.IsTrue(rig.RunUntil(ControllerState.Holding));
        Assert.AreEqual(1, rig.Controller.Recoveries);
        Assert.IsTrue(rig.Controller.RecoveryCause == Fault.Contradiction && rig.Controller.RecoverySource == 0);
        Assert.IsTrue(rig.Controller.Fault == Fault.None && rig.Hottest <= LagRig.Limit && LagRig.Best - rig.Heater < 0.5f);
    }

    [TestMethod]
    public void AfterTheSunHasWarmedItThePlantIsSoonInsideAndEndsAtTheNewOptimum()
    {
        LagRig rig = Holding(3);
        rig.Upset = 3;
        long warmedAt = rig.Milliseconds;
        while (LagRig.Limit < rig.Temperature && rig.Milliseconds < warmedAt + TimeConstant)
        {
            rig.Poll();
        }

        Assert.IsTrue(rig.Milliseconds - warmedAt < TimeConstant / 2);
        rig.Hottest = 0;
        Assert.IsTrue(rig.RunUntil(ControllerState.Holding));
        Assert.IsTrue(rig.Hottest <= LagRig.Limit && 45 / 0.7f - rig.Heater < 0.5f);
    }

    [TestMethod]
    public void WithNoRecoveriesAChangeIsLatched()
    {
        LagRig rig = Holding(0);
        rig.Upset = -3;
        Assert.IsTrue(rig.RunUntil(ControllerState.Faulted) && rig.Controller.Fault == Fault.Contradiction);
    }

    [TestMethod]
    public void ASensorThatHasComeOffIsNotTakenForAColdPlant()
    {
        LagRig rig = Holding(3);
        rig.Detached = true;
        Assert.IsTrue(rig.RunUntil(ControllerState.Faulted) && rig.Controller.Fault == Fault.Stuck);
        Assert.IsTrue(rig.Hottest <= LagRig.Limit);
    }

    [TestMethod]
    public void AStartThatTheChangeHasMadeUnsafeIsLeft()
    {
        LagRig rig = Holding(3);
        rig.Upset = 40;
        Assert.IsTrue(rig.RunUntil(ControllerState.Faulted, 7 * TimeConstant) && rig.Controller.Fault == Fault.StartUnsafe);
    }

    [TestMethod]
    public void APlantThatKeepsChangingIsKeptAtTheStart()
    {
        LagRig rig = Holding(3);
        for (int swing = 0; swing < 6; swing++)
        {
            rig.Upset = swing % 2 == 0 ? -2 : 0;
            Assert.IsFalse(rig.RunUntil(ControllerState.Running, 5 * TimeConstant));
        }

        Assert.IsTrue(rig.Controller.State == ControllerState.Recovering && rig.Controller.Recoveries == 1);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void AFailedPartOrAPausedPlantIsNeverStartedOver(int cause)
    {
        Settings settings = Wedge.CreateSettings();
        settings.Recoveries = 3;
        settings.Sensors[1].TripMax = 100;
        WedgeRig rig = WedgeRig.Started(settings);
        rig.Run(60);
        rig.SensorThrows = cause == 0;
        rig.ActuatorThrows = cause == 1;
        if (cause == 3)
        {
            rig.Controller.Pause();
            rig.Run(100);
        }

        rig.Offset = cause == 2 ? 200 : cause == 3 ? -20 * Wedge.Noise : 0;
        for (int tick = 0; tick < 3000 && rig.Controller.State != ControllerState.Faulted; tick++)
        {
            rig.Tick();
        }

        Assert.IsTrue(rig.Controller.State == ControllerState.Faulted && rig.Controller.Recoveries == 0);
    }

    [TestMethod]
    public void ACurvedPlantGoesToTheStartByItsReturnPath()
    {
        Settings settings = IslandRig.CreateSettings();
        settings.Recoveries = 1;
        IslandRig rig = new(3);
        Controller controller = rig.Control(settings);
        rig.RunUntil(controller, ControllerState.Holding);
        Assert.IsTrue(0.8f < rig.Position[0]);
        rig.ExtraBend = 1;
        rig.RunUntil(controller, ControllerState.Recovering);
        Assert.IsTrue(controller.State == ControllerState.Recovering && rig.Position[0] == 0.1f && 0 <= rig.SmallestSlack);
    }

    [TestMethod]
    public void TheAllowanceIsForAnyTwentyFourHours()
    {
        Recovery recovery = new(2);
        Assert.IsTrue(recovery.Take(Fault.Drift, 0, 0) && recovery.Take(Fault.Drift, 0, Recovery.Day / 2));
        Assert.IsFalse(recovery.Take(Fault.Drift, 0, Recovery.Day - 1));
        Assert.IsTrue(recovery.Take(Fault.Drift, 0, Recovery.Day));
        Assert.IsFalse(recovery.Take(Fault.Drift, 0, Recovery.Day + 1));
        Assert.IsTrue(recovery.Count == 3 && recovery.Recent == 2);
    }

    [TestMethod]
    public void WhenTheAllowanceIsSpentTheFaultIsLatchedUntilAResetGivesItBack()
    {
        LagRig rig = Holding(1);
        rig.Upset = -3;
        Assert.IsTrue(rig.RunUntil(ControllerState.Running) && rig.RunUntil(ControllerState.Holding));
        rig.Upset = -6;
        Assert.IsTrue(rig.RunUntil(ControllerState.Faulted) && rig.Controller.RecentRecoveries == 1);
        Assert.IsTrue(rig.Controller.Reset() && rig.Controller.RecentRecoveries == 0);
    }

    [TestMethod]
    public void AllTheRunsTogetherSpendTheOneRisk()
    {
        Recovery recovery = new(1);
        float spent = 0;
        for (int run = 0; run < 200; run++)
        {
            spent += recovery.BeginRun();
        }

        Assert.IsTrue(0.99f < spent && spent <= 1);
        Assert.IsTrue(new Recovery(0).BeginRun() == 1);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    public void ARunsShareOfTheRiskCountsAsThatMuchLessRisk(int curvature)
    {
        float shared = RadiusAfterStartUp(curvature, 0.08f, 1 / 8f),
            lower = RadiusAfterStartUp(curvature, 0.01f, 1),
            whole = RadiusAfterStartUp(curvature, 0.08f, 1);
        Assert.IsTrue(Scalar.Abs(shared - lower) < 1e-4f * lower && 1.05f * whole < shared);
    }

    [TestMethod]
    public void EachRecoveryRunsOnASmallerShare()
    {
        LagRig rig = Holding(3);
        Assert.IsTrue(rig.Controller.Optimizer.Evidence.RiskShare == 0.5f);
        rig.Upset = -3;
        rig.RunUntil(ControllerState.Running);
        Assert.IsTrue(rig.Controller.Optimizer.Evidence.RiskShare == 1 / 6f);
    }

    private static float RadiusAfterStartUp(float curvature, float risk, float share)
    {
        Settings settings = Wedge.CreateSettings();
        settings.Risk = risk;
        settings.Sensors[0].Curvature = curvature;
        Optimizer optimizer = new(settings, new Wedge(1));
        optimizer.Evidence.RiskShare = share;
        float[] readings = new float[2];
        for (optimizer.Next(); optimizer.Gate.StartingUp; optimizer.Next())
        {
            readings[0] = Wedge.Truth(0, optimizer.Position[0], optimizer.Position[1]);
            readings[1] = Wedge.Truth(1, optimizer.Position[0], optimizer.Position[1]);
            optimizer.ReportMean(readings, 10000);
        }

        return optimizer.Radius;
    }

    private static LagRig Holding(int recoveries)
    {
        Settings settings = LagRig.CreateSettings();
        settings.Recoveries = recoveries;
        LagRig rig = new(settings, 1);
        rig.Run();
        rig.RunUntil(ControllerState.Faulted, 15 * TimeConstant);
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding);
        return rig;
    }
}
