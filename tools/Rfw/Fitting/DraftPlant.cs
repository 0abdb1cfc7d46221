using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Fitting;

/// <summary>An input or a sensor: what a column of a log holds.</summary>
internal abstract record Quantity(string Name, string? Unit);

internal sealed record DraftInput(string Name, string? Unit, double Min, double Max, double Resolution) : Quantity(Name, Unit)
{
    public double Range => Max - Min;

    public double Share(double value) => (value - Min) / Range;
}

/// <summary>The least noise is half a count of a wired sensor's converter, and otherwise 0.</summary>
internal sealed record DraftSensor(string Name, string? Unit, double LeastNoise, double Tolerance) : Quantity(Name, Unit);

/// <summary>The names and ranges in a plant file, which may be unfinished in every other way. Held inputs are left out.</summary>
internal sealed partial record DraftPlant(DraftInput[] Inputs, DraftSensor[] Sensors)
{
    /// <summary>The keys in its [timing] table; null if it has none.</summary>
    public string[]? Timing { get; private init; }

    /// <summary>Every input, as a list in the file counts them.</summary>
    public DraftInput[] InputsWithHeld { get; private init; } = Inputs;

    public static DraftPlant Load(string path)
    {
        KeyTable root = Parse(path);
        DraftInput[] all = [.. root.Tables("input", Settings.MaxInputs).Select(ReadInput)],
            inputs = [.. all.Where(input => input.Range > 0)];
        return inputs.Length > 0
            ? new DraftPlant(inputs, [.. root.Tables("sensor", Settings.MaxSensors).Select(ReadSensor)])
            {
                InputsWithHeld = all,
                Timing = root.HasTable("timing") ? [.. root.Table("timing").Keys] : null,
            }
            : throw new InputException($"{path}: every input has min = max, so there is nothing to fit; give one a range");
    }

    private static KeyTable Parse(string path)
    {
        using StreamReader reader = TextFiles.Open(path);
        char[] buffer = new char[PlantFile.MaxCharacters + 1];
        int count = reader.ReadBlock(buffer);
        if (count > PlantFile.MaxCharacters)
        {
            throw new InputException($"{path}: a plant file may have at most {PlantFile.MaxCharacters} characters");
        }

        // A placeholder such as `noise = ?` is not TOML.
        return KeyTable.Parse(path, ProposedLine().Replace(new string(buffer, 0, count).ReplaceLineEndings("\n"), ""));
    }

    private static string NameOf(KeyTable table) => table.Label("name") ?? throw table.Error("name", "is missing");

    private static DraftInput ReadInput(KeyTable table)
    {
        var input = new DraftInput(
            NameOf(table),
            table.Label("unit"),
            table.Required("min", table.Number),
            table.Required("max", table.Number),
            table.Number("resolution") ?? 0
        );
        return !FormulaParser.IsName(input.Name)
                ? throw table.Error("name", $"'{input.Name}' must be letters, digits and _, so that a formula can use it")
            : input.Range < 0
                ? throw table.Error("max", $"is {Text.Number(input.Max)}, below min = {Text.Number(input.Min)}; swap them")
            : input;
    }

    private static DraftSensor ReadSensor(KeyTable table)
    {
        double[][] points = table.Pairs("calibration") ?? [];
        double count = points
            .Zip(points.Skip(1), (from, to) => Math.Abs((to[1] - from[1]) / (to[0] - from[0])))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Max();
        double? tolerance = table.HasNumber("tolerance") ? table.Number("tolerance") : null;
        return new DraftSensor(NameOf(table), table.Label("unit"), count / 2, tolerance ?? 0);
    }

    // Not the first line of a text or a list that spans several, nor a tolerance or resolution that is a number.
    [GeneratedRegex(
        """^[ \t]*((noise|curvature|simulate|response_ms|overshoot)[ \t]*=(?![ \t]*("{3}|'{3}|[\[{][^\]}#\n]*(#|$)))|(tolerance|resolution)[ \t]*=(?![ \t]*[+0-9])).*$""",
        RegexOptions.Multiline
    )]
    private static partial Regex ProposedLine();
}
