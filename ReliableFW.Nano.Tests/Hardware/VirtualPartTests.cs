using System;
using System.Device.I2c;
using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

/// <summary>The virtual parts against their data sheets, through raw transfers and with no driver.</summary>
[TestClass]
public class VirtualPartTests
{
    [TestMethod]
    public void TheAds1115RepeatsItsResultAndIgnoresAStartWhileItConverts()
    {
        I2cRig rig = new(1);
        rig.Ads.Slowness = 1.1f;
        I2cDevice ads = Open(rig, 0x48);
        Assert.IsTrue(Read(ads, 0) == 0 && Read(ads, 1) == 0x8583 && Read(ads, 2) == 0x8000 && Read(ads, 3) == 0x7FFF);

        // A0 at 2.048 V and 8 a second, and then A2 against A3, too soon.
        Write(ads, 1, 0xC503);
        rig.Board.Advance(137);
        Write(ads, 1, 0xB503);
        Assert.IsTrue(Read(ads, 1) == 0x3503 && Read(ads, 0) == 0);
        rig.Board.Advance(1);
        Assert.AreEqual(0xB503, Read(ads, 1));
        int code = Read(ads, 0);
        Check.Near(8000, code, 16);
        rig.Extra = 1;
        rig.Board.Advance(500);
        Assert.AreEqual(code, Read(ads, 0));
    }

    [TestMethod]
    public void TheIna226FlagsEachResultOnceAndItsArithmeticOverflows()
    {
        I2cRig rig = new(1) { Extra = 0.5f };
        rig.Ina.Slowness = 1;
        I2cDevice ina = Open(rig, 0x40);
        Assert.IsTrue(Read(ina, 0) == 0x4127 && Read(ina, 5) == 0 && Read(ina, 0xFE) == 0x5449 && Read(ina, 0xFF) == 0x2260);

        // Both, once, at 1.1 ms each and four times over.
        Write(ina, 5, 512);
        Write(ina, 0, 0x4323);
        rig.Board.Advance(8);
        Assert.AreEqual(0, Read(ina, 6));
        rig.Board.Advance(1);
        Assert.IsTrue(Read(ina, 6) == 8 && Read(ina, 6) == 0);
        Check.Near(20000, Read(ina, 1), 25);
        Check.Near(10000, Read(ina, 2), 17);
        Check.Near(5000, Read(ina, 4), 7);
        Check.Near(2500, Read(ina, 3), 9);

        Write(ina, 5, 4096);
        Write(ina, 0, 0x4323);
        rig.Board.Advance(9);
        Assert.AreEqual(8 + 4, Read(ina, 6));
        Write(ina, 0, 0x8000);
        Assert.IsTrue(Read(ina, 0) == 0x4127 && Read(ina, 5) == 0);
    }

    [TestMethod]
    public void AFailedTransferLeavesTheBufferAsItWas()
    {
        I2cRig rig = new(1);
        I2cDevice ads = Open(rig, 0x48);
        byte[] bytes = { 7, 9 };
        rig.Ads.Unplugged = true;
        Assert.IsTrue(ads.Read(bytes).Status == I2cTransferStatus.SlaveAddressNotAcknowledged && rig.Milliseconds == 0);
        rig.Board.I2c.HeldLow = true;
        Assert.IsTrue(ads.Read(bytes).Status == I2cTransferStatus.ClockStretchTimeout && rig.Milliseconds == 1000);
        Assert.IsTrue(bytes[0] == 7 && bytes[1] == 9);
    }

    [TestMethod]
    public void NoPartAnswersOnOtherPins()
    {
        I2cRig rig = new(1);
        rig.Board.I2c.Wire(22, 21);
        Assert.IsTrue(Open(rig, 0x48).Read(new byte[2]).Status == I2cTransferStatus.SlaveAddressNotAcknowledged);
    }

    private static I2cDevice Open(I2cRig rig, int address)
    {
        I2cDevice device = null;
        rig.Board.Connect(() =>
        {
            rig.OpenBus();
            device = I2cDevice.Create(new I2cConnectionSettings(1, address));
        });
        return device;
    }

    private static int Read(I2cDevice device, int register)
    {
        byte[] word = new byte[2];
        Assert.IsTrue(device.WriteRead(new[] { (byte)register }, word).Status == I2cTransferStatus.FullTransfer);
        return word[0] << 8 | word[1];
    }

    private static void Write(I2cDevice device, int register, int value) =>
        device.Write(new SpanByte(new[] { (byte)register, (byte)(value >> 8), (byte)value }, 0, 3));
}
