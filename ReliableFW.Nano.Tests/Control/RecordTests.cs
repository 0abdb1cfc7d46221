using System;
using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class RecordTests
{
    private const long TimeConstant = (long)LagRig.TimeConstant;

    [TestMethod]
    public void ALatchedFaultOutlastsARebootUntilItIsReset()
    {
        MemoryStore store = new();
        Trip(store);
        LagRig rig = Boot(store);
        Assert.IsTrue(rig.Controller.RecordStatus == RecordStatus.Sound && !rig.Controller.Start());
        Assert.IsTrue(rig.Controller.Fault == Fault.Trip && rig.Controller.FaultSource == 0 && rig.Controller.Reset());
        Rest(rig, 1);
        Assert.IsTrue(Boot(store).Controller.Start());
    }

    [TestMethod]
    public void TheCountOfRecoveriesAndTheSharedRiskOutlastAReboot()
    {
        MemoryStore store = new();
        LagRig rig = Holding(store);
        rig.Upset = -3;
        rig.RunUntil(ControllerState.Recovering);
        Rest(rig, 1);
        rig = Boot(store);
        Assert.IsTrue(rig.Controller.RecentRecoveries == 1 && rig.Controller.Start());
        Assert.IsTrue(rig.Controller.State == ControllerState.Running && rig.Controller.Optimizer.Evidence.RiskShare == 1 / 6f);
    }

    [TestMethod]
    public void ASteadyPlantGoesBackToItsResultAndIsWatchedThere()
    {
        MemoryStore store = new();
        LagRig before = Holding(store),
            rig = Boot(store);
        int writes = store.Writes;
        Assert.IsTrue(rig.Controller.Start() && rig.Controller.State == ControllerState.Returning);
        Assert.IsTrue(rig.RunUntil(ControllerState.Holding) && rig.Controller.RecordStatus == RecordStatus.Confirmed);
        Optimizer optimizer = rig.Controller.Optimizer;
        Assert.IsTrue(rig.Heater == before.Heater && optimizer.Position[0] == rig.Heater && rig.Hottest <= LagRig.Limit);
        Assert.IsTrue(optimizer.Status == before.Controller.Optimizer.Status && optimizer.Readings == 0);
        Assert.IsTrue(optimizer.Margin(0) == before.Controller.Optimizer.Margin(0) && float.IsNaN(optimizer.FittedSlope(0, 0)));
        Rest(rig, 15);
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding && store.Writes == writes);
        rig.Upset = -1;
        Assert.IsTrue(rig.RunUntil(ControllerState.Recovering, TimeConstant));
    }

    [TestMethod]
    [DataRow(10, 70)]
    [DataRow(-10, 70)]
    [DataRow(0, 71)]
    [DataRow(0, 200)]
    public void APlantThatChangedWhileThePowerWasOffIsTunedAfresh(int warmerTenths, int gainHundredths)
    {
        MemoryStore store = new();
        Holding(store);
        LagRig rig = Boot(store);
        rig.Gain = gainHundredths / 100f;

        // Whatever the gain, the start reads as it did.
        rig.Upset = warmerTenths / 10f - 20 * (rig.Gain - 0.7f);
        rig.Slow = 22 + 20 * rig.Gain;
        rig.Controller.Start();
        Assert.IsTrue(rig.RunUntil(ControllerState.Holding) && rig.Controller.RecordStatus == RecordStatus.Unconfirmed);
        Rest(rig, 8);
        Assert.IsTrue(rig.Hottest <= LagRig.Limit && LagRig.Limit - rig.Temperature < 0.5f && rig.Controller.Recoveries == 0);
    }

    [TestMethod]
    public void ACurvedPlantGoesRoundItsIslandAgainAndBack()
    {
        MemoryStore store = new();
        IslandRig before = new(3),
            rig = new(4);
        Controller controller = before.Control(IslandRig.CreateSettings(), store);
        before.RunUntil(controller, ControllerState.Holding);
        before.RunUntil(controller, ControllerState.Faulted, 100);
        controller = rig.Control(IslandRig.CreateSettings(), store);
        rig.RunUntil(controller, ControllerState.Holding);
        Assert.IsTrue(controller.RecordStatus == RecordStatus.Confirmed && Scalar.AreEqual(rig.Position, before.Position));
        controller.Stop();
        rig.RunUntil(controller, ControllerState.Idle);
        Assert.IsTrue(0.8f < before.Position[0] && rig.Position[0] == 0.1f && 0 <= rig.SmallestSlack);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(2)]
    public void AResultIsNotUsedAfterAStopOrByOtherFirmwareOrSettings(int change)
    {
        MemoryStore store = new();
        LagRig rig = Holding(store);
        Settings settings = CreateSettings();
        settings.Sensors[0].Max -= change == 1 ? 1 : 0;
        if (change == 0)
        {
            rig.Controller.Stop();
            Rest(rig, 1);
        }

        Controller controller = new LagRig(settings, 2, store, change == 2 ? 2 : 1).Controller;
        Assert.IsTrue(controller.RecordStatus == (change == 0 ? RecordStatus.Sound : RecordStatus.Foreign));
        Assert.IsTrue(controller.Start() && controller.State == ControllerState.Running);
    }

    [TestMethod]
    public void AFlawInOneCopyLosesNoFaultAndIsMended()
    {
        MemoryStore store = new();
        Trip(store);
        for (int at = 0; at < 2 * store.Copies[0].Length; at += 3)
        {
            store.Copies[at % 2][at / 2] ^= 16;
            LagRig rig = Boot(store);
            Assert.IsTrue(rig.Controller.RecordStatus == RecordStatus.Damaged && rig.Controller.Fault == Fault.Trip);
            rig.Poll();
            rig.Poll();
        }

        Assert.IsTrue(Boot(store).Controller.RecordStatus == RecordStatus.Sound);
    }

    [TestMethod]
    public void FlawsInBothCopiesWaitForAReset()
    {
        MemoryStore store = new();
        Trip(store);
        store.Copies[0][8] ^= 1;
        store.Copies[1][20] ^= 1;
        Controller controller = Boot(store).Controller;
        Assert.IsTrue(controller.RecordStatus == RecordStatus.Damaged && controller.Fault == Fault.RecordLost);
        Assert.IsTrue(!controller.Start() && controller.Reset() && controller.Start());
    }

    [TestMethod]
    public void AStoreThatFailsIsReportedAndKeepsItsOtherCopy()
    {
        MemoryStore store = new();
        LagRig rig = Trip(store);
        rig.Upset = 0;
        store.Throws = true;
        rig.Controller.Reset();
        Rest(rig, 1);
        rig.Controller.Start();
        Rest(rig, 1);
        Assert.IsTrue(rig.Controller.RecordStatus == RecordStatus.StoreFailed && rig.Controller.State == ControllerState.Running);
        Assert.IsTrue(Boot(store).Controller.RecordStatus == RecordStatus.StoreFailed);
        store.Throws = false;
        Assert.IsTrue(Boot(store).Controller.Fault == Fault.Trip);
    }

    [TestMethod]
    public void ARunWritesEachCopyTwiceAndNeverInARound()
    {
        MemoryStore store = new();
        Assert.IsTrue(Boot(store).Controller.RecordStatus == RecordStatus.Missing);
        Holding(store);
        Assert.AreEqual(4, store.Writes);
        Assert.AreEqual(0, store.WritesInARound);
    }

    // Written by the first firmware that had a record. Every later one must read it, so it is never made again.
    [TestMethod]
    public void ARecordOfFormatOneIsStillGoneBackTo()
    {
        MemoryStore store = new();
        store.Copies[0] = store.Copies[1] = Convert.FromBase64String(
            "UkZXUgEAAAABAAAA7UK03AMAAAAAAAAA/////wEAAAAAAAAAAAAAAAEAAAABAAAAAQAAAMDRbD0AAAAA1RhCQkgCEEKK8YtCV+iLQnteMz1qDIlCAAAAAOnb1Fk="
        );
        LagRig rig = Boot(store);
        Assert.IsTrue(rig.Controller.Start() && rig.RunUntil(ControllerState.Holding));
        Assert.IsTrue(rig.Controller.RecordStatus == RecordStatus.Confirmed && LagRig.Best - rig.Heater < 0.5f);
    }

    [TestMethod]
    public void WordsAreIeeeFloatsWithZlibsChecksum()
    {
        Words words = new(2);
        foreach (float value in new[] { 0, 1, -1, 0.1f, 68.57143f, -3e-42f, 1.1754944e-38f, 16777216, SensorSettings.NoMax })
        {
            words.Put(1, value);
            Assert.IsTrue(words.Float(1) == value && words.Integer(1) == BitConverter.ToInt32(BitConverter.GetBytes(value), 0));
        }

        // "12345678".
        words.Put(0, 0x34333231);
        words.Put(1, 0x38373635);
        Assert.IsTrue(words.Checksum(2) == unchecked((int)0x9AE0DAAF));
    }

    private static Settings CreateSettings()
    {
        Settings settings = LagRig.CreateSettings();
        settings.Recoveries = 2;
        settings.Sensors[0].TripMax = 90;
        return settings;
    }

    private static LagRig Boot(MemoryStore store) => new(CreateSettings(), 2, store);

    private static void Rest(LagRig rig, int timeConstants)
    {
        for (long end = rig.Milliseconds + timeConstants * TimeConstant; rig.Milliseconds < end;)
        {
            rig.Poll();
        }
    }

    private static LagRig Holding(MemoryStore store)
    {
        LagRig rig = new(CreateSettings(), 1, store);
        store.Optimizer = rig.Controller.Optimizer;
        rig.Run();
        Rest(rig, 15);
        store.Optimizer = null;
        return rig;
    }

    private static LagRig Trip(MemoryStore store)
    {
        LagRig rig = Boot(store);
        rig.Controller.Start();
        rig.Upset = 100;
        Rest(rig, 1);
        return rig;
    }
}
