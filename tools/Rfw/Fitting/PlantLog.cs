namespace Rfw.Fitting;

/// <summary>A reading that the row lacks is NaN. So is its time, in milliseconds, in a log that has none.</summary>
internal sealed record LogRow(int Line, double Time, double[] Position, double[] Readings);

/// <summary>A CSV log of a plant's inputs and readings. It is read anew for each pass, and never held.</summary>
internal sealed class PlantLog
{
    public const long MaxBytes = 100_000_000;

    private const int RowsForDecimalMark = 10_000;

    // The share of its range by which a logged input may overshoot, as a measured one does.
    private const double Overshoot = 0.05;

    // Beyond this many ranges, an input is a logger's mark for an error.
    private const double Absurd = 3;

    private readonly string _path;
    private readonly DraftPlant _plant;
    private readonly LogColumns _columns;
    private readonly DecimalMark _mark;
    private readonly TimeUnit? _timeUnit;

    // By what was left out and why: how often, and the first case.
    private readonly OrderedDictionary<string, (int Count, string First)> _leftOut = [];

    /// <param name="path">The log.</param>
    /// <param name="plant">Names the columns.</param>
    /// <param name="headings">By name, the headings that differ from it, or the columns' numbers.</param>
    /// <param name="mark">Null to tell it from the numbers.</param>
    /// <param name="timeUnit">Null to tell it from the heading.</param>
    public PlantLog(
        string path,
        DraftPlant plant,
        IReadOnlyDictionary<string, string> headings,
        DecimalMark? mark,
        TimeUnit? timeUnit = null
    )
    {
        RequireFileWithinLimit(path);
        (_path, _plant, _timeUnit, _columns) = (path, plant, timeUnit, new LogColumns(path, plant, headings));
        _mark = mark ?? FindMark();
    }

    /// <summary>The time column as the last pass read it; null if there is none.</summary>
    public LogClock? Clock { get; private set; }

    /// <summary>Which units were converted, in words.</summary>
    public IEnumerable<string> Notes => _columns.Notes;

    /// <summary>What the last pass left out, in words.</summary>
    public IEnumerable<string> LeftOut =>
        _leftOut.Select(entry => $"Left out {entry.Key}: {Text.Count(entry.Value.Count)}, first {entry.Value.First}.");

    private LogHeader Header => _columns.Header;

    public bool HasSensor(int sensor) => _columns.All[_plant.Inputs.Length + sensor].Index >= 0;

    /// <summary>The rows within the inputs' ranges.</summary>
    public IEnumerable<LogRow> Rows() => History().Where(row => Outside(row.Position, Overshoot) < 0);

    /// <summary>With the rows outside the ranges too, which have no readings, but which the plant went on answering.</summary>
    public IEnumerable<LogRow> History()
    {
        _leftOut.Clear();
        Clock = _columns.TimeIndex < 0 ? null : new LogClock(_timeUnit is { } unit ? Text.Word(unit) : _columns.TimeUnit, _mark);
        foreach ((int line, string[] cells) in Records())
        {
            if (cells.Skip(Header.Cells.Length).Any(cell => cell != ""))
            {
                LeaveOut("rows with more cells than the header, as when a decimal comma is not quoted", $"line {line}");
                continue;
            }

            double[] position = [.. _columns.All.Take(_plant.Inputs.Length).Select(column => Number(line, cells, column))];
            bool inRange = IsInRange(line, cells, position);
            if (inRange || Outside(position, Absurd) < 0)
            {
                yield return new LogRow(
                    line,
                    Clock?.Read(line, cells.ElementAtOrDefault(_columns.TimeIndex) ?? "") ?? double.NaN,
                    position,
                    [.. _columns.All.Skip(position.Length).Select(column => inRange ? Reading(line, cells, column) : double.NaN)]
                );
            }
        }
    }

