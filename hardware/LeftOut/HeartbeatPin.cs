using System;

namespace ReliableFW.Nano.Esp32;

/// <summary>Takes its namesake's place in the firmware of a plant with no heartbeat.</summary>
internal sealed class HeartbeatPin
{
    public HeartbeatPin(int pin) =>
        throw new NotSupportedException("this firmware was built with no heartbeat; add it to the plant file and run rfw build again");

    public void Toggle() { }
}
