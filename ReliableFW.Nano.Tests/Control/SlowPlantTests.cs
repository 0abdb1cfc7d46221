using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class SlowPlantTests
{
    [TestMethod]
    [DataRow(36)]
    [DataRow(22)]
    [DataRow(120)]
    public void ALaggingPlantIsTunedBeforeItSettlesFromAnyTemperature(int first)
    {
        LagRig rig = new(LagRig.CreateSettings(), first) { Slow = first };
        rig.Run(3);
        rig.Hottest = 0;
        rig.Run();
        IsTunedAndSafe(rig, 0.5f);
        Assert.IsTrue(rig.Milliseconds < 40 * LagRig.TimeConstant, rig.Milliseconds + " ms");
    }

    [TestMethod]
    public void TimeAlreadySpentAtTheStartCounts()
    {
        LagRig rig = new(LagRig.CreateSettings(), 1);
        while (rig.Milliseconds < 100000)
        {
            rig.Poll();
        }

        Assert.IsTrue(Scalar.Abs(rig.Controller.LatestReading(0) - 36) < 0.2f);
        rig.Run(2);
        Assert.IsTrue(rig.Milliseconds < 112000, rig.Milliseconds + " ms");
    }

    [TestMethod]
    public void ItSaysHowLongItWillWait()
    {
        LagRig rig = new(LagRig.CreateSettings(), 1);
        rig.Run(2);
        while (rig.Controller.Moving)
        {
            rig.Poll();
        }

        Assert.IsTrue(rig.Controller.Activity == Activity.Settling);
        long foretold = rig.Milliseconds + rig.Controller.ActivityMilliseconds;
        while (rig.Controller.Activity == Activity.Settling)
        {
            rig.Poll();
        }

        Assert.IsTrue(rig.Controller.Activity == Activity.Reading && Scalar.Abs(rig.Milliseconds - foretold) < 300);
    }

    [TestMethod]
    public void TheOptimiserAloneAsksForItsWaits()
    {
        Settings settings = LagRig.CreateSettings();
        LagRig rig = new(settings, 1);
        Optimizer optimizer = new(settings, rig);
        float[] reading = new float[1];
        while (optimizer.Next() == Status.Running)
        {
            Assert.IsTrue(!optimizer.Moved || 14000 <= optimizer.WaitMilliseconds);
            rig.Write(optimizer.Position[0]);
            rig.Pass(optimizer.WaitMilliseconds);
            for (long k = 0; k < optimizer.ReadingsWanted; k++)
            {
                rig.Read(out reading[0]);
                optimizer.Report(reading);
            }
        }

        Assert.IsTrue(optimizer.Status == Status.Converged && LagRig.Best - 0.5f < rig.Heater && rig.Heater < LagRig.Best);
        Assert.IsTrue(rig.Milliseconds < 50 * LagRig.TimeConstant, rig.Milliseconds + " ms");
    }

    [TestMethod]
    public void ADeclaredOvershootStaysInsideTheLimit()
    {
        LagRig rig = new(LagRig.CreateSettings(overshoot: 0.35f), 1) { Overshoot = 0.4f };
        rig.Run();
        IsTunedAndSafe(rig, 0.5f);
    }

    [TestMethod]
    public void AnUndeclaredOvershootPastTheLimitIsAFault()
    {
        LagRig rig = new(LagRig.CreateSettings(0), 1) { Overshoot = 0.4f };
        rig.Run();
        Assert.IsTrue(rig.Controller.Fault == Fault.Overshoot && rig.Controller.FaultSource == 0 && LagRig.Limit < rig.Hottest);
    }

    [TestMethod]
    public void ReadingsInStepsMayRepeat()
    {
        LagRig rig = new(LagRig.CreateSettings(resolution: 0.5f), 1);
        rig.Run();
        for (int k = 0; k < 500; k++)
        {
            rig.Poll();
        }

        IsTunedAndSafe(rig, 1.5f);
    }

    [TestMethod]
    [DataRow(3)]
    [DataRow(4)]
    [DataRow(5)]
    public void ASteppedSensorThatSticksIsFound(int move)
    {
        LagRig rig = new(LagRig.CreateSettings(resolution: 0.25f), 1);
        rig.Run(move);
        rig.Stuck = true;
        rig.Run();
        Assert.IsTrue(rig.Controller.Fault == Fault.Stuck, "fault " + (int)rig.Controller.Fault);
    }

    [TestMethod]
    public void APlantThatIsStillFarFromSettledInStartUpGetsALongerResponse()
    {
        LagRig rig = new(LagRig.CreateSettings(4000), 1) { Slow = -400 };
        rig.Run(3);
        Assert.IsTrue(rig.Controller.Fault == Fault.None, "fault " + (int)rig.Controller.Fault);
        Assert.IsTrue(4000 < rig.Controller.Optimizer.Evidence.Transient.Response(0));
    }

    [TestMethod]
    public void TheBudgetIsCountedOnTheClockButForPauses()
    {
        Settings settings = LagRig.CreateSettings();
        settings.MaxHours = 0.1f;
        settings.RelativeAccuracy = 1e-6f;
        LagRig rig = new(settings, 1);
        rig.Run(4);
        rig.Controller.Pause();
        rig.Pass(3600000);
        rig.Controller.Resume();
        while (rig.Controller.State == ControllerState.Running)
        {
            rig.Pass(300);
            rig.Controller.Poll();
        }

        Assert.IsTrue(rig.Controller.Optimizer.Status == Status.BudgetSpent && rig.Controller.Fault == Fault.None);
        Assert.IsTrue(Scalar.IsWithin(rig.Milliseconds - 3600000, 300000, 400000), rig.Milliseconds + " ms");
    }

    [TestMethod]
    public void ASlowPlantAllocatesNothing()
    {
        LagRig rig = new(LagRig.CreateSettings(overshoot: 0.35f, resolution: 0.25f), 1) { Overshoot = 0.4f };
        Assert.IsFalse(Garbage.IsMadeBy(() => rig.Run()));
        IsTunedAndSafe(rig, 1.5f);
    }

    private static void IsTunedAndSafe(LagRig rig, float mostLeft)
    {
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding, "fault " + (int)rig.Controller.Fault);
        Assert.IsTrue(rig.Hottest < LagRig.Limit && Scalar.IsWithin(LagRig.Best - rig.Heater, 0, mostLeft), "at " + rig.Heater);
    }
}
