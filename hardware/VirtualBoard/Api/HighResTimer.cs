using VirtualBoard;

namespace nanoFramework.Hardware.Esp32;

public static class HighResTimer
{
    /// <summary>Microseconds since boot. Static, so it serves only inside <see cref="Board.Connect"/>.</summary>
    public static ulong GetCurrent() => (ulong)Board.Current.Milliseconds * 1000;
}
