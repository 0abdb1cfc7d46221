namespace Rfw.Fitting;

/// <summary>Where a log holds a quantity, and in what unit. The index is -1 for a sensor that it lacks.</summary>
internal sealed record LogColumn(Quantity Quantity, int Index, string? Unit, Func<double, double> Convert)
{
    public string Cell(string[] cells) => Index >= 0 && Index < cells.Length ? cells[Index] : "";
}

/// <summary>Matches a plant's inputs and sensors, and the time, to a log's columns and their units.</summary>
internal sealed class LogColumns
{
    private const string Time = "time";

    private static readonly string[] TimeHeadings =
    [
        Time, "timestamp", "datetime", "elapsed", "elapsed time", "time elapsed", "uptime", "runtime",
        "seconds", "secs", "sec", "millis", "milliseconds", "ms", "minutes", "hours", "t", "date",
    ];

    private readonly string _path;
    private readonly IReadOnlyDictionary<string, string> _headings;
    private readonly List<string> _notes = [];

    /// <param name="path">The log.</param>
    /// <param name="plant">Names the columns.</param>
    /// <param name="headings">By name, the headings that differ from it, or the columns' numbers.</param>
    public LogColumns(string path, DraftPlant plant, IReadOnlyDictionary<string, string> headings)
    {
        (_path, _headings) = (path, headings);
        Quantity[] quantities = [.. plant.Inputs, .. plant.Sensors];
        string[] names = [.. quantities.Select(quantity => quantity.Name)];
        if (headings.Keys.Except([.. names, Time]).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"--column names '{unknown}', but the plant has {Listed(names)}");
        }

        Header = LogHeader.Find(path, [.. names.Select(HeadingOf)], [.. quantities.Select(each => each.Unit).OfType<string>()]);
        All = [.. quantities.Select(ColumnOf)];
        if (All.Skip(plant.Inputs.Length).All(column => column.Index < 0))
        {
            throw NoColumn(plant.Sensors[0].Name);
        }

        TimeIndex = headings.ContainsKey(Time) && !names.Contains(Time) ? IndexOf(Time, required: true) : FindTime();
        int[] used = [.. All.Select(column => column.Index).Append(TimeIndex).Where(index => index >= 0)];
        if (used.GroupBy(index => index).FirstOrDefault(same => same.Count() > 1) is { } shared)
        {
            throw Error($"{Describe(shared.Key)} matches more than one input or sensor; give each a name and a column of its own");
        }
    }

    public LogHeader Header { get; }

    /// <summary>For the inputs and then the sensors.</summary>
    public LogColumn[] All { get; }

    /// <summary>-1 if the log has no time column.</summary>
    public int TimeIndex { get; }

    /// <summary>The unit that the time's heading gives, or nothing.</summary>
    public string TimeUnit =>
        new[] { Header.StatedUnit(TimeIndex), Header.TrailingUnit(TimeIndex), Header.Cells[TimeIndex] }
            .Where((unit, at) => at == 0 ? unit != "" : Unit.Find(unit)?.Kind == Unit.Second.Kind || unit == "m")
            .FirstOrDefault("");

    /// <summary>What was converted, or could not be, in words.</summary>
    public IReadOnlyList<string> Notes => _notes;

    public static string Short(string cell) => cell.Length > 40 ? cell[..40] + "…" : cell;

    private static string Listed(IEnumerable<string> names) =>
        string.Join(", ", names.Take(48).Select(name => $"'{Short(name)}'"));

    private string HeadingOf(string name) => _headings.GetValueOrDefault(name, name);

    private string Describe(int index) =>
        Header.Cells[index] == "" ? $"column {index + 1}" : $"the column '{Short(Header.Cells[index])}'";

    private InputException Error(string problem) => new($"{_path}:{Math.Max(Header.Line, 1)}: {problem}");

    private InputException NoColumn(string name) =>
        Error(
            Header.IsBlank
                ? $"the log has no headings, and {Header.Cells.Length} columns. Say which holds '{name}' with --column {name}=NUMBER, counting from 1, and likewise for the other inputs, the sensors and any time"
                : $"no column is headed '{HeadingOf(name)}'; the headings are {Listed(Header.Cells)}. Rename one, or add --column \"{name}=HEADING\""
        );

    private int IndexOf(string name, bool required) =>
        Header.Columns(HeadingOf(name)) switch
        {
            [] => required ? throw NoColumn(name) : -1,
            [int column] => column,
            var several => throw Error(
                $"columns {string.Join(" and ", several.Select(column => column + 1))} are each headed '{HeadingOf(name)}'; rename all but one, or add --column {name}=NUMBER"
            ),
        };

    // A capital T is a temperature.
    private int FindTime() =>
        TimeHeadings
            .SelectMany(heading => Header.Columns(heading).Where(at => heading != "t" || Header.Cells[at][0] == 't'))
            .FirstOrDefault(at => All.All(column => column.Index != at), -1);

    private LogColumn ColumnOf(Quantity quantity)
    {
        bool chosen = _headings.ContainsKey(quantity.Name);
        int index = IndexOf(quantity.Name, required: chosen || quantity is DraftInput);
        var asLogged = new LogColumn(quantity, index, quantity.Unit, value => value);
        string logged = index < 0 ? "" : UnitOf(quantity, index, chosen);
        if (logged == "")
        {
            return asLogged;
        }

        if (quantity.Unit != null && Unit.Same(logged, quantity.Unit))
        {
            return asLogged;
        }

        switch (Unit.Find(logged), Unit.Find(quantity.Unit ?? ""))
        {
            case ({ } from, { } to) when from.Kind == to.Kind:
                _notes.Add($"'{quantity.Name}' is converted from {logged} to {quantity.Unit}.");
                return asLogged with { Unit = logged, Convert = value => from.To(to, value) };
            case (not null, not null):
                throw Error(
                    $"'{quantity.Name}' is in {logged} here and in {quantity.Unit} in the plant file, and one does not convert to the other. Correct the unit, or name another column with --column"
                );
            case var _ when quantity.Unit != null && !chosen:
                throw Error(
                    $"'{quantity.Name}' is in {Short(logged)} here and in {quantity.Unit} in the plant file. Convert it, or if they are the same add --column \"{quantity.Name}={Header.Cells[index]}\""
                );
            case var (from, _) when quantity.Unit != null || from is { Scale: not 1 }:
                _notes.Add($"'{quantity.Name}' stays in {Short(logged)}, so the plant file's numbers for it must be in that too.");
                break;
        }

        return asLogged with { Unit = logged };
    }

    // The A of phase_A is no unit if the plant uses that name, nor in a chosen column that holds no current.
    private string UnitOf(Quantity quantity, int index, bool chosen)
    {
        string trailing = Header.TrailingUnit(index);
        bool isLabel =
            LogHeader.Bare(Header.Cells[index]) == LogHeader.Bare(quantity.Name)
            || (chosen && trailing.Length == 1 && Unit.Find(trailing)?.Kind != Unit.Find(quantity.Unit ?? "")?.Kind);
        return Header.StatedUnit(index) is not "" and var stated ? stated
            : isLabel ? ""
            : trailing;
    }
}
