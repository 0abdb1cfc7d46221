using VirtualBoard;

namespace System.Device.I2c;

public enum I2cBusSpeed
{
    StandardMode,
    FastMode,
    FastModePlus,
}

public enum I2cTransferStatus
{
    UnknownError,
    FullTransfer,
    ClockStretchTimeout,
    PartialTransfer,
    SlaveAddressNotAcknowledged,
}

public struct I2cTransferResult
{
    public uint BytesTransferred { get; internal set; }

    public I2cTransferStatus Status { get; internal set; }
}

public sealed class I2cConnectionSettings
{
    public I2cConnectionSettings(int busId, int deviceAddress, I2cBusSpeed busSpeed = I2cBusSpeed.FastMode)
    {
        BusId = busId;
        DeviceAddress = deviceAddress;
        BusSpeed = busSpeed;
    }

    public int BusId { get; }

    public int DeviceAddress { get; }

    public I2cBusSpeed BusSpeed { get; }
}

public class I2cDevice
{
    private readonly I2cWires _wires = Board.Current.I2c;

    public I2cDevice(I2cConnectionSettings settings)
    {
        ConnectionSettings = settings.BusId == 1 ? settings : throw new ArgumentException("the virtual board has only bus 1");
        _wires.Open();
    }

    public I2cConnectionSettings ConnectionSettings { get; }

    public static I2cDevice Create(I2cConnectionSettings settings) => new(settings);

    public I2cTransferResult Read(SpanByte buffer) => WriteRead(default, buffer);

    public I2cTransferResult Write(SpanByte buffer) => WriteRead(buffer, default);

    public I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer)
    {
        I2cTransferStatus status = _wires.Transfer(ConnectionSettings.DeviceAddress, writeBuffer, readBuffer);
        int bytes = status == I2cTransferStatus.FullTransfer ? writeBuffer.Length + readBuffer.Length : 0;
        return new I2cTransferResult { Status = status, BytesTransferred = (uint)bytes };
    }
}
