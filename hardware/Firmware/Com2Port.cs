using System.IO.Ports;
using nanoFramework.Hardware.Esp32;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>The second UART. Handshaking stays off, since it can hang every thread.</summary>
internal sealed class Com2Port : IPort
{
    private readonly SerialPort _port;

    public Com2Port(Wiring wiring)
    {
        Configuration.SetPinFunction(wiring.Com2Tx, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(wiring.Com2Rx, DeviceFunction.COM2_RX);
        _port = new SerialPort("COM2", wiring.Com2Baud);
        _port.Open();
    }

    // The port's own Read waits for the full count.
    public int Read(byte[] buffer)
    {
        int waiting = _port.BytesToRead;
        return waiting == 0 ? 0 : _port.Read(buffer, 0, waiting < buffer.Length ? waiting : buffer.Length);
    }

    public void Write(byte[] buffer, int offset, int count) => _port.Write(buffer, offset, count);
}
