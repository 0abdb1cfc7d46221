using VirtualBoard;

namespace nanoFramework.Hardware.Esp32;

// The names are the real package's.
#pragma warning disable CA1707
public enum DeviceFunction
{
    COM2_TX = 0x30200,
    COM2_RX = 0x30201,
    PWM1 = 0x40100,
}
#pragma warning restore CA1707

public static class Configuration
{
    public static void SetPinFunction(int pin, DeviceFunction value)
    {
        if (value >= DeviceFunction.PWM1)
        {
            Board.Current.Pwm.Map((value - DeviceFunction.PWM1) >> 8, pin);
        }
    }
}
