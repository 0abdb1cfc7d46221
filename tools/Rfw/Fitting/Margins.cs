using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Fitting;

/// <summary>From what a fit found to what is safe to declare.</summary>
internal static class Margins
{
    /// <summary>On each proposal, for what the log happened not to show.</summary>
    public const double Allowance = 1.25;

    /// <summary>A formula is withheld if it may be wrong by this share of the span of its values.</summary>
    public const double MostDoubt = 0.25;

    /// <summary>With the allowance, and rounded up to two digits.</summary>
    public static double Above(double value)
    {
        value = Math.Max(Allowance * value, Scalar.Tiny);
        double unit = Text.SecondDigit(value);
        return Math.Ceiling(value / unit) * unit;
    }

    /// <summary>The noise before rounding.</summary>
    /// <param name="sensor">Has a least noise.</param>
    /// <param name="variance">Of the readings about the fit.</param>
    /// <param name="freedom">Of that variance.</param>
    /// <param name="residuals">Give the loudest stretch.</param>
    /// <param name="step">The sensor's resolution, or 0.</param>
    public static double Noise(DraftSensor sensor, double variance, int freedom, Residuals residuals, double step)
    {
        double upperBound = Math.Sqrt(variance * freedom / ChiSquared.InvCDF(freedom, 0.001)),
            scatter = Math.Max(upperBound, Math.Max(residuals.Deviation, residuals.Loudest));

        // Sheppard's correction. Steps can hide noise of up to a third of their size.
        return Above(Math.Max(Math.Sqrt(Math.Max((scatter * scatter) - (step * step / 12), step * step / 9)), sensor.LeastNoise));
    }

    /// <summary>Never below the formula's own, as `rfw check` finds it. Null if the log cannot show every bend.</summary>
    /// <param name="fit">The polynomial.</param>
    /// <param name="inflation">How many rows are worth one independent row.</param>
    public static ProposedCurvature? Curvature(PolynomialFit fit, double inflation)
    {
        if (!fit.SeesEveryBend)
        {
            return null;
        }

        InputSettings[] ranges =
        [
            .. from input in fit.Basis.Axes.Select(axis => axis.Input)
            select new InputSettings(input.Name, (float)input.Min, (float)input.Max, (float)input.Min, 0),
        ];
        var formula = new FormulaCurvature(fit.ToFormula(), ranges);
        Matrix<double>[] rivals = CautiousCurvature.Hessians(fit, Math.Sqrt(inflation));
        double Needed(double[] list) => rivals.Max(hessian => CurvatureList.Needed(hessian, list));
        double single = Above(Math.Max(Needed([.. ranges.Select(_ => 1.0)]), formula.Bend.Curvature));
        if (!(single <= Scalar.Huge))
        {
            return null;
        }

        // No entry is 0, since the rivals bend along every input by what the noise could hide.
        double[] shape = CurvatureList.RowSums(rivals),
            list = [.. CurvatureList.Times(shape, Math.Max(Needed(shape), formula.Needed(shape).Bend.Curvature)).Select(Above)];
        return new(single, CurvatureKey.IsWorthListing(list, single, ranges) ? list : null);
    }
}
