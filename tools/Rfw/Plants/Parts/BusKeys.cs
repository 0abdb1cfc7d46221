using System.Device.I2c;
using System.Text.RegularExpressions;
using DeviceBuild;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;

namespace Rfw.Plants.Parts;

/// <summary>The keys of [board] for sensors that are not on the chip's converter, and the rules that hold between such sensors.</summary>
internal static partial class BusKeys
{
    public static readonly string[] Names = ["i2c_sda", "i2c_scl", "i2c_frequency", "packages"];

    private const int MostPackages = 32;

    public static ExternalSensors Read(KeyTable board, KeyTable[] sensors)
    {
        SensorPart?[] parts = [.. sensors.Select(PartKeys.Read)];
        foreach ((int i, SensorPart? part) in parts.Index())
        {
            for (int earlier = 0; earlier < i; earlier++)
            {
                RequireApart(sensors[i], part, sensors[earlier].String("name"), parts[earlier]);
            }
        }

        BusWiring? bus = null;
        if (parts.Any(part => part is PartInput) || Names[..3].Any(board.Has))
        {
            int Pin(string key) =>
                board.Integer(key) ?? throw board.Error(key, "is missing; the I²C bus needs two GPIOs, i2c_sda and i2c_scl");
            bus = new(Pin("i2c_sda"), Pin("i2c_scl"), (I2cBusSpeed)board.OneOf("i2c_frequency", [100_000, 400_000], 100_000, "Hz"));
        }

        return new ExternalSensors(parts, bus, Packages(board, parts.Any(part => part is OwnSensor)));
    }

    /// <summary>The rest of the wiring has been checked against itself.</summary>
    public static void RequireFreePins(KeyTable board, KeyTable[] sensors, ExternalSensors external, Wiring wiring)
    {
        List<int> taken = [.. PinsOf(wiring)];
        int[] safe = ChipFacts.OutputPins(wiring.Chip);
        void Take(KeyTable table, string key, int pin, bool mustBeSafe)
        {
            if (taken.Contains(pin) || (mustBeSafe && !safe.Contains(pin)))
            {
                int[] free = [.. safe.Except(taken).Except(external.Pins)];
                throw table.Error(
                    key,
                    $"is GPIO {pin}, which {(taken.Contains(pin) ? "is used twice" : "is not one of this chip's safe pins for the job")}; "
                        + (free.Length == 0 ? "no safe pin is free" : $"these are free: {string.Join(' ', free)}")
                );
            }

            taken.Add(pin);
        }

        if (external.Bus is { } bus)
        {
            Take(board, "i2c_sda", bus.Sda, mustBeSafe: true);
            Take(board, "i2c_scl", bus.Scl, mustBeSafe: true);
        }

        // The user's own sensors may share pins with each other, as those on one bus do.
        foreach ((KeyTable table, int pin) in sensors
            .SelectMany((table, i) => ((external[i] as OwnSensor)?.Pins ?? []).Select(pin => (table, pin)))
            .DistinctBy(use => use.pin))
        {
            Take(table, "pins", pin, mustBeSafe: false);
        }
    }

    /// <summary>The GPIOs of all but the external sensors.</summary>
    public static IEnumerable<int> PinsOf(Wiring wiring) =>
        [wiring.HeartbeatPin, wiring.Com2Tx, wiring.Com2Rx, .. wiring.Inputs.Select(x => x.Pin), .. wiring.Sensors.Select(x => x.Pin)];

    /// <summary>A part's inputs take turns, and all must be converted within one sample. That is the interval if the file gives none.</summary>
    public static void FitSampleInterval(KeyTable timing, KeyTable[] sensors, ExternalSensors external, Settings settings)
    {
        if (external.ByAddress.MaxBy(part => part.Sum(x => x.Input.Milliseconds)) is not { } slowest)
        {
            return;
        }

        int needed = external.Milliseconds;
        if (timing.Has("sample_ms") && settings.SampleMilliseconds < needed)
        {
            PartInput input = slowest.First().Input;
            string quicker = input is Ads1115Input ? "a higher rate" : "fewer averages or a shorter conversion_us";
            throw timing.Error(
                "sample_ms",
                $"is {settings.SampleMilliseconds}, but the {input.PartName} at 0x{slowest.Key:X2} needs {needed} ms to convert "
                    + string.Join(" and then ", slowest.Select(x => $"'{sensors[x.Sensor].String("name")}'"))
                    + $"; raise it to {needed}"
                    + (slowest.Any(x => x.Input.Milliseconds > Cadence.Tick) ? $", or choose {quicker}" : "")
            );
        }

        settings.SampleMilliseconds = Math.Max(settings.SampleMilliseconds, needed);
        timing.Check(() => SettingsCheck.Validate(settings));
    }

    private static void RequireApart(KeyTable table, SensorPart? part, string? name, SensorPart? earlier)
    {
        if (part is OwnSensor own && own.Class.Equals((earlier as OwnSensor)?.Class, StringComparison.OrdinalIgnoreCase))
        {
            throw table.Error("class", $"would be {own.Class}, as that of '{name}' is; give each a class of its own");
        }

        if (part is not PartInput input || earlier is not PartInput other || input.Address != other.Address)
        {
            return;
        }

        string place = $"'{name}' on the {other.PartName} at 0x{other.Address:X2}";
        (string Key, string Problem)? clash = (input, other) switch
        {
            (Ads1115Input a, Ads1115Input b) when a.Mux == b.Mux =>
                ("channel", $"is that of {place}; choose another, or give this part's address"),
            (Ads1115Input a, Ads1115Input b) when a.Supply != b.Supply =>
                ("supply", $"differs from the {Text.Number(b.Supply)} of {place}; one part has one supply"),
            (Ina226Input a, Ina226Input b) when a.Quantity == b.Quantity =>
                ("measure", $"is that of {place}; choose another, or give this part's address"),
            (Ina226Input { Ohms: > 0 } a, Ina226Input { Ohms: > 0 } b) when a.Ohms != b.Ohms =>
                ("shunt_ohms", $"differs from the {Text.Number(b.Ohms)} of {place}; one part has one shunt"),
            _ when input.Driver != other.Driver =>
                ("address", $"is that of {place}; two parts cannot share one, so change it with a part's address pins"),
            _ => null,
        };
        if (clash is var (key, problem))
        {
            throw table.Error(key, problem);
        }
    }

    private static Package[] Packages(KeyTable board, bool hasOwnSensors)
    {
        Match[] named = [.. (board.Strings("packages") ?? []).Select(text => IdAndVersion().Match(text))];
        return named.Length > 0 && !hasOwnSensors ? throw board.Error("packages", "is for sensors with part = \"own\", and there is none")
            : named.Length > MostPackages || !Array.TrueForAll(named, match => match.Success)
                ? throw board.Error(
                    "packages",
                    $"must list up to {MostPackages} NuGet packages, each with its version, such as [\"nanoFramework.System.Device.Spi 1.3.82\"]"
                )
            : [.. named.Select(match => new Package(match.Groups[1].Value, match.Groups[2].Value))];
    }

    [GeneratedRegex(@"\A *([A-Za-z0-9][A-Za-z0-9._-]{0,99})[ @/]+([0-9]+\.[0-9]+\.[0-9]+[A-Za-z0-9.-]{0,40}) *\z")]
    private static partial Regex IdAndVersion();
}
