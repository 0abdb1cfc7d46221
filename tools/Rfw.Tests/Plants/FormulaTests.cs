using CsCheck;
using Rfw.Formulas;

namespace Tests;

public class FormulaTests
{
    internal static Gen<string> Formulas { get; } =
        Gen.Recursive<string>(
            (depth, inner) =>
            {
                Gen<string> leaf = AnyOf("x", "y", "x", "y", "2", "0.5", "1.25e0");
                return depth >= 4
                    ? leaf
                    : Gen.OneOf(
                        leaf,
                        Gen.Select(inner, AnyOf("+", "-", "*", "* -"), inner, (a, symbol, b) => $"({a}) {symbol} ({b})"),
                        Gen.Select(inner, inner, (a, b) => $"({a})/(2 + sin({b}))"),
                        Gen.Select(
                            AnyOf(
                                "sqrt(1 + (@)^2)",
                                "log(2 + cos(@))",
                                "exp(sin(@))",
                                "(1 + (@)^2)^-0.7",
                                "(2 + sin(@))^y",
                                "tan(sin(@))",
                                "tanh(@)",
                                "log10(2 + cos(@))",
                                "abs(@ - 0.123)",
                                "min(@, x*y + 0.01)",
                                "max(0.321, @)",
                                "(@)^3"
                            ),
                            inner,
                            (shape, a) => shape.Replace("@", a)
                        )
                    );
            }
        );

    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("2^-y^2", 0.0625)]
    [InlineData("x - y - 1", 0)]
    [InlineData("x / y / 2", 0.75)]
    [InlineData("x + y*-x", -3)]
    [InlineData("(0 - x)^3", -27)]
    [InlineData(" .5e1 +\n sqrt (x*3) ", 8)]
    [InlineData("log(exp(x)) + sin(0) + cos(0)", 4)]
    [InlineData("-x**2**1 * 2", -18)]
    [InlineData("2×x² − y³ ÷ 4 – x·y⁻¹", 14.5)]
    [InlineData("-(x - 1)¹⁰ + √(x + 1)*√4 + 1e−1", -1019.9)]
    [InlineData("cos(pi) + tan(π/4) + ln(exp(y)) + log10(1000) + tanh(0)", 5)]
    [InlineData("abs(y - x) + min(x, y, 7) + max(x, 10*y) + pow(y, x)", 31)]
    [InlineData("k = 2; s = x + k; k*s^2", 50)]
    public void PrecedenceIsTheUsual(string text, double value) =>
        Assert.Equal(value, new Formula(text, ["x", "y"]).At([3, 2]), 1e-12);

    [Theory]
    [InlineData("")]
    [InlineData("2x")]
    [InlineData("x y")]
    [InlineData("(x")]
    [InlineData("1.2.3")]
    [InlineData("sqrt x")]
    [InlineData("atan(x)")]
    [InlineData("x***2")]
    [InlineData("min(x)")]
    [InlineData("abs(x, y)")]
    [InlineData("pow(x, y, 2)")]
    [InlineData("x(y)")]
    [InlineData("x⁻")]
    [InlineData("a = b; b = 1; a")]
    [InlineData("x = 1; x")]
    [InlineData("1e99*x")]
    [InlineData("x + 1/0")]
    public void NonsenseIsRefused(string text) => Assert.Throws<FormatException>(() => new Formula(text, ["x", "y"]));

    [Fact]
    public void TheLongestChainsNeedNoDeepStack()
    {
        Assert.Equal(2000, new Formula(string.Join('+', Enumerable.Repeat("x", 2000)), ["x"]).GradientAt([1])[0]);
        Assert.Equal(1, new Formula(string.Join('^', Enumerable.Repeat("x", 2000)), ["x"]).GradientAt([1])[0]);
    }

    [Fact]
    public void AVariableKeepsANameThatIsBuiltIn() =>
        Assert.Equal(2 + (3 * 5) + 5, new Formula("time + pi*max + max(max, 1)", ["time", "pi", "max"]).At([2, 3, 5], time: 99));

    [Theory]
    [InlineData("sqrt(max(x, 0))")]
    [InlineData("max(0, x)^0.5")]
    [InlineData("max(sqrt(x + 1), 2)")]
    public void TheSideNotTakenDoesNotSpoilTheSlope(string text) => Assert.Equal([0], new Formula(text, ["x"]).GradientAt([-1]));

    [Fact]
    public void GradientsAgreeWithCentralDifferences() => Formulas.Holds(400, text =>
        {
            var formula = new Formula(text, ["x", "y"]);
            double[] gradient = formula.GradientAt([0.7, -0.4]);
            Assert.Equal(
                (formula.At([0.700001, -0.4]) - formula.At([0.699999, -0.4])) / 2e-6,
                gradient[0],
                1e-4 * (1 + Math.Abs(gradient[0]))
            );
            Assert.Equal(
                (formula.At([0.7, -0.399999]) - formula.At([0.7, -0.400001])) / 2e-6,
                gradient[1],
                1e-4 * (1 + Math.Abs(gradient[1]))
            );
        });

    private static Gen<string> AnyOf(params string[] choices) => Gen.Int[0, choices.Length - 1].Select(at => choices[at]);
}
