// Written by `rfw generate`. Edit the plant file and generate again; edits here are lost.
using ReliableFW.Nano.Esp32;

namespace ReliableFW.Nano.Firmware;

public static class Plant
{
    public static Settings CreateSettings()
    {
        InputSettings[] inputs =
        {
            new InputSettings(name: "a", min: 0f, max: 1f, start: 0.2f, probe: 0.08f)
            {
                Unit = "duty",
                Resolution = 0.00048828125f,
                Slew = 2f,
            },
            new InputSettings(name: "b", min: 0f, max: 1f, start: 0.2f, probe: 0.08f)
            {
                Unit = "duty",
                Resolution = 0.00048828125f,
                Slew = 2f,
            },
        };
        SensorSettings[] sensors =
        {
            new SensorSettings(name: "sum", noise: 0.004f)
            {
                Unit = "V",
                Max = 1.5f,
                Tolerance = 0.012f,
                TripMax = 1.8f,
            },
            new SensorSettings(name: "left", noise: 0.004f)
            {
                Unit = "V",
                Max = 1.25f,
                Tolerance = 0.012f,
                TripMax = 1.55f,
            },
            new SensorSettings(name: "right", noise: 0.004f)
            {
                Unit = "V",
                Max = 1.4f,
                Tolerance = 0.012f,
                TripMax = 1.7f,
            },
        };
        return new Settings(inputs, sensors)
        {
            Name = "bench-rig",
            SettleMilliseconds = 120,
        };
    }

    public static Wiring CreateWiring()
    {
        InputWiring[] inputs =
        {
            new InputWiring(pin: 18),
            new InputWiring(pin: 19),
        };
        SensorWiring[] sensors =
        {
            new SensorWiring(pin: 32, calibration: new float[] { 72f, 0.2f, 2867f, 2.45f }),
            new SensorWiring(pin: 34, calibration: new float[] { 72f, 0.2f, 2867f, 2.45f }),
            new SensorWiring(pin: 35, calibration: new float[] { 72f, 0.2f, 2867f, 2.45f }),
        };
        return new Wiring(chip: Chip.Esp32, inputs, sensors)
        {
            HeartbeatPin = 23,
            Com2Tx = 21,
            Com2Rx = 22,
            UsbConsole = true,
            Autostart = true,
        };
    }
}
