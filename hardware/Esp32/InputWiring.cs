namespace ReliableFW.Nano.Esp32;

/// <summary>The kind of output that drives an actuator.</summary>
public enum Output
{
    /// <summary>Pulse-width modulation.</summary>
    Pwm,

    /// <summary>The ESP32's 8-bit DAC.</summary>
    Dac,
}

/// <summary>How one actuator is connected.</summary>
public sealed class InputWiring
{
    /// <summary>The GPIO number.</summary>
    public readonly int Pin;

    /// <summary>PWM or DAC.</summary>
    public Output Output;

    /// <summary>The output's share of full scale, 0 to 1, at the input's minimum.</summary>
    public float DutyAtMin;

    /// <summary>The share at the input's maximum; below <see cref="DutyAtMin"/> for an inverted drive.</summary>
    public float DutyAtMax = 1;

    /// <summary>A PWM output over its full range.</summary>
    public InputWiring(int pin) => Pin = pin;
}
