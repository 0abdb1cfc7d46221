using System.Device.I2c;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;
using VirtualBoard;

namespace ReliableFW.Nano.Tests;

/// <summary>
/// A heater on a virtual board. An ADS1115 reads two voltages, 0.5 + 2x and 0.3 - x, and an INA226 the current x / 2 in a shunt
/// of 0.1 ohms. Each terminal's signal is in volts or amps.
/// </summary>
internal sealed class I2cRig : IVirtualPlant, IClock
{
    public const int Warm = Board.Pins;
    public const int Bridge = Board.Pins + 1;
    public const int Amps = Board.Pins + 2;
    public const int Volts = Board.Pins + 3;
    public const int Output = 18;

    public readonly Board Board;
    public readonly VirtualAds1115 Ads;
    public readonly VirtualIna226 Ina;
    public readonly Settings Settings;

    /// <summary>Added to every terminal's signal.</summary>
    public float Extra;
    public float HighestLevel;

    public I2cRig(int seed)
    {
        Board = new Board(Model.Esp32, this, seed);
        Ads = new VirtualAds1115(Board, seed);
        Ads.Connect(0, VirtualAds1115.Ground, Warm, 1);
        Ads.Connect(2, 3, Bridge, 1);
        Ina = new VirtualIna226(Board, seed);
        Ina.ConnectShunt(Amps, 0.1f);
        Ina.ConnectBus(Volts, 1);
        Board.I2c.Wire(21, 22);
        Board.I2c.Attach(0x48, Ads);
        Board.I2c.Attach(0x40, Ina);
        Settings = new Settings(
            new[] { new InputSettings("x", 0, 1, 0.2f, 0.05f) { Slew = 1, Fallback = 0 } },
            new[]
            {
                new SensorSettings("warm", 0.002f) { Max = 1.9f, Tolerance = 0.004f },
                new SensorSettings("bridge", 0.002f) { Min = -0.6f, Tolerance = 0.002f },
                new SensorSettings("amps", 0.002f) { Max = 0.45f, Tolerance = 0.001f },
            }
        )
        {
            SettleMilliseconds = 200,
            SampleMilliseconds = 20,
        };
    }

    public Esp32Devices Devices { get; private set; }

    public Controller Controller { get; private set; }

    public long Milliseconds => Board.Milliseconds;

    public I2cBus OpenBus() => new(21, 22, I2cBusSpeed.StandardMode, this);

    /// <summary>Gives the signals their noise, and opens the devices and an idle controller.</summary>
    public I2cRig Open()
    {
        for (int terminal = Warm; terminal <= Amps; terminal++)
        {
            Board.Converter.Noise[terminal] = 0.002f;
        }

        SensorWiring[] sensors =
        {
            Line(Ads1115.Zero(1), 0, 3.2f, 4.096f / 32768),
            Line(Ads1115.Zero(2), -2, 2, 2.048f / 32768),
            Line(Ina226.Zero(Quantity.Amps), -0.8f, 0.8f, 2.5e-5f),
        };
        Wiring wiring = new(Chip.Esp32, new[] { new InputWiring(Output) }, sensors) { Autostart = true, OpenSensors = OpenSensors };
        Board.Connect(() => Devices = new Esp32Devices(Settings, wiring));
        Controller = new Controller(Settings, new More(), Devices.Sensors, Devices.Actuators, this);
        return this;
    }

    public float Counts(int pin, float[] levels) =>
        Extra
        + (
            pin == Warm ? 0.5f + 2 * levels[Output]
            : pin == Bridge ? 0.3f - levels[Output]
            : pin == Amps ? levels[Output] / 2
            : 12
        );

    public void OutputsChanged(float[] levels) => HighestLevel = Scalar.Max(HighestLevel, levels[Output]);

    public void Run(int milliseconds)
    {
        for (long end = Milliseconds + milliseconds; Milliseconds < end;)
        {
            Controller.Poll();
            Board.Advance(Controller.MillisecondsToWork(10) == 0 ? 1 : 10);
        }
    }

    /// <summary>One whole conversion, asked about every millisecond.</summary>
    public ReadResult Convert(ITriggeredSensor sensor, out float counts)
    {
        sensor.Trigger();
        for (int waited = 0; waited < 1000 && !sensor.IsReady(); waited++)
        {
            Board.Advance(1);
        }

        return sensor.Read(out counts);
    }

    private static SensorWiring Line(int zero, float low, float high, float step) =>
        new(Wiring.NoPin, new[] { zero + low / step, low, zero + high / step, high });

    private void OpenSensors(ISensor[] sensors)
    {
        I2cBus bus = OpenBus();
        Ads1115 ads = new(bus, 0x48);
        sensors[0] = Ads1115.Input(ads, mux: 4, pga: 1, rate: 4);
        sensors[1] = Ads1115.Input(ads, mux: 3, pga: 2, rate: 4);
        sensors[2] = Ina226.Input(new Ina226(bus, 0x40), Quantity.Amps, averages: 1, time: 4);
    }

    private sealed class More : IObjective
    {
        public void Gradient(float[] position, float[] gradient) => gradient[0] = -1;
    }
}
