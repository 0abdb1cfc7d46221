using VirtualBoard;

namespace System.Device.Gpio;

public enum PinMode
{
    Input,
    Output,
}

public sealed class GpioController
{
    private readonly Board _board = Board.Current;

    public GpioPin OpenPin(int pinNumber, PinMode mode) =>
        mode == PinMode.Output && pinNumber is >= 0 and < Board.Pins
            ? new GpioPin(_board)
            : throw new ArgumentException("the virtual board has only outputs, on its own pins");
}

public sealed class GpioPin
{
    private readonly Board _board;

    internal GpioPin(Board board) => _board = board;

    public void Toggle() => _board.LastHeartbeat = _board.Milliseconds;
}
