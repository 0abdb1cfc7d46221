using System.Text.Json;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Rfw.Plants;

/// <summary>A TOML table whose errors name the file, the line and the key.</summary>
internal sealed class KeyTable(string file, string title, int line)
{
    private const int MaxTextLength = 64;
    private const string NotUtf8 = "has bytes that are not UTF-8; save the file as UTF-8, and not as ANSI or Shift JIS";

    // Stands for bytes that are not UTF-8, which are harmless in a comment. The parser refuses U+FFFD anywhere.
    private const char Undecodable = '\uE000';

    private readonly OrderedDictionary<string, (object Value, int Line)> _entries = [];

    public static KeyTable Parse(string file, string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(
                text.Replace('\uFFFD', Undecodable),
                new TomlSerializerOptions { MaxDepth = 16 },
                file,
                validate: true
            );
        }
        catch (TomlException error)
        {
            throw new InputException($"{file}: not valid TOML: {error.Message}");
        }

        if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is { } first)
        {
            // In Shift JIS half of a character can be a backslash, so the parser may stumble only on a later line.
            int undecodable = Array.FindIndex(text.Split('\n'), line => line.Split('#')[0].Contains('\uFFFD'));
            throw new InputException(
                0 <= undecodable && undecodable <= first.Span.Start.Line
                    ? $"{file}:{undecodable + 1}: this line {NotUtf8}"
                    : $"{file}:{first.Span.Start.Line + 1}: not valid TOML: {first.Message}"
            );
        }

        var root = new KeyTable(file, "", 0);
        root.AddAll(document.KeyValues);
        foreach (TableSyntaxBase syntax in document.Tables)
        {
            root.Descend(Names(syntax.Name!), LineOf(syntax.Name!), syntax is TableArraySyntax).AddAll(syntax.Items);
        }

        return root;
    }

    /// <summary>In the order of the file.</summary>
    public IEnumerable<string> Keys => _entries.Keys;

    public bool HasNumber(string key) => Has(key) && _entries[key].Value is double;

    public bool HasList(string key) => Has(key) && _entries[key].Value is List<object>;

    public bool HasTable(string key) => Has(key) && _entries[key].Value is KeyTable;

    public bool Has(string key) => _entries.ContainsKey(key);

    public InputException Error(string key, string problem)
    {
        int at = _entries.TryGetValue(key, out var entry) ? entry.Line : line;
        return new InputException($"{file}{(at == 0 ? "" : $":{at}")}: {title}{key} {problem}");
    }

    /// <summary>Runs one of the library's checks, and reports its refusal against the key for the setting that it names.</summary>
    public void Check(Action check)
    {
        try
        {
            check();
        }
        catch (ArgumentException error) when (error.ParamName is { } name)
        {
            string key = JsonNamingPolicy
                .SnakeCaseLower.ConvertName(name[(name.LastIndexOf('.') + 1)..])
                .Replace("milliseconds", "ms");
            throw Error(
                key,
                error.Message[(name.Length + 1)..error.Message.LastIndexOf(" (Parameter", StringComparison.Ordinal)]
            );
        }
    }

    /// <summary>A misspelt key may be a limit, so none is ignored.</summary>
    public KeyTable Only(params string[] keys) =>
        _entries.Keys.FirstOrDefault(key => !keys.Contains(key)) is { } unknown
            ? throw Error(unknown, $"is not a known key; the keys here are {string.Join(", ", keys)}")
            : this;

    public T Required<T>(string key, Func<string, T?> read)
        where T : struct => read(key) ?? throw Error(key, "is missing");

    public double? Number(string key) => Has(key) ? ToNumber(key, _entries[key].Value) : null;

    public float? Float(string key) => (float?)Number(key);

    public long? Count(string key, long most) =>
        Number(key) is not { } value ? null
        : double.IsInteger(value) && value >= 0 && value <= most ? (long)value
        : throw Error(key, $"must be a whole number from 0 to {most}");

    public int? Integer(string key) => (int?)Count(key, int.MaxValue);

    public bool? Flag(string key) => !Has(key) ? null : _entries[key].Value as bool? ?? throw Error(key, "must be true or false");

    public string? String(string key) =>
        !Has(key)
            ? null
            : _entries[key].Value switch
            {
                string text when text.Contains(Undecodable) => throw Error(key, NotUtf8),
                string text => text,
                _ => throw Error(key, "must be text in quotes"),
            };

    /// <summary>A name or a unit: short, and free of control characters.</summary>
    public string? Label(string key) =>
        String(key) is not { } text ? null
        : text.Trim().Length > 0 && text.Length <= MaxTextLength && text.All(Text.IsPrintable) ? text
        : throw Error(key, $"must be 1 to {MaxTextLength} printable characters");

    public T? Choice<T>(string key)
        where T : struct, Enum =>
        String(key) is not { } word
            ? null
            : Text.FromSpelling<T>(word) ?? throw Error(key, $"must be one of {string.Join(", ", Text.Words<T>())}");

    /// <summary>A list of numbers; a lone number is a list of one.</summary>
    public double[]? Numbers(string key) => Has(key) ? ToNumbers(key, _entries[key].Value) : null;

    /// <summary>A list of texts; a lone text is a list of one.</summary>
    public string[]? Strings(string key) =>
        !Has(key) ? null
        : (_entries[key].Value as List<object> ?? [_entries[key].Value]) is var items && items.TrueForAll(item => item is string)
            ? [.. items.Cast<string>()]
        : throw Error(key, "must be a list of texts in quotes");

    public double[][]? Pairs(string key) =>
        !Has(key) ? null
        : _entries[key].Value is List<object> items && items.TrueForAll(item => item is List<object> { Count: 2 })
            ? [.. items.Select(item => ToNumbers(key, item))]
        : throw Error(key, "must be a list of pairs, such as [[100, 0.2], [2800, 2.4]]");

    /// <summary>A table that may be absent, and is then empty.</summary>
    public KeyTable Table(string key) =>
        !Has(key)
            ? new KeyTable(file, $"[{key}] ", 0)
            : _entries[key].Value as KeyTable ?? throw Error(key, $"must be a table: write [{key}]");

    public KeyTable[] OptionalTables(string key, int most) =>
        !Has(key) || _entries[key].Value is List<object> { Count: 0 } ? [] : Tables(key, most);

    public KeyTable[] Tables(string key, int most) =>
        _entries.GetValueOrDefault(key).Value is not List<object> { Count: > 0 } items
        || !items.TrueForAll(item => item is KeyTable)
            ? throw Error(key, $"must be one or more [[{key}]] tables")
        : items.Count > most ? throw Error(key, $"has {items.Count} tables; the limit is {most}")
        : [.. items.Cast<KeyTable>()];

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] Names(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(part => part.Key)
                .Prepend(key.Key)
                .Select(part => (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? ""),
        ];

    private double[] ToNumbers(string key, object value) =>
        [.. (value as List<object> ?? [value]).Select(item => ToNumber(key, item))];

    private double ToNumber(string key, object value) =>
        value switch
        {
            double number when !float.IsFinite((float)number) => throw Error(key, "must be a finite number that fits float32"),
            double number when number != 0 && (float)number == 0 => throw Error(key, "is too small for float32"),
            double number => number,
            _ => throw Error(key, "must be a number, without quotes"),
        };

    private void AddAll(IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] names = Names(pair.Key!);
            KeyTable owner = Descend(names[..^1], LineOf(pair.Key!), append: false);
            if (!owner._entries.TryAdd(names[^1], (Convert(names[^1], pair.Value!), LineOf(pair.Key!))))
            {
                throw owner.Error(names[^1], "is given twice");
            }
        }
    }

    private object Convert(string key, ValueSyntax syntax)
    {
        if (syntax is InlineTableSyntax inline)
        {
            var table = new KeyTable(file, $"[{key}] ", LineOf(syntax));
            table.AddAll(inline.Items.Select(item => item.KeyValue!));
            return table;
        }

        return syntax switch
        {
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax real => real.Value,
            StringValueSyntax text => text.Value ?? "",
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(item => Convert(key, item.Value!)).ToList(),
            _ => syntax,
        };
    }

    private KeyTable Descend(string[] names, int at, bool append)
    {
        KeyTable table = this;
        for (int depth = 0; depth < names.Length; depth++)
        {
            string name = names[depth];
            bool newItem = append && depth == names.Length - 1;
            table._entries.TryAdd(name, (newItem ? new List<object>() : new KeyTable(file, $"[{name}] ", at), at));
            object value = table._entries[name].Value;
            if (newItem && value is List<object> items)
            {
                items.Add(new KeyTable(file, $"[[{name}]] ", at));
            }

            table =
                (value is List<object> list ? list.LastOrDefault() : value) as KeyTable
                ?? throw table.Error(name, "is not a table");
        }

        return table;
    }
}
