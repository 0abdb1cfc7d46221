using System.Globalization;
using System.Text.RegularExpressions;
using ReliableFW.Nano;

namespace Rfw.Fitting;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Numbers as spreadsheets write them: with either decimal mark, grouped digits, or their unit.</summary>
internal static partial class LogNumbers
{
    /// <summary>NaN if the cell is not a number with this mark, or is too large for a plant.</summary>
    public static double Parse(string cell, DecimalMark mark, string? unit)
    {
        string text = cell.Replace('−', '-');
        text = unit != null && text.EndsWith(unit, StringComparison.Ordinal) ? text[..^unit.Length].TrimEnd() : text;
        if (mark == DecimalMark.Comma)
        {
            text = string.Concat(
                text.Select(c =>
                    c == ',' ? '.'
                    : c == '.' ? ','
                    : c
                )
            );
        }

        if (Grouped().IsMatch(text))
        {
            text = string.Concat(text.Where(c => char.IsAsciiDigit(c) || c is '.' or '-'));
        }

        return
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && Math.Abs(value) <= Scalar.Huge
            ? value
            : double.NaN;
    }

    /// <summary>With either mark.</summary>
    public static bool IsNumber(string cell) =>
        !double.IsNaN(Parse(cell, DecimalMark.Point, null)) || !double.IsNaN(Parse(cell, DecimalMark.Comma, null));

    /// <summary>The only mark with which the cell is a number, if there is just one.</summary>
    public static DecimalMark? MarkOf(string cell, string? unit) =>
        (double.IsNaN(Parse(cell, DecimalMark.Point, unit)), double.IsNaN(Parse(cell, DecimalMark.Comma, unit))) switch
        {
            (false, true) => DecimalMark.Point,
            (true, false) => DecimalMark.Comma,
            _ => null,
        };

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([,'’ \u00A0\u202F][0-9]{3})+(\.[0-9]*)?$")]
    private static partial Regex Grouped();
}
