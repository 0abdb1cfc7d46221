using System.Globalization;
using System.Text.Json;

namespace Rfw;

/// <summary>How numbers, names and untrusted text are shown.</summary>
internal static class Text
{
    /// <summary>The non-breaking, typographic and invisible spaces that come with text pasted from a page or a document.</summary>
    public const string OtherSpaces =
        "\u00A0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u200B\u200E\u200F\u202F\u205F\u2060\u3000\uFEFF";

    /// <summary>Replaces whatever a terminal could take as a command or use to reorder a line.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => IsPrintable(c) ? c : '?'));

    /// <summary>The two joiners are part of ordinary text in some scripts, and of emoji.</summary>
    public static bool IsPrintable(char c) =>
        c is '\u200C' or '\u200D'
        || char.GetUnicodeCategory(c)
            is not (
                UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator
            );

    /// <summary>To some significant digits, with an exponent only below 0.0001 or from a million on: 100, 0.25, 1.5e7, 2e-5.</summary>
    public static string Number(double value, int digits = 6)
    {
        string text = value.ToString("G" + digits, CultureInfo.InvariantCulture);
        if (text.Split('E') is not [var mantissa, var power])
        {
            return text;
        }

        int exponent = int.Parse(power, CultureInfo.InvariantCulture);
        return exponent is >= 0 and < 6
            ? double.Parse(text, CultureInfo.InvariantCulture).ToString("F0", CultureInfo.InvariantCulture)
            : $"{mantissa}e{exponent}";
    }

    /// <summary>What the second significant digit of a positive value counts in: 10 for 345.</summary>
    public static double SecondDigit(double value) => Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);

    /// <summary>A count with separators, in exponent form once it is too long to read.</summary>
    public static string Count(double value) =>
        !double.IsFinite(value) ? "-" : value.ToString(value < 1e7 ? "N0" : "0.0e0", CultureInfo.InvariantCulture);

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 120 => $"{Number(seconds, 3)} s",
            < 7200 => $"{Number(seconds / 60, 3)} min",
            < 172800 => $"{Number(seconds / 3600, 3)} h",
            < 63113904 => $"{Number(seconds / 86400, 3)} days",
            _ => $"{Number(seconds / 31556952, 2)} years",
        };

    /// <summary>An enum's name as users type and read it: StartUnsafe is start-unsafe.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string[] Words<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Word)];

    public static T? FromWord<T>(string? word)
        where T : struct, Enum => word != null && Vocabulary<T>.Values.TryGetValue(word, out T value) ? value : null;

    /// <summary>A word as a person may type it: in any case, and with any of - _ . and spaces or none.</summary>
    public static T? FromSpelling<T>(string word)
        where T : struct, Enum => FromWord<T>(Array.Find(Words<T>(), known => Plain(known) == Plain(word)));

    /// <summary>Only the letters and digits, in lower case.</summary>
    public static string Plain(string word) => string.Concat(word.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    // Built once, since a replay looks a word up for every position.
    private static class Vocabulary<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<string, T> Values = Enum.GetValues<T>().ToDictionary(Word);
    }
}
