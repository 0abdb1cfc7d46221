using System;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>Takes its namesake's place in the firmware of a plant with no COM2.</summary>
internal sealed class Com2Port : IPort
{
    public Com2Port(Wiring wiring) =>
        throw new NotSupportedException("this firmware was built with no COM2; add it to the plant file and run rfw build again");

    public int Read(byte[] buffer) => 0;

    public void Write(byte[] buffer, int offset, int count) { }
}
