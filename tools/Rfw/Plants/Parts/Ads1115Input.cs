using ReliableFW.Nano;
using ReliableFW.Nano.Firmware;

namespace Rfw.Plants.Parts;

/// <summary>An input of an ADS1115, by the fields of its configuration register. The figures are from its data sheet, SBAS444.</summary>
/// <param name="Address">On the bus.</param>
/// <param name="Mux">An index into <see cref="Channels"/>.</param>
/// <param name="Pga">An index into the ranges.</param>
/// <param name="Rate">An index into the rates.</param>
/// <param name="Supply">In volts.</param>
internal sealed record Ads1115Input(int Address, int Mux, int Pga, int Rate, double Supply) : PartInput(Address)
{
    public static readonly string[] Keys = ["address", "channel", "range", "rate", "supply"];

    public static readonly string[] Channels = ["A0-A1", "A0-A3", "A1-A3", "A2-A3", "A0", "A1", "A2", "A3"];

    private const int FirstSingleEnded = 4;

    // An input's diode conducts from 0.3 V below ground, so a little below 0 V is still read truly.
    private const double BelowGround = -0.1;

    private static readonly double[] Ranges = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256];
    private static readonly double[] Rates = [8, 16, 32, 64, 128, 250, 475, 860];

    public override string Driver => nameof(Ads1115);

    public override string Unit => "V";

    public override int Zero => Ads1115.Zero(Pga);

    public override double Step => Ranges[Pga] / FullScale;

    // The last codes stand for everything beyond them, and the gain may be off.
    public override (double Low, double High) Span =>
        Math.Min(Supply, 0.998 * Ranges[Pga]) is var high && Mux < FirstSingleEnded ? (-high, high) : (BelowGround, high);

    public override double ErrorCounts => 3 + 1;

    public override double GainError => 0.0015;

    public override double Microseconds => 1e6 / Rates[Rate];

    public override string Arguments => $"mux: {Mux}, pga: {Pga}, rate: {Rate}";

    public static Ads1115Input Read(KeyTable table)
    {
        double supply = table.Number("supply") ?? 3.3;
        return new(
            PartKeys.Address(table, 0x48, 0x4B),
            Channel(table),
            table.OneOf("range", Ranges, 4.096, "volts"),
            table.OneOf("rate", Rates, 128, "conversions a second"),
            supply is >= 2 and <= 5.5 ? supply : throw table.Error("supply", "must be the 2 to 5.5 V that the ADS1115 runs on")
        );
    }

    public override I2cPart OpenPart(I2cBus bus) => new Ads1115(bus, Address);

    public override ITriggeredSensor Open(I2cPart part) => Ads1115.Input((Ads1115)part, Mux, Pga, Rate);

    // The data sheet writes AIN0 where the boards print A0.
    private static int Channel(KeyTable table)
    {
        static string Digits(string name) => Text.Plain(name).Replace("ain", "").Replace("a", "");
        string choices = $"one of {string.Join(", ", Channels.Order().OrderBy(name => name.Length).Select(name => $"\"{name}\""))}";
        string given =
            !table.Has("channel") ? throw table.Error("channel", $"is missing; say which input of the ADS1115 it is, {choices}")
            : table.HasNumber("channel") ? $"{table.Integer("channel")}"
            : table.String("channel")!;
        int mux = Array.FindIndex(Channels, name => Digits(name) == Digits(given));
        return mux >= 0 && !(table.HasNumber("channel") && mux < FirstSingleEnded)
            ? mux
            : throw table.Error("channel", $"must be {choices}");
    }
}
