namespace ReliableFW.Nano.Esp32;

/// <summary>
/// Fills in each sensor that has no pin, at its index. It gives counts for its wiring's table or, if that is empty, the value itself.
/// </summary>
public delegate void SensorOpener(ISensor[] sensors);

/// <summary>How a plant is connected to a board.</summary>
public sealed class Wiring
{
    /// <summary>A pin that is not connected.</summary>
    public const int NoPin = -1;

    /// <summary>The chip, which decides the usable pins.</summary>
    public readonly Chip Chip;

    /// <summary>One for each of the settings' inputs.</summary>
    public readonly InputWiring[] Inputs;

    /// <summary>One for each of the settings' sensors.</summary>
    public readonly SensorWiring[] Sensors;

    /// <summary>In hertz, for all PWM outputs, since pairs of them share a timer.</summary>
    public int PwmFrequency = 20000;

    /// <summary>Toggled while the control loop runs, for an external watchdog.</summary>
    public int HeartbeatPin = NoPin;

    /// <summary>The second serial port's transmit pin.</summary>
    public int Com2Tx = NoPin;

    /// <summary>The second serial port's receive pin.</summary>
    public int Com2Rx = NoPin;

    /// <summary>The second serial port's speed.</summary>
    public int Com2Baud = 115200;

    /// <summary>Whether telemetry also goes to the USB console.</summary>
    public bool UsbConsole;

    /// <summary>Whether a run begins at power-up, without a start command.</summary>
    public bool Autostart;

    /// <summary>Opens the sensors that are not on the chip's converter. It is called once the outputs are at the fallback position.</summary>
    public SensorOpener? OpenSensors;

    /// <summary>Describes the connections.</summary>
    public Wiring(Chip chip, InputWiring[] inputs, SensorWiring[] sensors)
    {
        Chip = chip;
        Inputs = inputs;
        Sensors = sensors;
    }

    /// <summary>
    /// Checks the wiring against the plant, and fits the two together; touches no pin. An input with no resolution gets its
    /// output's step, a valid range is cut to the chip's, and a tolerance is raised to cover the board's own error.
    /// </summary>
    /// <exception cref="System.ArgumentException">Something cannot work; the message names it.</exception>
    public static void Prepare(Settings settings, Wiring wiring)
    {
        Settings.Validate(settings);
        WiringCheck.Board(settings, wiring);
        for (int j = 0; j < wiring.Inputs.Length; j++)
        {
            WiringCheck.Input(settings, wiring, j);
            InputSettings input = settings.Inputs[j];
            input.Resolution = input.Resolution == 0 ? new OutputScale(input, wiring, j).Step : input.Resolution;
        }

        for (int i = 0; i < wiring.Sensors.Length; i++)
        {
            SensorSettings sensor = settings.Sensors[i];
            WiringCheck.Sensor(sensor, wiring, i);
            float least =
                (wiring.IsExternal(i) ? 0 : LeastTolerance.OfConverter(wiring.Chip, wiring.Sensors[i]))
                + LeastTolerance.OfSteps(settings, wiring, i);
            if (sensor.Tolerance < 0.999f * least)
            {
                wiring.Sensors[i].ToleranceRaisedFrom = sensor.Tolerance;
                sensor.Tolerance = least;
            }
        }
    }

    /// <summary>Whether a sensor is left to <see cref="OpenSensors"/>.</summary>
    internal bool IsExternal(int sensor) => OpenSensors != null && Sensors[sensor].Pin == NoPin;

    /// <summary>How many of the inputs before one are PWM outputs: its channel, if it is one too.</summary>
    internal int PwmChannelOf(int input)
    {
        int channel = 0;
        for (int j = 0; j < input; j++)
        {
            channel += Inputs[j].Output == Output.Pwm ? 1 : 0;
        }

        return channel;
    }
}
