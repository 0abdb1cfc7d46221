using System;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>The write-only USB console. It takes only strings, so each line is the firmware's one allocation.</summary>
public sealed class UsbConsole : ILineSink
{
    // A fifth of the port's 921,600 baud, in bursts that take it at most a few milliseconds.
    private const int BytesPerMillisecond = 18;
    private const int Burst = 512;

    // A write that takes this long means a listener that has stopped reading, which is then left alone for a while.
    private const int StallMilliseconds = 50;
    private const int RestMilliseconds = 60000;

    private readonly IClock _clock;
    private readonly char[] _characters = new char[1536];

    // When the lines written so far will have used up their share of the port, in bytes' time.
    private long _busyUntil;

    public UsbConsole(IClock clock) => _clock = clock;

    public bool HasRoom => Backlog < Burst / 4;

    private long Backlog => _busyUntil - _clock.Milliseconds * BytesPerMillisecond;

    public bool Write(byte[] line, int length)
    {
        long backlog = Backlog,
            before = _clock.Milliseconds;
        if (backlog > Burst)
        {
            return false;
        }

        // WriteLine adds the line's end.
        for (int i = 0; i < length - 2; i++)
        {
            _characters[i] = (char)line[i];
        }

        Console.WriteLine(new string(_characters, 0, length - 2));
        bool stalled = _clock.Milliseconds - before > StallMilliseconds;
        _busyUntil += (backlog < 0 ? -backlog : 0) + (stalled ? RestMilliseconds * BytesPerMillisecond : length);
        return true;
    }
}
