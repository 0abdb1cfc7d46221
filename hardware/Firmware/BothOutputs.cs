using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>COM2, with a copy of each line for the USB console, so that a line is formatted once. Only COM2's losses are counted.</summary>
public sealed class BothOutputs : ILineSink
{
    private readonly ILineSink _com2;
    private readonly UsbConsole _console;

    public BothOutputs(ILineSink com2, UsbConsole console)
    {
        _com2 = com2;
        _console = console;
    }

    /// <summary>Lines that can wait go at the slower output's pace, but a console that nobody reads does not hold them up.</summary>
    public bool HasRoom => _com2.HasRoom && (_console.HasRoom || _console.Resting);

    public bool Write(byte[] line, int length)
    {
        _console.Write(line, length);
        return _com2.Write(line, length);
    }
}
