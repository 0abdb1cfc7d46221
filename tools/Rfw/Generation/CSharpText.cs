using System.Globalization;

namespace Rfw.Generation;

/// <summary>Values as C# literals.</summary>
internal static class CSharpText
{
    public static string Literal(object? value) =>
        value switch
        {
            null => "null",
            bool flag => flag ? "true" : "false",
            float number => number.ToString("R", CultureInfo.InvariantCulture) + "f",
            string text => $"\"{string.Concat(text.Select(Escape))}\"",
            Enum choice => $"{choice.GetType().Name}.{choice}",
            float[] numbers => $"new float[] {{ {string.Join(", ", numbers.Select(number => Literal(number)))} }}",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    // Everything but plain ASCII is escaped, so that no text can end the literal or its line.
    private static string Escape(char c) =>
        c is < ' ' or > '~' ? $"\\u{(int)c:X4}"
        : c is '"' or '\\' ? $"\\{c}"
        : $"{c}";
}
