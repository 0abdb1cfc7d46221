namespace ReliableFW.Nano.Esp32;

/// <summary>A plant's actuators, sensors and heartbeat on an ESP32, ready for a <see cref="Controller"/>.</summary>
public sealed class Esp32Devices
{
    /// <summary>The time between the heartbeat's edges.</summary>
    public const int HeartbeatMilliseconds = 100;

    /// <summary>What <see cref="ReadRaw"/> returns while a sensor is converting. Call it again, until it returns something else.</summary>
    public const int NotReady = -2;

    /// <summary>The outputs, already at the fallback position.</summary>
    public readonly IActuator[] Actuators;

    /// <summary>The calibrated inputs.</summary>
    public readonly ISensor[] Sensors;

    private readonly HeartbeatPin? _heartbeat;
    private long _beatAt;

    /// <summary>Checks everything, with <see cref="Wiring.Prepare"/>, before it touches a pin; then opens the outputs first.</summary>
    public Esp32Devices(Settings settings, Wiring wiring)
    {
        Wiring.Prepare(settings, wiring);
        Actuators = new IActuator[wiring.Inputs.Length];
        for (int j = 0; j < Actuators.Length; j++)
        {
            Actuators[j] =
                wiring.Inputs[j].Output == Output.Dac
                    ? DacActuator.Open(settings.Inputs[j], wiring, j)
                    : new PwmActuator(settings.Inputs[j], wiring, j);
        }

        foreach (IActuator actuator in Actuators)
        {
            (actuator as PwmActuator)?.Start();
        }

        Sensors = new ISensor[wiring.Sensors.Length];
        wiring.OpenSensors?.Invoke(Sensors);
        for (int i = 0; i < Sensors.Length; i++)
        {
            if (wiring.IsExternal(i))
            {
                Sensors[i] = ExternalSensor.Around(Sensors[i], wiring.Sensors[i]);
            }
        }

        AdcSensor.Open(wiring, Sensors);
        _heartbeat = wiring.HeartbeatPin == Wiring.NoPin ? null : new HeartbeatPin(wiring.HeartbeatPin);
    }

    /// <summary>Toggles the heartbeat pin when that is due. Call it from the control loop alone: a timer would outlive a hang.</summary>
    public void Beat(long now)
    {
        if (_beatAt <= now)
        {
            _beatAt = now + HeartbeatMilliseconds;
            _heartbeat?.Toggle();
        }
    }

    /// <summary>Reads one sensor for calibration. Returns its counts, -1 if the read failed, or <see cref="NotReady"/>.</summary>
    public int ReadRaw(int sensor, out float value)
    {
        try
        {
            if (Sensors[sensor] is ExternalSensor external)
            {
                return external.ReadRaw(out value);
            }

            var input = (AdcSensor)Sensors[sensor];
            input.Read(out value);
            return input.Counts;
        }
        catch
        {
            value = float.NaN;
            return -1;
        }
    }
}
