using System.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Rfw.Calibration;

/// <summary>Sets one key in a TOML text and leaves every other character as it is. The syntax tree says where.</summary>
internal sealed class TomlEditor
{
    private readonly string _text;
    private readonly string _newLine;
    private readonly DocumentSyntax _document;

    /// <param name="text">Valid TOML, whose keys are ASCII.</param>
    public TomlEditor(string text)
    {
        _text = text;
        _newLine =
            text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n"
            : text.Contains('\r') ? "\r"
            : "\n";

        // Only positions are wanted, so the parser gets a text of the same length with nothing in it that it could miscount.
        char Plain(char c, int at) =>
            c > '~' ? 'x'
            : c == '\r' && (at + 1 == text.Length || text[at + 1] != '\n') ? '\n'
            : c;
        _document = SyntaxParser.Parse(
            string.Concat(Text.OtherSpaces.Aggregate(text, Blank).Select(Plain)),
            new TomlSerializerOptions { MaxDepth = 16 },
            "",
            validate: false
        );
    }

    /// <summary>The text with a key set, in a table or in one of a list of tables, however the file spells those.</summary>
    /// <param name="table">A table at the top level. One that is missing is added.</param>
    /// <param name="index">Which of the tables of that name; 0 if it is no list.</param>
    /// <param name="key">A new key goes after the table's last.</param>
    /// <param name="value">As TOML.</param>
    public string Set(string table, int index, string key, string value)
    {
        if (_document.Tables.Where(t => Names(t.Name!).SequenceEqual([table])).ElementAtOrDefault(index) is { } section)
        {
            return Find(section.Items, key) is { } pair
                ? Replace(pair.Value!, value)
                : AddLineAfter(
                    (SyntaxNode?)section.Items.LastOrDefault()?.Value ?? section.Name!,
                    section.Items.LastOrDefault()?.Key,
                    $"{key} = {value}"
                );
        }

        if (Find(_document.KeyValues, table)?.Value is { } written)
        {
            var inline = (InlineTableSyntax)(written is ArraySyntax list ? list.Items.ElementAt(index).Value! : written);
            KeyValueSyntax[] pairs = [.. inline.Items.Select(item => item.KeyValue!)];
            return Find(pairs, key) is { } pair ? Replace(pair.Value!, value)
                : pairs.Length == 0 ? _text.Insert(inline.OpenBrace!.Span.Offset + 1, $" {key} = {value} ")
                : _text.Insert(Extent(pairs[^1].Value!).End, $", {key} = {value}");
        }

        if (_document.KeyValues.LastOrDefault(pair => Names(pair.Key!)[0] == table) is { } dotted)
        {
            return Find(_document.KeyValues, table, key) is { } pair
                ? Replace(pair.Value!, value)
                : AddLineAfter(dotted.Value!, dotted.Key, $"{table}.{key} = {value}");
        }

        string ending = _text.EndsWith('\n') || _text.EndsWith('\r') ? "" : _newLine;
        return $"{_text}{ending}{_newLine}[{table}]{_newLine}{key} = {value}{_newLine}";
    }

    // A text may also be UTF-8 that is read a byte to a character.
    private static string Blank(string text, char space)
    {
        string bytes = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes([space]));
        return text.Replace(bytes, new string(' ', bytes.Length), StringComparison.Ordinal).Replace(space, ' ');
    }

    private static string[] Names(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(part => part.Key)
                .Prepend(key.Key)
                .Select(part => (part as StringValueSyntax)?.Value ?? ((BareKeySyntax)part!).Key!.Text!),
        ];

    private static KeyValueSyntax? Find(IEnumerable<KeyValueSyntax> pairs, params string[] names) =>
        pairs.FirstOrDefault(pair => Names(pair.Key!).SequenceEqual(names));

    // From a node's first token to its last, without the spaces and comments around it.
    private static (int Start, int End) Extent(SyntaxNode node)
    {
        SyntaxToken[] tokens = [.. node.Tokens(includeCommentsAndWhitespaces: false).OfType<SyntaxToken>()];
        return (tokens[0].Span.Offset, tokens[^1].Span.Offset + tokens[^1].Span.Length);
    }

    private string Replace(ValueSyntax old, string value)
    {
        (int start, int end) = Extent(old);
        string[] lines = _text[start..end].Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        if (old is ArraySyntax && lines.Length > 1 && value.StartsWith("[[", StringComparison.Ordinal))
        {
            // A list of numbers that had a line for each pair keeps that shape, with its comments above the new pairs.
            string indent = Indent(lines[1]) is { Length: > 0 } own ? own : "  ";
            IEnumerable<string> comments = lines.Where(line => line.Contains('#')).Select(line => line[line.IndexOf('#')..]);
            IEnumerable<string> pairs = value[2..^2].Split("], [").Select(pair => $"[{pair}],");
            value =
                $"[{_newLine}{string.Concat(comments.Concat(pairs).Select(line => indent + line + _newLine))}{IndentAt(start)}]";
        }

        return _text[..start] + value + _text[end..];
    }

    private string AddLineAfter(SyntaxNode node, KeySyntax? alignedWith, string line)
    {
        int end = _text.IndexOfAny(['\r', '\n'], Extent(node).End) is >= 0 and var found ? found : _text.Length;
        return _text.Insert(end, _newLine + IndentAt(Extent(alignedWith ?? node).Start) + line);
    }

    private static string Indent(string line) => line[..^line.TrimStart(' ', '\t').Length];

    private string IndentAt(int offset) => Indent(_text[(_text.LastIndexOfAny(['\r', '\n'], offset) + 1)..offset]);
}
