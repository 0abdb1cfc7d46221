using Rfw.Formulas;

namespace Rfw.Fitting;

/// <summary>What is said of any fit, settled or in motion.</summary>
internal static class FitWords
{
    // In deviations. Gaussian noise gets this far once in 500 million rows.
    private const double Outlier = 6;

    public static string Amount(this DraftSensor sensor, double value) =>
        Text.Number(value, 3) + (sensor.Unit is { } unit ? " " + unit : "");

    public static IEnumerable<string> Remarks(DraftSensor sensor, PolynomialFit fit, Residuals residuals, double spread)
    {
        yield return $"{Text.Count(residuals.Count)} readings, which typically lie {sensor.Amount(spread)} from their mean. The formula typically misses them by {sensor.Amount(residuals.Deviation)}, and at worst by {sensor.Amount(residuals.Worst.Size)}.";
        if (fit.Degree <= 1 && fit.SeesEveryBend)
        {
            yield return "No bend shows; the curvature is what the noise could hide. If you know that there is none, 0 is faster.";
        }
    }

    public static IEnumerable<string> Warnings(PolynomialFit fit, Residuals residuals)
    {
        if (!fit.SeesEveryBend)
        {
            yield return "No curvature is proposed, since the log cannot show every bend. Move each input to three or more values, independently of the others.";
        }

        if (fit.CutDeviation is { } deviation)
        {
            yield return $"Cut to {Text.Count(FormulaParser.MaxLength)} characters, the formula below typically misses by {Text.Number(deviation, 3)}; every other figure is the whole one's. Shorter input names make room.";
        }

        if (residuals.Worst.Size > Outlier * residuals.Deviation)
        {
            yield return $"Line {residuals.Worst.Line} is {Text.Number(residuals.Worst.Size, 3)} off the formula, which widens the proposals. If the logger erred, delete the row.";
        }

        if (fit.Degree >= Term.HighestDegree - 1)
        {
            yield return $"The formula needs degree {fit.Degree}, which suggests a sharp corner, a jump or a sensor at the end of its range. No curvature covers those; narrow the ranges to leave it out.";
        }
    }
}
