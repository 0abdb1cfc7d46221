using MathNet.Numerics.LinearAlgebra;
using Rfw.Formulas;

namespace Tests;

public class SmoothnessTests
{
    private static readonly Interval[] Ranges = [new(-1, 2), new(0.5, 1.5)];

    [Theory]
    [InlineData("7", 0)]
    [InlineData("(x + 3*y)/7 - 2*(x - y)", 0)]
    [InlineData("abs(y) + max(x, 5)", 0)]
    [InlineData("x^2 + y^2", 9)]
    [InlineData("x*y", 1.5)]
    [InlineData("1/y", 8)]
    [InlineData("sin(x)", 4.5)]
    [InlineData("(x + 1)^2.5", 29.228)]
    [InlineData("1/(x^2 - 2*x + 2)", 9)]
    public void CurvatureIsJustAboveTheTrueOne(string text, double curvature) =>
        Assert.InRange(Of(text).Curvature, curvature, 1.06 * curvature);

    [Theory]
    [InlineData("x + y", 0, 0)]
    [InlineData("x + 1/y", 0, 8)]
    [InlineData("x^2 - y^2", 9, 1)]
    [InlineData("x*y", 1.5, 1.5)]
    [InlineData("10*x^2 + x*y", 91.5, 1.5)]
    public void EachInputsCurvatureIsJustAboveWhatItNeeds(string text, double x, double y) =>
        Assert.All(Of(text).CurvatureByInput().Zip([x, y]), pair =>
            Assert.InRange(pair.First, 0.99999 * pair.Second, 1.06 * pair.Second)
        );

    [Theory]
    [InlineData("abs(x - 1)", "kink near x = 1; write abs(x) <= c as")]
    [InlineData("max(x, y)", "as two limits")]
    [InlineData("min(x, 0.25)", "kink near x = 0.25;")]
    [InlineData("y/x", "unbounded, near x = 0;")]
    [InlineData("tan(x)", "near x = 1.571;")]
    [InlineData("sqrt(x + 1)", "near x = -1;")]
    [InlineData("(x + 1)^1.5", "near x = -1;")]
    [InlineData("log(x)", "is undefined")]
    [InlineData("sqrt((x - 1)^2 + (y - 1)^2)", "near x = 1, y = 1;")]
    public void WhatIsNotSmoothIsRefused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => Of(text)).Message);

    [Fact]
    public void TheBoundsHoldAtRandomPositions()
    {
        var random = new Random(1);
        int curved = 0;
        FormulaTests.Formulas.Holds(100, text =>
        {
            Smoothness bounds = null;
            if (Record.Exception(() => bounds = Of(text)) is FormatException)
            {
                return;
            }

            var formula = new Formula(text, ["x", "y"]);
            double[] Anywhere() => [.. Ranges.Select(range => (double)(float)(range.Low + (random.NextDouble() * range.Width)))];
            double[] list = bounds.CurvatureByInput();
            curved += bounds.Curvature > 0 ? 1 : 0;
            for (int trial = 0; trial < 200; trial++)
            {
                Vector<double> from = CreateVector.Dense(Anywhere()),
                    move = (CreateVector.Dense(Anywhere()) - from) * (trial % 2 == 0 ? 1 : 0.01);
                double value = formula.At(from.AsArray()),
                    tangent = value + (CreateVector.Dense(formula.GradientAt(from.AsArray())) * move),
                    off = Math.Abs(formula.At((from + move).AsArray()) - tangent);
                double[] squares = [.. Ranges.Select((range, j) => Math.Pow(move[j] / range.Width, 2))];
                Assert.InRange(off, 0, (bounds.Curvature * squares.Sum()) + 1e-12);
                Assert.InRange(off, 0, (list[0] * squares[0]) + (list[1] * squares[1]) + 1e-12);
                Assert.InRange(Math.Abs(formula.At(from.AsArray(), single: true) - value), 0, bounds.Error);
            }
        });
        Assert.InRange(curved, 20, 100);
    }

    private static Smoothness Of(string text) => new(new Formula(text, ["x", "y"]), Ranges, ["x", "y"]);
}
