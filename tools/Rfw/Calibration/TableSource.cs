using ReliableFW.Nano.Esp32;
using Rfw.Plants;
using Rfw.Plants.Parts;

namespace Rfw.Calibration;

/// <summary>What gives the first column of a sensor's table: the chip's converter, in counts, or an I²C part, in its own unit.</summary>
internal sealed record TableSource(Chip Chip, PartInput? Part = null)
{
    private const int MostChipCounts = 4095;

    public string Unit => Part?.Unit ?? "counts";

    /// <summary>What it reads truly.</summary>
    public (double Low, double High) Span => Part?.Span ?? (ChipFacts.LowestCounts, ChipFacts.HighestCounts(Chip));

    public string Name => Part?.PartName ?? Text.Word(Chip);

    public static TableSource Of(Plant plant, int sensor) => new(plant.Wiring!.Chip, plant.External[sensor] as PartInput);

    /// <summary>Why a sensor takes no table, or null if it does.</summary>
    public static string? Needless(Plant? plant, int sensor) =>
        plant?.External[sensor] switch
        {
            OwnSensor => "is your own class, which gives its value itself, so it has no table",
            PartInput { HasScale: true } => "has a scale or an offset in place of a table; remove those to build one",
            _ => null,
        };

    /// <summary>To about a tenth of a count.</summary>
    public double FromCounts(double counts) =>
        Part == null
            ? Math.Round(counts, 1)
            : Math.Round(Part.FromCounts(counts), Math.Clamp(1 - (int)Math.Floor(Math.Log10(Part.Step)), 0, 15));

    public SensorWiring Wire(TablePoint[] table) =>
        Part?.Wire(table.Select(point => new[] { point.Measured, point.Value }))
        ?? new SensorWiring(
            ChipFacts.AdcPins(Chip)[0],
            [.. table.SelectMany(point => new[] { (float)point.Measured, (float)point.Value })]
        );

    /// <summary>Refuses counts from another converter or range, which the file's table would misread.</summary>
    public double Require(double counts, string sensor) =>
        (Part == null ? counts <= MostChipCounts : Math.Abs(counts - Part.Zero) <= Part.FullScale)
            ? counts
            : throw new InputException(
                Part == null
                    ? $"the board reads {sensor} through an I²C part; give the plant file that it was built from, with --plant or --write"
                    : $"the board reads {sensor} with another part, range or measure than the plant file has; build and flash that file first"
            );
}
