using System.Globalization;
using Rfw;

namespace Tests;

public class TextTests
{
    [Theory]
    [InlineData(100, 2, "100")]
    [InlineData(99.7, 2, "100")]
    [InlineData(-1234, 2, "-1200")]
    [InlineData(123456, 3, "123000")]
    [InlineData(999999, 3, "1e6")]
    [InlineData(1.5e7, 6, "1.5e7")]
    [InlineData(0.00025, 2, "0.00025")]
    [InlineData(2e-5, 6, "2e-5")]
    [InlineData(0, 2, "0")]
    public void ANumberHasAnExponentOnlyWhenItIsLongWithout(double value, int digits, string text) =>
        Assert.Equal(text, Text.Number(value, digits));

    [Fact]
    public void EveryNumberReadsBackToItsDigitsAndNoExponentIsPadded()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            (double value, int digits) = (Math.Pow(10, (40 * random.NextDouble()) - 20), random.Next(1, 10));
            string text = Text.Number(value, digits);
            Assert.Equal(1, double.Parse(text, CultureInfo.InvariantCulture) / value, 5 * Math.Pow(10, -digits));
            Assert.DoesNotMatch("e-?0|e[1-5]$", text);
        }
    }
}
