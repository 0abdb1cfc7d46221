using System.Globalization;
using System.Text.RegularExpressions;
using Pidgin;
using static Pidgin.Parser;

namespace Rfw.Formulas;

/// <summary>The formula grammar: + - * / ^, brackets and five functions. ^ binds tighter than a sign and groups from the right.</summary>
internal static partial class FormulaParser
{
    public const int MaxLength = 4000;
    public const int MaxNesting = 32;

    private static readonly Operation[] Functions = [Operation.Sqrt, Operation.Exp, Operation.Log, Operation.Sin, Operation.Cos];

    public static bool IsName(string text) => NamePattern().IsMatch(text) && FunctionNamed(text) == null;

    public static int Parse(string text, IReadOnlyList<string> inputs, Expressions expressions)
    {
        if (text.Length > MaxLength)
        {
            throw new FormatException($"it has {text.Length} characters; the limit is {MaxLength}");
        }

        int depth = 0;
        if (
            text.Any(c =>
                (
                    depth +=
                        c == '(' ? 1
                        : c == ')' ? -1
                        : 0
                ) > MaxNesting
            )
        )
        {
            throw new FormatException($"brackets nest more than {MaxNesting} deep");
        }

        Result<char, int> result = SkipWhitespaces.Then(Grammar([.. inputs], expressions)).Before(Parser<char>.End).Parse(text);
        if (result.Success)
        {
            return result.Value;
        }

        ParseError<char> error = result.Error!;
        string found = error.Unexpected.HasValue ? $"'{error.Unexpected.Value}'" : "end";
        throw new FormatException($"unexpected {found} at column {error.ErrorPos.Col} of the formula");
    }

    private static Parser<char, int> Grammar(List<string> inputs, Expressions expressions)
    {
        Parser<char, int>? sum = null;
        Parser<char, int> bracketed = Rec(() => sum!).Between(Symbol("("), Symbol(")"));
        Parser<char, Unit> exponent = OneOf('e', 'E').Then(OneOf('+', '-').Optional()).Then(Digit.SkipAtLeastOnce());
        Parser<char, int> number = Parser<char>
            .Token(c => char.IsAsciiDigit(c) || c == '.')
            .SkipAtLeastOnce()
            .Then(exponent.Optional())
            .Slice((span, _) => expressions.Constant(ReadNumber(span)))
            .Before(SkipWhitespaces);
        Parser<char, int> named = Parser<char>
            .Token(c => char.IsLetter(c) || c == '_')
            .Then(Parser<char>.Token(c => char.IsLetterOrDigit(c) || c == '_').SkipMany())
            .Slice((span, _) => span.ToString())
            .Before(SkipWhitespaces)
            .Then(name =>
                FunctionNamed(name) is { } function
                    ? bracketed.Select(argument => expressions.Make(function, argument))
                    : Parser<char>.Return(expressions.Input(IndexOf(name, inputs)))
            );

        // Chains of signs and powers are read as lists, so that only brackets recurse.
        var signed = Map(
            (signs, atom) => (Negative: signs.Count(s => s == '-') % 2 == 1, Atom: atom),
            Symbol("+-").Many(),
            OneOf(number, named, bracketed)
        );
        Parser<char, int> power = signed
            .SeparatedAtLeastOnce(Symbol("^"))
            .Select(chain =>
                chain
                    .Reverse()
                    .Aggregate(
                        -1,
                        (raisedTo, item) =>
                        {
                            int value = raisedTo < 0 ? item.Atom : expressions.Make(Operation.Power, item.Atom, raisedTo);
                            return item.Negative ? expressions.Make(Operation.Negate, value) : value;
                        }
                    )
            );
        Parser<char, int> Chain(Parser<char, int> operand, string symbols, Operation first, Operation second) =>
            Map(
                (head, tail) =>
                    tail.Aggregate(
                        head,
                        (left, next) => expressions.Make(next.Symbol == symbols[0] ? first : second, left, next.Right)
                    ),
                operand,
                Map((symbol, right) => (Symbol: symbol, Right: right), Symbol(symbols), operand).Many()
            );
        return sum = Chain(Chain(power, "*/", Operation.Multiply, Operation.Divide), "+-", Operation.Add, Operation.Subtract);
    }

    private static Parser<char, char> Symbol(string choices) => OneOf(choices).Before(SkipWhitespaces);

    private static Operation? FunctionNamed(string name) =>
        Text.FromWord<Operation>(name) is { } o && Functions.Contains(o) ? o : null;

    private static double ReadNumber(ReadOnlySpan<char> text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new FormatException($"'{text}' is not a number");

    private static int IndexOf(string name, List<string> inputs) =>
        inputs.Contains(name)
            ? inputs.IndexOf(name)
            : throw new FormatException(
                $"'{name}' is not an input ({string.Join(", ", inputs)}) or a function (sqrt, exp, log, sin, cos)"
            );

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{Nd}_]*\z")]
    private static partial Regex NamePattern();
}
