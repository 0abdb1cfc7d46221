using System.Globalization;
using System.Text.RegularExpressions;

namespace Rfw.Fitting;

internal enum TimeUnit
{
    Ms,
    S,
    Min,
    H,
}

/// <summary>Reads a log's time column in one pass: numbers, times of day, or dates with times.</summary>
/// <param name="stated">The unit that the column or the user gives its numbers, or nothing for seconds.</param>
/// <param name="mark">The log's decimal mark.</param>
internal sealed partial class LogClock(string stated, DecimalMark mark)
{
    private const double Day = 86_400_000;

    private readonly Unit? _unit = stated == "" ? Unit.Second : Unit.Find(stated);
    private double _first = double.NaN;
    private double _last = double.NaN;
    private double _days;
    private string? _fault;

    /// <summary>Why the times that were read cannot be used, with the remedy; null if they can.</summary>
    public string? Fault => _fault ?? (_last > _first ? null : "Its time never advances; log the seconds since the start.");

    /// <summary>Whether a number with no unit was taken as seconds.</summary>
    public bool AssumedSeconds { get; private set; }

    public static bool IsTimeOfDay(string cell) => Clock().IsMatch(cell);

    /// <summary>Milliseconds since the first row. A row with no time of its own has the last one's.</summary>
    public double Read(int line, string cell)
    {
        double time = cell == "" ? _last : Parse(line, cell);
        if (time < _last)
        {
            _fault ??= $"Its time goes back on line {line}; keep one run in a file, with the oldest row first.";
        }

        _first = double.IsNaN(_first) ? time : _first;
        _last = double.IsNaN(time) ? _last : time;
        return double.IsNaN(_last) ? 0 : _last - _first;
    }

    // Day and month come in either order, unless the year is first. So other dates are not read, and midnight counts the days.
    [GeneratedRegex(
        @"^(?:(?<iso>[0-9]{4}-[0-9]{2}-[0-9]{2})[T ]|[0-9][0-9./-]{4,9},? +)?(?<h>[0-9]{1,4}):(?<m>[0-9]{2})(?::(?<s>[0-9]{2}(?:[.,][0-9]+)?))?\s?(?<half>[AaPp][Mm])?(?:Z|UTC|[+-][0-9:]{2,5})?$"
    )]
    private static partial Regex Clock();

    private double Parse(int line, string cell)
    {
        if (Clock().Match(cell) is { Success: true } clock)
        {
            return
                clock.Groups["iso"].Success
                && DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
                ? date.ToUnixTimeMilliseconds()
                : OfDay(clock);
        }

        double number = LogNumbers.Parse(cell, mark, stated == "" ? "s" : stated);
        AssumedSeconds = stated == "";
        if (double.IsNaN(number))
        {
            _fault ??= $"Its time on line {line}, '{LogColumns.Short(cell)}', cannot be read; write seconds, or 14:05:09.";
        }
        else if (_unit?.Kind != Unit.Second.Kind)
        {
            _fault ??= $"Its time is in '{LogColumns.Short(stated)}'; say what that is with --time-unit.";
        }

        return 1000 * number * (_unit?.Scale ?? 1);
    }

    private double OfDay(Match clock)
    {
        double Part(string name) =>
            clock.Groups[name].Success
                ? LogNumbers.Parse(clock.Groups[name].Value.Replace(',', '.'), DecimalMark.Point, null)
                : 0;
        double hours = clock.Groups["half"].Value is [var half, _] ? (Part("h") % 12) + (half is 'P' or 'p' ? 12 : 0) : Part("h"),
            time = 1000 * ((3600 * hours) + (60 * Part("m")) + Part("s"));
        _days += time + (_days * Day) < _last - (Day / 2) ? 1 : 0;
        return time + (_days * Day);
    }
}
