using System.Diagnostics;
using Rfw.Monitoring;

namespace Rfw.Flashing;

/// <summary>A USB console whose speed is not known. It tries each in turn, until the beginning of a telemetry line comes through.</summary>
internal sealed class ConsoleConnection(string name) : IConnection
{
    /// <summary>Most runtimes' speed, and that of the ESP32-PICO and the boards that are built on it.</summary>
    public static readonly int[] Speeds = [921600, 115200];

    // The firmware sends a status every second.
    private const int MillisecondsAtEach = 2500;

    private readonly SerialConnection _port = new(name, Speeds[0]);
    private readonly Stopwatch _listened = Stopwatch.StartNew();
    private int _speed;
    private int _matched;

    private static ReadOnlySpan<byte> LineStart => "$RFW"u8;

    private bool Found => _matched == LineStart.Length;

    public int Read(byte[] buffer)
    {
        int count = _port.Read(buffer);
        for (int at = 0; at < count && !Found; at++)
        {
            _matched = buffer[at] == LineStart[_matched] ? _matched + 1 : 0;
        }

        // The port stays open, since opening it again could reset the board.
        if (!Found && _listened.ElapsedMilliseconds > MillisecondsAtEach)
        {
            _speed = (_speed + 1) % Speeds.Length;
            _port.ChangeSpeed(Speeds[_speed]);
            _listened.Restart();
        }

        return count;
    }

    public void Write(byte[] buffer, int count) => _port.Write(buffer, count);

    public void Dispose() => _port.Dispose();
}
