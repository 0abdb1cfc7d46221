namespace Rfw.Fitting;

/// <summary>A unit that a log's column can be converted from. In its kind's base unit, a value is value·Scale + Zero.</summary>
internal sealed record Unit(string Kind, double Scale, double Zero = 0)
{
    public static readonly Unit Second = new("time", 1);

    private static readonly (string Symbol, string Word, double Scale)[] Prefixes =
    [
        ("", "", 1),
        ("n", "nano", 1e-9),
        ("u", "micro", 1e-6),
        ("m", "milli", 1e-3),
        ("k", "kilo", 1e3),
        ("M", "mega", 1e6),
    ];

    // Where only case tells two apart, as with mA and MA, the one in common use comes first.
    private static readonly (string Name, Unit Unit)[] Known =
    [
        .. Metric("A", "amp ampere", new("current", 1)),
        .. Metric("V", "volt", new("voltage", 1)),
        .. Metric("W", "watt", new("power", 1)),
        .. Metric("Ohm", "ohm", new("resistance", 1)),
        .. Metric("Hz", "hertz", new("rate", 1)),
        .. Metric("Pa", "pascal", new("pressure", 1)),
        .. Metric("bar", "bar", new("pressure", 1e5)),
        .. Metric("s", "second sec", Second),
        .. Metric("m", "metre meter", new("length", 1)),
        .. Metric("g", "gram", new("mass", 1)),
        .. Metric("N", "newton", new("force", 1)),
        .. Metric("L/min", "", new("flow", 1)),
        .. Named("L/h", new("flow", 1 / 60.0)),
        .. Named("L/s", new("flow", 60)),
        .. Named("cm", new("length", 0.01)),
        .. Named("hPa", new("pressure", 100)),
        .. Named("psi", new("pressure", 6894.757)),
        .. Named("rpm", new("rate", 1 / 60.0)),
        .. Named("millis", new("time", 1e-3)),
        .. Named("micros", new("time", 1e-6)),
        .. Named("min mins minute minutes", new("time", 60)),
        .. Named("h hr hrs hour hours", new("time", 3600)),
        .. Named("day days", new("time", 86400)),
        .. Named("% pct percent", new("share", 1)),
        .. Named("K kelvin degK", new("temperature", 1)),
        .. Named("C degC degreesC celsius", new("temperature", 1, 273.15)),
        .. Named("F degF degreesF fahrenheit", new("temperature", 5 / 9.0, 459.67 * 5 / 9)),
    ];

    /// <summary>Null if the text names no unit that is known here.</summary>
    public static Unit? Find(string text)
    {
        string name = Plain(text);
        Unit? Match(StringComparison comparison) => Known.FirstOrDefault(known => known.Name.Equals(name, comparison)).Unit;
        return (name.Any(char.IsLower) ? Match(StringComparison.Ordinal) : null) ?? Match(StringComparison.OrdinalIgnoreCase);
    }

    public static bool Same(string a, string b) => Find(a) is { } known ? known == Find(b) : Plain(a) == Plain(b);

    public double To(Unit other, double value) => ((value * Scale) + Zero - other.Zero) / other.Scale;

    // A legacy code page's ° and µ both arrive as U+FFFD, and what follows tells them apart.
    private static string Plain(string text) =>
        string.Concat(text.Where(c => c is not (' ' or '_' or '.')))
            .Replace("℃", "C")
            .Replace("℉", "F")
            .Replace("\u03A9", "Ohm")
            .Replace("\u2126", "Ohm") switch
        {
            ['°' or 'º' or '\uFFFD', var scale and ('C' or 'F' or 'K' or 'c' or 'f')] => $"deg{scale}",
            ['\u00B5' or '\u03BC' or '\uFFFD', _, ..] micro => $"u{micro[1..]}",
            var other => string.Concat(other.Where(char.IsAscii)),
        };

    private static IEnumerable<(string, Unit)> Named(string names, Unit unit) => names.Split(' ').Select(name => (name, unit));

    private static IEnumerable<(string, Unit)> Metric(string symbol, string words, Unit unit) =>
        from prefix in Prefixes
        from name in words
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(word => new[] { prefix.Word + word, prefix.Word + word + "s", prefix.Symbol + word })
            .Prepend(prefix.Symbol + symbol)
        select (name, unit with { Scale = unit.Scale * prefix.Scale });
}
