using System.Text.RegularExpressions;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;

namespace Rfw.Plants.Parts;

/// <summary>The keys of one sensor that say what reads it; docs/reference/plant-file.md lists them.</summary>
internal static partial class PartKeys
{
    private static readonly string[] TableKeys = ["calibration", "scale", "offset", "valid_range"];

    private static readonly Dictionary<Part, string[]> KeysOf = new()
    {
        [Part.Chip] = ["pin", "calibration", "valid_counts"],
        [Part.Ads1115] = [.. Ads1115Input.Keys, .. TableKeys],
        [Part.Ina226] = [.. Ina226Input.Keys, .. TableKeys],
        [Part.Own] = ["class", "pins", "valid_range"],
    };

    private enum Part
    {
        Chip,
        Ads1115,
        Ina226,
        Own,
    }

    public static string[] Names { get; } = ["part", .. KeysOf.Values.SelectMany(keys => keys).Distinct()];

    /// <summary>Null for the chip's own converter.</summary>
    public static SensorPart? Read(KeyTable table)
    {
        Part part = table.Choice<Part>("part") ?? Part.Chip;
        if (Names.Except(["part", .. KeysOf[part]]).FirstOrDefault(table.Has) is { } stray)
        {
            string owners = string.Join(" or ", KeysOf.Where(p => p.Value.Contains(stray)).Select(p => $"\"{Text.Word(p.Key)}\""));
            throw table.Error(
                stray,
                $"is for part = {owners}, and this sensor's part is \"{Text.Word(part)}\", which takes {string.Join(", ", KeysOf[part])}"
            );
        }

        bool hasScale = table.Has("scale") || table.Has("offset");
        return part switch
        {
            Part.Ads1115 => Ads1115Input.Read(table) with { HasScale = hasScale },
            Part.Ina226 => Ina226Input.Read(table) with { HasScale = hasScale },
            Part.Own => ReadOwn(table),
            _ => null,
        };
    }

    public static SensorWiring Wire(KeyTable table, SensorPart part) =>
        part is PartInput input ? WireInput(table, input)
        : ValidRange(table) is var (low, high) ? new SensorWiring(Wiring.NoPin, []) { ValidMin = (float)low, ValidMax = (float)high }
        : throw table.Error("valid_range", "is missing; give the least and the most that the sensor reads truly, such as [-40, 125]");

    public static int Address(KeyTable table, int first, int last) =>
        (table.Integer("address") ?? first) is var address && first <= address && address <= last
            ? address
            : throw table.Error(
                "address",
                $"must be 0x{first:X2} to 0x{last:X2} for this part, written with the 0x; it is {address}, which is 0x{address:X2}"
            );

    /// <summary>The index of a key's value among those that a part offers.</summary>
    public static int OneOf(this KeyTable table, string key, double[] offered, double usual, string unit) =>
        Array.IndexOf(offered, table.Number(key) ?? usual) is >= 0 and var index
            ? index
            : throw table.Error(key, $"must be one of {string.Join(", ", offered.Select(x => Text.Number(x)))} {unit}");

    private static OwnSensor ReadOwn(KeyTable table)
    {
        string name =
            table.Label("class")
            ?? string.Concat(Words().Matches(table.String("name")!).Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..]))
                + "Sensor";
        double[] pins = table.Numbers("pins") ?? [];
        return !ClassName().IsMatch(name)
                ? throw table.Error("class", "must name a C# class: a capital A to Z, then letters and digits, such as \"Humidity\"")
            : !Array.TrueForAll(pins, pin => double.IsInteger(pin) && pin is >= 0 and < VirtualBoard.Board.Pins)
                ? throw table.Error("pins", "must be a list of GPIO numbers, such as [4, 13]")
            : new OwnSensor(name, [.. pins.Select(pin => (int)pin)]);
    }

    private static SensorWiring WireInput(KeyTable table, PartInput input)
    {
        (double low, double high) = input.Span;
        string reads = $"the {input.PartName} reads truly from {input.Amount(low)} to {input.Amount(high)} with these keys";
        double[][] points = Table(table, input, reads) ?? Line(table, low, high);
        SensorWiring wiring = input.Wire(points);
        if (wiring.ValidMax < wiring.ValidMin + 1)
        {
            throw table.Error("calibration", $"spans {input.Amount(points[0][0])} to {input.Amount(points[^1][0])}, but {reads}");
        }

        if (ValidRange(table) is var (least, most))
        {
            (float first, float last) = (wiring.ToUnits(wiring.ValidMin), wiring.ToUnits(wiring.ValidMax));
            double[] ends = [wiring.ToCounts(least), wiring.ToCounts(most)];
            wiring.ValidMin = Math.Max(wiring.ValidMin, (float)ends.Min());
            wiring.ValidMax = Math.Min(wiring.ValidMax, (float)ends.Max());
            if (wiring.ValidMax < wiring.ValidMin + 1)
            {
                throw table.Error(
                    "valid_range",
                    $"is in the sensor's unit, and leaves nothing of the {Text.Number(first, 4)} to {Text.Number(last, 4)} that it reads"
                );
            }
        }

        return wiring;
    }

    private static double[][]? Table(KeyTable table, PartInput input, string reads)
    {
        if (table.Pairs("calibration") is not { } points)
        {
            return null;
        }

        if (input.HasScale)
        {
            throw table.Error("calibration", "takes the place of scale and offset; give one or the other");
        }

        if (points.Length is < 2 or > WiringCheck.MostCalibrationPoints)
        {
            throw table.Error("calibration", $"needs 2 to {WiringCheck.MostCalibrationPoints} points, and has {points.Length}");
        }

        foreach ((int at, double[] point) in points.Index())
        {
            string? rule =
                Math.Abs(point[0] / input.Step) > I2cPart.Band ? $"{input.Unit} come first, not counts, and {reads}"
                : Math.Abs(point[1]) > 1e15 ? "a value must be within 1e15 of 0"
                : at == 0 ? null
                : point[0] < points[at - 1][0] + input.Step ? $"{input.Unit} must rise, so sort the points and drop repeats"
                : ((float)point[1] - (float)points[at - 1][1]) * (points[1][1] - points[0][1]) <= 0
                    ? "values must only rise or only fall, so measure it again or drop it"
                : null;
            if (rule != null)
            {
                throw table.Error("calibration", $"has [{Text.Number(point[0])}, {Text.Number(point[1])}] as point {at + 1}: {rule}");
            }
        }

        return points;
    }

    private static double[][] Line(KeyTable table, double low, double high)
    {
        (double scale, double offset) = (table.Number("scale") ?? 1, table.Number("offset") ?? 0);
        (double first, double last) = (offset + (scale * low), offset + (scale * high));

        // Float32 must still tell one count from the next.
        return Math.Abs(offset) < 100 * Math.Abs(last - first) && Math.Max(Math.Abs(first), Math.Abs(last)) is > 1e-15 and < 1e15
            ? [[low, first], [high, last]]
            : throw table.Error("scale", "is 0, or out of all proportion; the value is offset + scale × what the part measures");
    }

    private static (double Low, double High)? ValidRange(KeyTable table) =>
        table.Numbers("valid_range") switch
        {
            null => null,
            [double low, double high] when low < high => (low, high),
            _ => throw table.Error("valid_range", "must be a rising pair in the sensor's unit, such as [0, 100]"),
        };

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Words();

    [GeneratedRegex(@"\A[A-Z][A-Za-z0-9_]*\z")]
    private static partial Regex ClassName();
}
