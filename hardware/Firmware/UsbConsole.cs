using System;
using System.Text;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>The write-only USB console. It takes only strings, so each line makes garbage.</summary>
public sealed class UsbConsole : ILineSink
{
    // The console takes a fifth of its port's time, in bursts of this many bytes.
    private const int PortShare = 5;
    private const int Burst = 512;

    // A write that takes this much longer than its bytes need means a listener that has stopped reading, which is then left alone.
    private const int StallMilliseconds = 50;
    private const int RestMilliseconds = 60000;

    // At 115,200 baud, with the debugger's packet headers. An ESP32-PICO is that slow, and managed code cannot tell it from an ESP32.
    private const int SlowestBytesPerMillisecond = 9;

    private readonly IClock _clock;
    private readonly Encoding _encoding = Encoding.UTF8;
    private readonly int _bytesPerMillisecond;

    // When the lines written so far will have used up their share of the port, in bytes' time.
    private long _busyUntil;
    private long _restsUntil;

    /// <summary>The ESP32's console runs at 921,600 baud. On native USB, the others' waits for a UART that stays at 115,200.</summary>
    public UsbConsole(IClock clock, Chip chip = Chip.Esp32)
    {
        _clock = clock;
        _bytesPerMillisecond = (chip == Chip.Esp32 ? 921600 : 115200) / 10 / 1000 / PortShare;
    }

    public bool HasRoom => Backlog < Burst / 4 && !Resting;

    /// <summary>Whether it refuses every line, since a write stalled.</summary>
    internal bool Resting => _clock.Milliseconds < _restsUntil;

    private long Backlog => _busyUntil - _clock.Milliseconds * _bytesPerMillisecond;

    public bool Write(byte[] line, int length)
    {
        long backlog = Backlog,
            before = _clock.Milliseconds;
        if (backlog > Burst || before < _restsUntil)
        {
            return false;
        }

        try
        {
            // WriteLine adds the line's end.
            Console.WriteLine(_encoding.GetString(line, 0, length - 2));
        }
        catch (OutOfMemoryException)
        {
            return false;
        }

        long took = _clock.Milliseconds - before;
        if (took > StallMilliseconds + length / SlowestBytesPerMillisecond)
        {
            _restsUntil = before + RestMilliseconds;
            return true;
        }

        // A port that is slower than it should be is charged for its time, not its bytes.
        long spent = took * PortShare * _bytesPerMillisecond;
        _busyUntil += (backlog < 0 ? -backlog : 0) + (spent < length ? length : spent);
        return true;
    }
}
