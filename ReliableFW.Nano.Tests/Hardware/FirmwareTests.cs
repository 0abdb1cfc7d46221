using System;
using nanoFramework.TestFramework;
using VirtualBoard;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class FirmwareTests
{
    [TestMethod]
    public void ARunThatGoesOnNeverSaysThatNothingIsLeft()
    {
        BenchRig rig = new(1);
        while (rig.Controller.Optimizer.Status == Status.Running && rig.Milliseconds < 60000)
        {
            Assert.IsTrue(rig.Controller.Optimizer.EstimatedGap != 0);
            rig.Run(10);
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    public void ItOptimisesTheBenchRigSafely(int seed)
    {
        BenchRig rig = new(seed);
        rig.RunUntil(ControllerState.Holding);
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding && 0 < rig.SmallestSlack);
        Assert.IsTrue(rig.Cost < 0.100716f + 0.1f * (0.85f - 0.100716f));
        Assert.AreEqual(0, rig.Board.Com2.BlockedWrites);
    }

    [TestMethod]
    public void ItOptimisesACurvedRigSafely()
    {
        BenchRig rig = new(1, 0.5f);
        rig.RunUntil(ControllerState.Holding);
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding);

        // Two tolerances, the noise's margin, and up to 0.01 more on a part that reads high.
        Check.Near(0.025f, rig.SmallestSlack, 0.025f);
    }

    [TestMethod]
    public void RunsAreRepeatable()
    {
        string fingerprint = BenchRig.Fingerprint();
        Console.WriteLine(fingerprint);
        Assert.AreEqual(fingerprint, BenchRig.Fingerprint());
    }

    [TestMethod]
    [DataRow(1, 2)]
    [DataRow(2, 3)]
    [DataRow(4, 1)]
    [DataRow(5, 1)]
    public void AConverterFailureEndsAtTheFallbackWithTheHeartStillBeating(int failure, int fault)
    {
        BenchRig rig = new(1);
        rig.RunUntil(ControllerState.Holding);
        rig.Board.Converter.Inject((Failure)failure, 34, 0);
        rig.Run(2000);
        Assert.IsTrue((int)rig.Controller.Fault == fault && rig.Controller.FaultSource == 1);
        Assert.IsTrue(rig.Board.Level(18) == 410 / 2048f && rig.Board.Level(19) == 410 / 2048f && 0 < rig.SmallestSlack);
        Assert.IsTrue(rig.Milliseconds - rig.Board.LastHeartbeat <= 110);
    }

    [TestMethod]
    public void AFailedOutputStopsTheHeartbeat()
    {
        BenchRig rig = new(1);
        rig.Board.Pwm.FailingPin = 19;
        rig.Run(5000);
        Assert.IsTrue(rig.Controller.Fault == Fault.ActuatorFailed && rig.Milliseconds - rig.Board.LastHeartbeat > 1500);
    }

    [TestMethod]
    public void CommandsAreObeyedAndGarbageChangesNothing()
    {
        BenchRig rig = new(1);
        Transcript heard = new();
        rig.Board.Com2.Listener = heard.Hear;
        rig.Type("pause\r\nstar\nstart\n");
        rig.Run(300);
        Assert.IsTrue(rig.Controller.State == ControllerState.Paused);
        Assert.IsTrue(
            heard.Text.Contains("ok command=pause")
                && heard.Text.Contains("error reason=unknown")
                && heard.Text.Contains("reason=refused command=start")
        );
        rig.Type("stop\n");
        rig.Run(100);
        Assert.IsTrue(rig.Controller.State == ControllerState.Idle && heard.Text.Contains("state=idle"));
    }

    [TestMethod]
    public void AFloodOfCommandsDropsLinesAndDoesNotDelayControl()
    {
        BenchRig calm = new(1),
            flooded = new(1);
        calm.RunUntil(ControllerState.Holding);
        string tail = "";
        while (flooded.Controller.State != ControllerState.Holding)
        {
            flooded.Type("status\n");
            flooded.Run(1);
        }

        flooded.Board.Com2.Listener = (buffer, offset, count) => tail += Transcript.Ascii(buffer, offset, count);
        Assert.AreEqual(calm.Milliseconds, flooded.Milliseconds);
        flooded.Run(300);
        Assert.IsTrue(flooded.Board.Com2.BlockedWrites == 0 && tail.Contains("dropped=") && !tail.Contains("dropped=0"));
    }
}
