using nanoFramework.Hardware.Esp32;

namespace ReliableFW.Nano.Esp32;

/// <summary>The time since boot. DateTime would allocate, and can be set back.</summary>
public sealed class Esp32Clock : IClock
{
    /// <inheritdoc/>
    public long Milliseconds => (long)(HighResTimer.GetCurrent() / 1000);
}
