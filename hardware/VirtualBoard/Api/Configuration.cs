using VirtualBoard;

namespace nanoFramework.Hardware.Esp32;

// The names are the real package's.
#pragma warning disable CA1707
public enum DeviceFunction
{
    I2C1_DATA = 0x20100,
    I2C1_CLOCK = 0x20101,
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
        else if (value == DeviceFunction.I2C1_DATA)
        {
            Board.Current.I2c.MappedSda = pin;
        }
        else if (value == DeviceFunction.I2C1_CLOCK)
        {
            Board.Current.I2c.MappedScl = pin;
        }
    }
}
