using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Plants.Parts;

namespace Rfw.Plants;

/// <summary>The plant file's keys for a board. They pass the same checks that the firmware runs at power-up.</summary>
internal static class WiringKeys
{
    private static readonly string[] PinKeys = ["pin", "output", "duty_at_min", "duty_at_max", .. PartKeys.Names];

    public static (Wiring?, ExternalSensors) Read(KeyTable root, KeyTable[] inputs, KeyTable[] sensors, Settings settings)
    {
        if (!root.Has("board"))
        {
            return inputs.Concat(sensors).FirstOrDefault(table => PinKeys.Any(table.Has)) is { } wired
                ? throw wired.Error(PinKeys.First(wired.Has), "needs a [board] table with a chip, such as chip = \"esp32\"")
                : (null, ExternalSensors.None);
        }

        KeyTable board = root.Table("board")
            .Only([
                "chip",
                "pwm_frequency",
                "heartbeat_pin",
                "com2_tx",
                "com2_rx",
                "com2_baud",
                "usb_console",
                "autostart",
                "record",
                "heap_bytes",
                "flash_mb",
                .. BusKeys.Names,
            ]);
        ExternalSensors external = BusKeys.Read(board, sensors);
        bool hasCom2 = board.Has("com2_tx") || board.Has("com2_rx");
        var wiring = new Wiring(
            board.Required("chip", board.Choice<Chip>),
            [.. inputs.Select(ReadInput)],
            [.. sensors.Select((table, i) => external[i] is { } part ? PartKeys.Wire(table, part) : ReadSensor(table))]
        )
        {
            HeartbeatPin = board.Integer("heartbeat_pin") ?? Wiring.NoPin,
            Com2Tx = board.Integer("com2_tx") ?? Wiring.NoPin,
            Com2Rx = board.Integer("com2_rx") ?? Wiring.NoPin,
            UsbConsole = board.Flag("usb_console") ?? !hasCom2,
            Autostart = board.Flag("autostart") ?? !hasCom2,
            OpenSensors = external.Any ? NotOpenedHere : null,
        };
        wiring.PwmFrequency = board.Integer("pwm_frequency") ?? wiring.PwmFrequency;
        wiring.Com2Baud = board.Integer("com2_baud") ?? wiring.Com2Baud;
        board.Check(() => WiringCheck.Board(settings, wiring));
        foreach ((int j, KeyTable table) in inputs.Index())
        {
            table.Check(() => WiringCheck.Input(settings, wiring, j));
        }

        foreach ((int i, KeyTable table) in sensors.Index())
        {
            table.Check(() => WiringCheck.Sensor(settings.Sensors[i], wiring, i));
        }

        BusKeys.RequireFreePins(board, sensors, external, wiring);
        BusKeys.FitSampleInterval(root.Table("timing"), sensors, external, settings);
        Wiring.Prepare(settings, wiring);
        foreach ((int i, PartInput input) in external.ByAddress.SelectMany(part => part))
        {
            CoverErrorOf(input, settings, wiring, i);
        }

        return (wiring, external);
    }

    public static int? HeapBytes(KeyTable board) =>
        board.Integer("heap_bytes") is var bytes && bytes is null or (>= 20_000 and <= 64_000_000)
            ? bytes
            : throw board.Error("heap_bytes", "must be 20000 to 64000000");

    public static int? FlashMegabytes(KeyTable board) =>
        board.Integer("flash_mb") is var size && size is null or 2 or 4 or 8 or 16 or 32
            ? size
            : throw board.Error("flash_mb", "must be 2, 4, 8, 16 or 32");

    /// <summary>Marks a wiring as having sensors with no pin. The generated firmware and the virtual board each open them their own way.</summary>
    public static void NotOpenedHere(ISensor[] sensors) => throw new InvalidOperationException("the wiring is on no board");

    // The firmware knows no data sheet, so a tolerance reaches it already raised.
    private static void CoverErrorOf(PartInput input, Settings settings, Wiring wiring, int i)
    {
        (SensorSettings sensor, SensorWiring wired) = (settings.Sensors[i], wiring.Sensors[i]);
        float least = (float)input.LeastTolerance(sensor, wired) + LeastTolerance.OfSteps(settings, wiring, i);
        if (sensor.Tolerance < 0.999f * least)
        {
            wired.ToleranceRaisedFrom = wired.ToleranceRaisedFrom < 0 ? sensor.Tolerance : wired.ToleranceRaisedFrom;
            sensor.Tolerance = least;
        }
    }

    private static InputWiring ReadInput(KeyTable table) =>
        new(table.Required("pin", table.Integer))
        {
            Output = table.Choice<Output>("output") ?? Output.Pwm,
            DutyAtMin = table.Float("duty_at_min") ?? 0,
            DutyAtMax = table.Float("duty_at_max") ?? 1,
        };

    private static SensorWiring ReadSensor(KeyTable table)
    {
        double[][] points = table.Pairs("calibration")
            ?? throw table.Error(
                "calibration",
                "is missing, and the converter has none of its own; give [counts, value] pairs, such as [[100, 0], [2800, 50]], or run `rfw calibrate`"
            );
        var sensor = new SensorWiring(
            table.Required("pin", table.Integer),
            [.. points.SelectMany(point => point).Select(value => (float)value)]
        );
        (sensor.ValidMin, sensor.ValidMax) = table.Numbers("valid_counts") switch
        {
            null => (sensor.ValidMin, sensor.ValidMax),
            [double low, double high] => ((float)low, (float)high),
            _ => throw table.Error("valid_counts", "must be a pair, such as [100, 2800]"),
        };
        return sensor;
    }
}
