using ReliableFW.Nano;
using ReliableFW.Nano.Firmware;

namespace Rfw.Plants.Parts;

/// <summary>What an INA226 measures for one sensor. The figures are from its data sheet, SBOS547.</summary>
/// <param name="Address">On the bus.</param>
/// <param name="Quantity">What it measures.</param>
/// <param name="Averages">An index into the counts of conversions that it can average.</param>
/// <param name="Time">An index into the conversion times.</param>
internal sealed record Ina226Input(int Address, Quantity Quantity, int Averages, int Time) : PartInput(Address)
{
    /// <summary>The volts that one count of the shunt's drop is worth.</summary>
    public const double ShuntStep = 2.5e-6;

    public static readonly string[] Keys =
    [
        "address",
        "measure",
        "shunt_ohms",
        "shunt_tolerance",
        "supply",
        "averages",
        "conversion_us",
    ];

    private const double BusStep = 1.25e-3;
    private const double MostVolts = 36;

    // The shunt's range is 81.92 mV, less what its gain may be off.
    private const double MostDrop = 0.0818;

    // The offsets of 10 µV and 7.5 mV, and a count for rounding.
    private const double ShuntErrorCounts = 4 + 1;
    private const double BusErrorCounts = 6 + 1;
    private const double Gain = 0.001;

    private static readonly double[] AverageCounts = [1, 4, 16, 64, 128, 256, 512, 1024];
    private static readonly double[] Times = [140, 204, 332, 588, 1100, 2116, 4156, 8244];

    private static readonly Dictionary<string, Quantity> OtherNames = new()
    {
        ["voltage"] = Quantity.Volts,
        ["current"] = Quantity.Amps,
        ["power"] = Quantity.Watts,
    };

    /// <summary>0 for volts.</summary>
    public double Ohms { get; init; }

    /// <summary>How far the shunt may be from its ohms, as a share.</summary>
    public double ShuntTolerance { get; init; }

    /// <summary>For watts, the usual voltage at its VBUS pin.</summary>
    public double Supply { get; init; }

    public override string Driver => nameof(Ina226);

    public override string Unit => By("A", "V", "W");

    public override int Zero => Ina226.Zero(Quantity);

    public override double Step => By(ShuntStep / Ohms, BusStep, ShuntStep / Ohms * BusStep * Ina226.PowerDivisor);

    public override int FullScale => By(32768, 32768, (32768 * 32768 / Ina226.PowerDivisor) + 1);

    // A bus at 0 V reads 0, and so does one below it.
    public override (double Low, double High) Span =>
        By(
            (-MostDrop / Ohms, MostDrop / Ohms),
            (BusStep, MostVolts),
            (-Supply * MostDrop / Ohms, Supply * MostDrop / Ohms)
        );

    public override double ErrorCounts =>
        By(ShuntErrorCounts, BusErrorCounts, 1 + (ShuntErrorCounts * Supply / BusStep / Ina226.PowerDivisor));

    public override double GainError =>
        By(Gain + ShuntTolerance, Gain, (2 * Gain) + ShuntTolerance + (BusErrorCounts * BusStep / Supply));

    public override double Microseconds => By(1, 1, 2) * Times[Time] * AverageCounts[Averages];

    public override string Arguments => $"{nameof(Quantity)}.{Quantity}, averages: {Averages}, time: {Time}";

    public static Ina226Input Read(KeyTable table)
    {
        Quantity quantity = OtherNames.TryGetValue(Text.Plain(table.String("measure") ?? ""), out Quantity named)
            ? named
            : table.Choice<Quantity>("measure") ?? throw table.Error("measure", "is missing; write \"volts\", \"amps\" or \"watts\"");
        double Number(string key, bool applies, double? usual, double least, double most, string meaning) =>
            !applies ? (table.Has(key) ? throw table.Error(key, $"has no use with measure = \"{Text.Word(quantity)}\"; remove it") : 0)
            : (table.Number(key) ?? usual) is not { } value ? throw table.Error(key, $"is missing; give {meaning}")
            : least <= value && value <= most ? value
            : throw table.Error(key, $"must be {Text.Number(least)} to {Text.Number(most)}: {meaning}");
        bool shunted = quantity != Quantity.Volts;
        return new(
            PartKeys.Address(table, 0x40, 0x4F),
            quantity,
            table.OneOf("averages", AverageCounts, 4, "conversions"),
            table.OneOf("conversion_us", Times, 1100, "microseconds")
        )
        {
            Ohms = Number("shunt_ohms", shunted, null, 1e-5, 1e4, "the shunt resistor's ohms, which are 0.1 for one marked R100"),
            ShuntTolerance = Number("shunt_tolerance", shunted, 0.01, 0, 0.2, "the share by which the shunt may be off, 0.01 for 1%"),
            Supply = Number("supply", quantity == Quantity.Watts, null, 0.1, MostVolts, "the usual volts at the VBUS pin"),
        };
    }

    public override I2cPart OpenPart(I2cBus bus) => new Ina226(bus, Address);

    public override ITriggeredSensor Open(I2cPart part) => Ina226.Input((Ina226)part, Quantity, Averages, Time);

    private T By<T>(T amps, T volts, T watts) =>
        Quantity switch
        {
            Quantity.Amps => amps,
            Quantity.Volts => volts,
            _ => watts,
        };
}
