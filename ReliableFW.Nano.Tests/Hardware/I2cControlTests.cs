using nanoFramework.TestFramework;
using ReliableFW.Nano.Esp32;

namespace ReliableFW.Nano.Tests;

/// <summary>The controller over the I²C drivers.</summary>
[TestClass]
public class I2cControlTests
{
    [TestMethod]
    public void ItEndsJustInsideTheLimit()
    {
        I2cRig rig = new I2cRig(1).Open();
        rig.Controller.Start();
        for (int second = 0; second < 300 && rig.Controller.State == ControllerState.Running; second++)
        {
            rig.Run(1000);
        }

        Assert.IsTrue(rig.Controller.State == ControllerState.Holding && rig.HighestLevel <= 0.7f);
        Check.Near(0.69f, rig.Board.Level(I2cRig.Output), 0.01f);
    }

    [TestMethod]
    [DataRow(0, 0)]
    [DataRow(1, 0)]
    [DataRow(2, 2)]
    [DataRow(3, 2)]
    [DataRow(4, 2)]
    public void AFailureOfAPartIsAFaultWheneverItComes(int failure, int sensor)
    {
        // These times span the arrival at the start.
        for (int at = 180; at <= 240; at += 10)
        {
            I2cRig rig = new I2cRig(at).Open();
            rig.Controller.Start();
            rig.Run(at);
            VirtualBoard.VirtualPart part = failure < 2 ? rig.Ads : rig.Ina;
            part.Unplugged = failure is 0 or 2;
            rig.Ina.Overflows = failure == 4;
            if (failure is 1 or 3)
            {
                part.Reset();
            }

            rig.Run(80);
            Assert.IsTrue(rig.Controller.Fault == Fault.SensorFailed);
            Assert.AreEqual(sensor / 2, rig.Controller.FaultSource / 2);
        }
    }

    [TestMethod]
    public void ABusThatIsHeldLowBlocksOnceAndThenLetsThePlantPark()
    {
        I2cRig rig = new I2cRig(1).Open();
        rig.Controller.Start();
        rig.Run(1000);
        rig.Board.I2c.HeldLow = true;
        int transfers = rig.Board.I2c.Transfers;
        rig.Run(1500);
        Assert.IsTrue(rig.Controller.Fault == Fault.SensorFailed && rig.Board.Level(I2cRig.Output) == 0);
        Assert.IsTrue(float.IsNaN(rig.Controller.LatestReading(0)));
        rig.Run(9000);
        Assert.AreEqual(transfers + 1, rig.Board.I2c.Transfers);

        rig.Board.I2c.HeldLow = false;
        rig.Run(1500);
        Check.Near(0.5f, rig.Controller.LatestReading(0), 0.02f);
    }

    [TestMethod]
    public void RawSamplesAndTheControllerShareAPartAndNeitherStarves()
    {
        I2cRig rig = new I2cRig(1).Open();
        rig.Controller.Calibrate();
        rig.Run(500);
        int samples = 0,
            changes = 0,
            last = 0;
        for (int tick = 0; tick < 100; tick++)
        {
            // The signal rises by five noises a tick, so a repeated conversion would show.
            rig.Extra += 0.01f;
            float before = rig.Controller.LatestReading(0);
            rig.Run(10);
            changes += rig.Controller.LatestReading(0) == before ? 0 : 1;
            rig.Devices.ReadRaw(1, out _);
            int counts = rig.Devices.ReadRaw(0, out _);
            if (counts != Esp32Devices.NotReady)
            {
                Assert.IsTrue(last < counts);
                last = counts;
                samples++;
            }
        }

        Assert.IsTrue(rig.Controller.Fault == Fault.None && 20 <= samples && 15 <= changes, samples + " and " + changes);
    }
}
