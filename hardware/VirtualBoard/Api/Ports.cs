using VirtualBoard;

namespace System.IO.Ports;

public sealed class SerialPort
{
    private readonly Uart _uart = Board.Current.Com2;
    private readonly int _baud;

    public SerialPort(string portName, int baudRate = 9600) =>
        _baud = portName == "COM2" ? baudRate : throw new ArgumentException("the virtual board has only COM2");

    public int BytesToRead => _uart.Waiting;

    public void Open() => _uart.Baud = _baud;

    public int Read(byte[] buffer, int offset, int count) => _uart.Read(buffer, offset, count);

    public void Write(byte[] buffer, int offset, int count) => _uart.Write(buffer, offset, count);
}
