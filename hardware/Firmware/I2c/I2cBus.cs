using System;
using System.Device.I2c;
using nanoFramework.Hardware.Esp32;

namespace ReliableFW.Nano.Firmware;

/// <summary>Reads and writes 16-bit registers on the first I²C bus. The runtime makes garbage in every transfer.</summary>
public sealed class I2cBus
{
    /// <summary>What a read that failed returns.</summary>
    public const int NoAnswer = -1;

    // A transfer that times out has blocked the loop for a second. The bus is then left alone for this many milliseconds,
    // so that the actuators can reach the fallback position and commands are still heard.
    private const int RestMilliseconds = 10000;

    private readonly IClock _clock;
    private readonly I2cBusSpeed _speed;

    // A register's number, and then its high and low bytes.
    private readonly byte[] _buffer = new byte[3];
    private long _restsUntil;

    public I2cBus(int sda, int scl, I2cBusSpeed speed, IClock clock)
    {
        Configuration.SetPinFunction(sda, DeviceFunction.I2C1_DATA);
        Configuration.SetPinFunction(scl, DeviceFunction.I2C1_CLOCK);
        _speed = speed;
        _clock = clock;
    }

    internal I2cDevice Open(int address) => new(new I2cConnectionSettings(1, address, _speed));

    internal int Read(I2cDevice device, int register)
    {
        _buffer[0] = (byte)register;
        return Transfer(device, reading: true) ? _buffer[1] << 8 | _buffer[2] : NoAnswer;
    }

    internal bool Write(I2cDevice device, int register, int value)
    {
        _buffer[0] = (byte)register;
        _buffer[1] = (byte)(value >> 8);
        _buffer[2] = (byte)value;
        return Transfer(device, reading: false);
    }

    // A failed transfer does not throw, and leaves the buffer as it was, so only its status tells.
    private bool Transfer(I2cDevice device, bool reading)
    {
        if (_clock.Milliseconds < _restsUntil)
        {
            return false;
        }

        I2cTransferStatus status = reading
            ? device.WriteRead(new SpanByte(_buffer, 0, 1), new SpanByte(_buffer, 1, 2)).Status
            : device.Write(new SpanByte(_buffer, 0, 3)).Status;
        _restsUntil = status == I2cTransferStatus.ClockStretchTimeout ? _clock.Milliseconds + RestMilliseconds : 0;
        return status == I2cTransferStatus.FullTransfer;
    }
}
