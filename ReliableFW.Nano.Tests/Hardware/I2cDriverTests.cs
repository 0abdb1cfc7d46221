using nanoFramework.TestFramework;
using ReliableFW.Nano.Firmware;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class I2cDriverTests
{
    private const int SingleEnded = 0;
    private const int Differential = 1;
    private const int Amps = 2;
    private const int Volts = 3;
    private const int Watts = 4;

    [TestMethod]
    [DataRow(SingleEnded, 1, 200000 + 12000, 22)]
    [DataRow(Differential, -1, 300000 - 11200, 21)]
    [DataRow(Amps, 0, 700000, 5)]
    [DataRow(Volts, 3, 800000 + 12000, 19)]
    public void CountsAreTheSignedCodeAboveTheRangesZero(int input, int extra, int counts, int error)
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            I2cRig rig = new(seed) { Extra = extra };
            Assert.IsTrue(rig.Convert(Open(rig, input), out float read) == ReadResult.Ok);
            Check.Near(counts, read, error);
        }
    }

    [TestMethod]
    public void PowerHasTheCurrentsSignAndIsClippedWithIt()
    {
        // -0.5 A at 11.5 V, in counts of 625 microwatts.
        I2cRig rig = new(1) { Extra = -0.5f };
        ITriggeredSensor watts = Open(rig, Watts);
        Assert.IsTrue(rig.Convert(watts, out float counts) == ReadResult.Ok);
        Check.Near(900000 - 9200, counts, 28);
        rig.Extra = 0.83f;
        Assert.IsTrue(rig.Convert(watts, out _) == ReadResult.Clipped);
    }

    [TestMethod]
    [DataRow(Differential, 3)]
    [DataRow(Differential, -3)]
    [DataRow(Amps, -1)]
    [DataRow(Volts, 30)]
    public void FullScaleIsClipped(int input, int extra)
    {
        I2cRig rig = new(1) { Extra = extra };
        Assert.IsTrue(rig.Convert(Open(rig, input), out _) == ReadResult.Clipped);
    }

    [TestMethod]
    [DataRow(SingleEnded, 8000)]
    [DataRow(Amps, 40000)]
    public void ATriggerNeverGivesAConversionThatBeganBeforeIt(int input, int countsPerUnit)
    {
        for (int after = 0; after < 12; after++)
        {
            I2cRig rig = new(after);
            ITriggeredSensor sensor = Open(rig, input);
            rig.Convert(sensor, out float before);
            sensor.Trigger();
            rig.Board.Advance(after);
            rig.Extra = 0.25f;
            Assert.IsTrue(rig.Convert(sensor, out float counts) == ReadResult.Ok);
            Check.Near(before + countsPerUnit / 4, counts, 12);
        }
    }

    [TestMethod]
    [DataRow(SingleEnded)]
    [DataRow(Differential)]
    [DataRow(Amps)]
    [DataRow(Watts)]
    public void AResetAtAnyTimeFailsOneReadingAndNoMore(int input)
    {
        for (int at = -1; at < 12; at++)
        {
            I2cRig rig = new(1);
            ITriggeredSensor sensor = Open(rig, input);
            VirtualBoard.VirtualPart part = input < Amps ? rig.Ads : rig.Ina;
            rig.Convert(sensor, out float before);
            if (at < 0)
            {
                part.Reset();
            }

            sensor.Trigger();
            if (0 <= at)
            {
                rig.Board.Advance(at);
                part.Reset();
            }

            rig.Board.Advance(12);
            Assert.IsTrue(sensor.IsReady() && sensor.Read(out _) == ReadResult.Failed);
            Assert.IsTrue(rig.Convert(sensor, out float counts) == ReadResult.Ok && counts == before);
        }
    }

    [TestMethod]
    [DataRow(SingleEnded, 0x40)]
    [DataRow(Amps, 0x48)]
    public void TheOtherKindOfPartGivesNoReading(int input, int address)
    {
        I2cRig rig = new(1);
        rig.Board.I2c.Attach(0x40 + 0x48 - address, rig.Board.I2c.PartAt(address));
        Assert.IsTrue(rig.Convert(Open(rig, input), out _) == ReadResult.Failed);
    }

    private static ITriggeredSensor Open(I2cRig rig, int input)
    {
        ITriggeredSensor sensor = null;
        rig.Board.Connect(() =>
            sensor =
                input == SingleEnded ? Ads1115.Input(new Ads1115(rig.OpenBus(), 0x48), mux: 4, pga: 1, rate: 4)
                : input == Differential ? Ads1115.Input(new Ads1115(rig.OpenBus(), 0x48), mux: 3, pga: 2, rate: 4)
                : Ina226.Input(new Ina226(rig.OpenBus(), 0x40), (Quantity)(input - 1), averages: 1, time: 4)
        );
        return sensor;
    }
}
