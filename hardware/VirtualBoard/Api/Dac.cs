using VirtualBoard;

namespace System.Device.Dac;

public sealed class DacController
{
    private readonly Board _board = Board.Current;

    public static DacController GetDefault() =>
        Board.Current.Model == Model.Esp32 ? new DacController() : throw new NotSupportedException("this chip has no DAC");

    public DacChannel OpenChannel(int channelNumber) =>
        channelNumber is 0 or 1
            ? new DacChannel(_board, 25 + channelNumber)
            : throw new ArgumentException("the DAC has no such channel");
}

public sealed class DacChannel
{
    private readonly Board _board;
    private readonly int _pin;

    internal DacChannel(Board board, int pin)
    {
        _board = board;
        _pin = pin;
    }

    /// <summary>256 wraps to 0.</summary>
    public void WriteValue(ushort value) => _board.Drive(_pin, (value & 255) / 255f);
}
