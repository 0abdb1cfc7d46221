using System.Device.Gpio;

namespace ReliableFW.Nano.Esp32;

/// <summary>The output that an external watchdog listens to.</summary>
internal sealed class HeartbeatPin
{
    private readonly GpioPin _pin;

    public HeartbeatPin(int pin) => _pin = new GpioController().OpenPin(pin, PinMode.Output);

    // Write takes a struct, which allocates.
    public void Toggle() => _pin.Toggle();
}
