using System.Globalization;
using System.Text.RegularExpressions;

namespace Rfw.Fitting;

/// <summary>The row of a log that names its columns, and the delimiter that makes it do so.</summary>
/// <param name="Delimiter">What parts the cells.</param>
/// <param name="Line">The rows of numbers come after this one.</param>
/// <param name="Cells">The headings, which are all empty if the log has none.</param>
internal sealed partial record LogHeader(string Delimiter, int Line, string[] Cells)
{
    private const int RowsSearched = 100;

    private static readonly string[] Delimiters = [",", ";", "\t", "|", " "];

    /// <summary>The row of units under the headings, if there is one.</summary>
    public string[] Units { get; private init; } = [];

    public bool IsBlank => Cells.All(cell => cell == "");

    private int DataCells => Cells.Count(cell => LogNumbers.IsNumber(cell) || LogClock.IsTimeOfDay(cell));

    private bool IsData => DataCells >= 2 && 2 * DataCells > Cells.Count(cell => cell != "");

    /// <summary>Of the first rows, the one with the most of some headings; failing that, what precedes the numbers.</summary>
    /// <param name="path">The log.</param>
    /// <param name="headings">Names, or columns' numbers.</param>
    /// <param name="units">The plant's, by which a row of units is known even if they are unusual.</param>
    public static LogHeader Find(string path, string[] headings, string[] units)
    {
        List<LogHeader> rows = FirstRows(path);
        LogHeader? above = AboveTheNumbers(rows, units);
        LogHeader? After(LogHeader row) => rows.Find(next => next.Delimiter == row.Delimiter && next.Line > row.Line);

        // A number heads a column only at the top, and only if it is no column's number or stands among names.
        bool IsHeading(LogHeader row, string heading) =>
            !LogNumbers.IsNumber(heading)
            || (
                row.Line <= (above?.Line + 1 ?? row.Line)
                && (row.Numbered(heading) == null || row.DataCells < After(row)?.DataCells)
            );
        int Matches(LogHeader row) => headings.Count(heading => row.Headed(heading).Length > 0 && IsHeading(row, heading));

        // Spaces part the words of a heading too.
        LogHeader header = rows.Where(row => row.Delimiter != " " || above?.Delimiter is null or " ").MaxBy(Matches)!;
        header = Matches(header) > 0 ? header : above ?? header;
        return After(header) is { } next && next.IsUnits(units) ? header with { Units = next.Cells } : header;
    }

    /// <summary>The columns with this heading; failing that, the one with this number, counted from 1.</summary>
    public int[] Columns(string heading) => Headed(heading) is [] && Numbered(heading) is { } column ? [column] : Headed(heading);

    /// <summary>The unit in brackets after a column's name, or in the row of units; or nothing.</summary>
    public string StatedUnit(int column) =>
        Bracketed().Match(Cells[column]) is { Success: true } match ? match.Groups[1].Value.Trim()
        : column < Units.Length ? Unwrapped(Units[column])
        : "";

    /// <summary>The known unit that ends a heading such as Current_mA, or nothing.</summary>
    public string TrailingUnit(int column) => Split(Cells[column]).Unit;

    /// <summary>Text in capitals, with only its letters and digits.</summary>
    public static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static List<LogHeader> FirstRows(string path)
    {
        List<LogHeader> rows = [];
        InputException? failure = null;
        foreach (string delimiter in Delimiters)
        {
            try
            {
                foreach ((int line, string[] cells) in CsvRecords.Read(path, delimiter).Take(RowsSearched))
                {
                    // NumPy and gnuplot write the header as a comment.
                    rows.Add(new LogHeader(delimiter, line, delimiter == " " && cells is ["#", _, ..] ? cells[1..] : cells));
                }
            }
            catch (InputException error)
            {
                // It may be the wrong delimiter's doing. If it is the right one's, reading the rows meets it again.
                failure ??= error;
            }
        }

        return rows.Count > 0
            ? rows
            : throw failure ?? new InputException($"{path}: is empty; a log needs a row of names, and then rows of numbers");
    }

    private static LogHeader? AboveTheNumbers(List<LogHeader> rows, string[] units)
    {
        // The right delimiter leaves the fewest cells that are not numbers.
        if (
            rows.Where(row => row.IsData)
                .GroupBy(row => row.Delimiter)
                .MaxBy(same => same.Sum(row => (double)row.DataCells / row.Cells.Length))
            is not { } data
        )
        {
            return null;
        }

        int line = data.First().Line,
            width = data.CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
        LogHeader[] above = [.. rows.Where(row => row.Delimiter == data.Key && row.Line < line && row.Cells.Length >= width)];
        return above switch
        {
            [.., var names, var last] when last.IsUnits(units) => names,
            [.., var names] => names,
            _ => new LogHeader(data.Key, line - 1, [.. Enumerable.Repeat("", width)]),
        };
    }

    private static string Unwrapped(string cell) => cell.Trim('(', ')', '[', ']', ' ', '-');

    private static (string Name, string Unit) Split(string cell) =>
        UnitStart()
            .Matches(cell.Length > 200 ? "" : cell)
            .Select(start => (Name: cell[..start.Index], Unit: cell[(start.Index + start.Length)..]))
            .FirstOrDefault(parts => Unit.Find(parts.Unit) != null, (Name: cell, Unit: ""));

    [GeneratedRegex(@"[(\[]([^()\[\]]*)[)\]]$")]
    private static partial Regex Bracketed();

    // A separator, a sign that begins a unit, or a capital after a small letter.
    [GeneratedRegex(@"(?<=.)([ _]in[ _]|[ _/,.:-]+|(?=[°%])|(?<=\p{Ll})(?=\p{Lu}))")]
    private static partial Regex UnitStart();

    private bool IsUnits(string[] units) =>
        DataCells == 0
        && Cells
            .Select(Unwrapped)
            .Any(cell => cell != "" && (Unit.Find(cell) != null || units.Any(unit => Unit.Same(unit, cell))));

    private int? Numbered(string heading) =>
        int.TryParse(heading, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= Cells.Length
            ? number - 1
            : null;

    // With just this heading; failing that, those that differ only in case, punctuation or a unit.
    private int[] Headed(string heading)
    {
        string bare = Bare(heading);
        bool IsNamed(string name) => bare.Any(char.IsLetter) && Bare(name) == bare;
        Func<string, bool>[] tests =
        [
            cell => cell == heading,
            cell => IsNamed(Bracketed().Replace(cell, "")),
            cell => Bare(cell).StartsWith(bare, StringComparison.Ordinal) && IsNamed(Split(cell).Name),
        ];
        return tests
            .Select(matches => Enumerable.Range(0, Cells.Length).Where(at => matches(Cells[at])).ToArray())
            .FirstOrDefault(columns => columns.Length > 0, []);
    }
}