    private static void RequireFileWithinLimit(string path)
    {
        using StreamReader file = TextFiles.Open(path);
        if (!file.BaseStream.CanSeek)
        {
            throw new InputException($"{path}: a log is read more than once, so it cannot be a pipe; save it to a file");
        }

        if (file.BaseStream.Length > MaxBytes)
        {
            throw new InputException(
                $"{path}: has {file.BaseStream.Length:N0} bytes, and a log may have {MaxBytes / 1_000_000} MB; keep every tenth row, or fewer columns"
            );
        }

        char[] head = new char[4];
        if (new string(head, 0, file.ReadBlock(head)) == "PK\u0003\u0004")
        {
            throw new InputException($"{path}: is a workbook or an archive; save the sheet as CSV");
        }
    }

    private static string Shown(string[] cells, LogColumn column) => $"'{LogColumns.Short(column.Cell(cells))}'";

    // A logger that restarts writes its header again.
    private IEnumerable<(int Line, string[] Cells)> Records() =>
        CsvRecords
            .Read(_path, Header.Delimiter)
            .Where(row => row.Line > Header.Line && !row.Cells[0].StartsWith('#'))
            .Where(row => !row.Cells.SequenceEqual(Header.Cells) && !row.Cells.SequenceEqual(Header.Units));

    private DecimalMark FindMark()
    {
        string? doubtful = null;
        foreach ((int line, string[] cells) in Records().Take(RowsForDecimalMark))
        {
            foreach (LogColumn column in _columns.All)
            {
                (string cell, string? unit) = (column.Cell(cells), column.Unit);
                if (LogNumbers.MarkOf(cell, unit) is { } mark)
                {
                    return mark;
                }

                // Points group thousands only where semicolons part the cells.
                if (
                    (cell.Contains(',') || (cell.Contains('.') && Header.Delimiter == ";"))
                    && !double.IsNaN(LogNumbers.Parse(cell, DecimalMark.Point, unit))
                )
                {
                    doubtful ??=
                        $"{_path}:{line}: {Shown(cells, column)} could hold a decimal mark or group thousands; add --decimal point or --decimal comma";
                }
            }
        }

        return doubtful == null ? DecimalMark.Point : throw new InputException(doubtful);
    }

    private double Number(int line, string[] cells, LogColumn column)
    {
        (string cell, string? unit) = (column.Cell(cells), column.Unit);
        double value = LogNumbers.Parse(cell, _mark, unit);
        return double.IsNaN(value) && LogNumbers.MarkOf(cell, unit) is { } other
            ? throw new InputException(
                $"{_path}:{line}: {Shown(cells, column)} has a decimal {Text.Word(other)}, but the log is read with a decimal {Text.Word(_mark)}; use one mark throughout, and name it with --decimal"
            )
            : column.Convert(value);
    }

    // The first input that is further outside its range than this share of it, or -1.
    private int Outside(double[] position, double share)
    {
        for (int j = 0; j < position.Length; j++)
        {
            if (!(Math.Abs(_plant.Inputs[j].Share(position[j]) - 0.5) <= 0.5 + share))
            {
                return j;
            }
        }

        return -1;
    }

    private bool IsInRange(int line, string[] cells, double[] position)
    {
        int j = Outside(position, Overshoot);
        if (j >= 0)
        {
            DraftInput input = _plant.Inputs[j];
            string why = double.IsNaN(position[j])
                ? "not a number"
                : $"outside {Text.Number(input.Min)} to {Text.Number(input.Max)}";
            LeaveOut($"rows where {input.Name} is {why}", $"{Shown(cells, _columns.All[j])} on line {line}");
        }

        return j < 0;
    }

    private double Reading(int line, string[] cells, LogColumn column)
    {
        double value = Number(line, cells, column);
        if (double.IsNaN(value) && column.Cell(cells) != "")
        {
            LeaveOut($"readings of {column.Quantity.Name} that are not numbers", $"{Shown(cells, column)} on line {line}");
        }

        return value;
    }

    private void LeaveOut(string what, string instance) =>
        _leftOut[what] = _leftOut.TryGetValue(what, out var known) ? (known.Count + 1, known.First) : (1, instance);
}
