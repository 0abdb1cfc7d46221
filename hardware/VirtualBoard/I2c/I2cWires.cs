using System;
using System.Device.I2c;

namespace VirtualBoard;

/// <summary>
/// The I²C bus as the ESP32's runtime drives it. A transfer that fails returns a status, and leaves the caller's buffer as it was.
/// </summary>
public sealed class I2cWires
{
    /// <summary>How long the runtime waits for a bus that is held low, with every managed thread stopped.</summary>
    public const int TimeOutMilliseconds = 1000;

    /// <summary>A short, or a part that has hung, holds the bus low.</summary>
    public bool HeldLow;

    internal int MappedSda = -1;
    internal int MappedScl = -1;

    private readonly Board _board;
    private readonly VirtualPart?[] _parts = new VirtualPart[128];
    private int _sda;
    private int _scl;
    private bool _onThePins;

    internal I2cWires(Board board) => _board = board;

    public int Transfers { get; private set; }

    /// <summary>Says which pins the parts are wired to.</summary>
    public void Wire(int sda, int scl)
    {
        _sda = sda;
        _scl = scl;
    }

    public void Attach(int address, VirtualPart part) => _parts[address] = part;

    public VirtualPart? PartAt(int address) => _parts[address];

    // The runtime looks the pins up when a device is opened.
    internal void Open() => _onThePins = MappedSda == _sda && MappedScl == _scl;

    internal I2cTransferStatus Transfer(int address, SpanByte written, SpanByte read)
    {
        Transfers++;
        if (HeldLow)
        {
            _board.Advance(TimeOutMilliseconds);
            return I2cTransferStatus.ClockStretchTimeout;
        }

        if (!_onThePins || _parts[address] is not { Unplugged: false } part)
        {
            return I2cTransferStatus.SlaveAddressNotAcknowledged;
        }

        // Both parts keep a pointer, which the first byte sets, to a register that is sent high byte first.
        part.Pointer = written.Length > 0 ? written[0] : part.Pointer;
        if (written.Length > 2)
        {
            part.Write(written[1] << 8 | written[2]);
        }

        int word = read.Length > 0 ? part.Read() : 0;
        for (int i = 0; i < read.Length; i++)
        {
            read[i] = (byte)(i % 2 == 0 ? word >> 8 : word);
        }

        return I2cTransferStatus.FullTransfer;
    }
}
