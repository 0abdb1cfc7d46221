using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;
using Rfw.Plants;
using Rfw.Plants.Parts;
using VirtualBoard;
using Plant = Rfw.Plants.Plant;

namespace Rfw.Boards;

/// <summary>
/// Wires a plant's sensors to a virtual board: to pins, to parts on its I²C bus, or to stand-ins for the user's own classes.
/// A terminal's signal is in counts from the converter's zero, or in the sensor's unit for a stand-in.
/// </summary>
internal sealed class VirtualSensors(Plant plant, Board board)
{
    private readonly ExternalSensors _external = plant.External;
    private readonly SensorWiring[] _wirings = plant.Wiring!.Sensors;
    private int _failedStandIn = -1;

    public int TerminalOf(int sensor) => _external[sensor] == null ? _wirings[sensor].Pin : Board.Pins + sensor;

    public int SensorAt(int terminal)
    {
        int sensor = terminal < Board.Pins ? 0 : terminal - Board.Pins;
        while (terminal < Board.Pins && _wirings[sensor].Pin != terminal)
        {
            sensor++;
        }

        return sensor;
    }

    /// <summary>The most that a signal of 1 is worth, in the sensor's unit.</summary>
    public float UnitOf(int sensor) => _external[sensor] is OwnSensor ? 1 : WiringCheck.LargestCount(_wirings[sensor]);

    /// <summary>An undefined reading is a converter at the end of its range.</summary>
    public float SignalOf(int sensor, double value)
    {
        SensorPart? part = _external[sensor];
        double signal = _wirings[sensor].ToCounts(value) - ((part as PartInput)?.Zero ?? 0),
            most = part is OwnSensor ? 1e15 : 1e6;
        return double.IsNaN(signal) ? (part == null ? 0 : (float)most) : (float)Math.Clamp(signal, -most, most);
    }

    /// <summary>Gives a sensor so much noise that, with rounding to whole counts, its readings have this much.</summary>
    public void SetNoise(int sensor, float noise)
    {
        float size = noise / UnitOf(sensor);
        board.Converter.Noise[TerminalOf(sensor)] =
            _external[sensor] is OwnSensor ? size : MathF.Sqrt(Math.Max(0, (size * size) - (1f / 12)));
    }

    /// <summary>Puts the parts on the board, each with errors of its own.</summary>
    public void Attach(Random random)
    {
        foreach (SensorWiring sensor in _wirings.Where(sensor => sensor.Pin != Wiring.NoPin))
        {
            board.Converter.Calibrate(sensor.Pin, sensor.Calibration);
        }

        foreach (IGrouping<int, (int Sensor, PartInput Input)> inputs in _external.ByAddress)
        {
            board.I2c.Wire(_external.Bus!.Sda, _external.Bus.Scl);
            board.I2c.Attach(inputs.Key, inputs.First().Input is Ads1115Input ? Ads1115With(inputs, random) : Ina226With(inputs, random));
        }
    }

    /// <summary>Does what the generated firmware's OpenSensors does.</summary>
    public void Open(ISensor[] sensors, IClock clock)
    {
        I2cBus? bus = _external.Bus is var (sda, scl, speed) ? new I2cBus(sda, scl, speed, clock) : null;
        foreach (IGrouping<int, (int Sensor, PartInput Input)> inputs in _external.ByAddress)
        {
            I2cPart part = inputs.First().Input.OpenPart(bus!);
            foreach ((int sensor, PartInput input) in inputs)
            {
                sensors[sensor] = input.Open(part);
            }
        }

        foreach (int sensor in Enumerable.Range(0, sensors.Length).Where(sensor => _external[sensor] is OwnSensor))
        {
            sensors[sensor] = new StandIn(this, sensor);
        }
    }

    /// <summary>Starts a failure that is not in the signal. False if it is not of that kind.</summary>
    public bool Strike(Mishap mishap, int sensor)
    {
        VirtualPart? part = _external[sensor] is PartInput input ? board.I2c.PartAt(input.Address) : null;
        switch (mishap)
        {
            case Mishap.MinusOne when _external[sensor] is OwnSensor:
                _failedStandIn = sensor;
                return true;
            case Mishap.Nack or Mishap.MinusOne when part != null:
                return part.Unplugged = true;
            case Mishap.BusTimeout:
                return board.I2c.HeldLow = true;
            case Mishap.PartReset:
                part!.Reset();
                return true;
            case Mishap.Overflow:
                return ((VirtualIna226)part!).Overflows = true;
            default:
                return false;
        }
    }

    private VirtualAds1115 Ads1115With(IEnumerable<(int Sensor, PartInput Input)> inputs, Random random)
    {
        var part = new VirtualAds1115(board, random.Next());
        foreach ((int sensor, Ads1115Input input) in inputs.Select(x => (x.Sensor, (Ads1115Input)x.Input)))
        {
            int[] sides = [.. Ads1115Input.Channels[input.Mux].Where(char.IsDigit).Select(digit => digit - '0'), VirtualAds1115.Ground];
            part.Connect(sides[0], sides[1], TerminalOf(sensor), (float)input.Step);
            part.Supply = (float)input.Supply;
        }

        return part;
    }

    private VirtualIna226 Ina226With(IEnumerable<(int Sensor, PartInput Input)> inputs, Random random)
    {
        var part = new VirtualIna226(board, random.Next());
        double shuntError = (2 * random.NextDouble()) - 1;
        foreach ((int sensor, Ina226Input input) in inputs.Select(x => (x.Sensor, (Ina226Input)x.Input)))
        {
            double ohms = input.Ohms * (1 + (shuntError * input.ShuntTolerance));
            if (input.Quantity == Quantity.Volts)
            {
                part.ConnectBus(TerminalOf(sensor), (float)input.Step);
            }
            else if (input.Quantity == Quantity.Amps)
            {
                part.ConnectShunt(TerminalOf(sensor), (float)(input.Step * ohms));
            }
            else
            {
                part.ConnectPower(TerminalOf(sensor), (float)(input.Step / input.Supply * ohms), (float)input.Supply);
            }
        }

        return part;
    }

    private ReadResult ReadStandIn(int sensor, out float value)
    {
        value = board.Converter.Signal(TerminalOf(sensor));
        return sensor == _failedStandIn ? ReadResult.Failed : ReadResult.Ok;
    }

    private sealed class StandIn(VirtualSensors sensors, int sensor) : ISensor
    {
        public ReadResult Read(out float value) => sensors.ReadStandIn(sensor, out value);
    }
}
