using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Rfw.Fitting;

/// <summary>The Hessians, over the inputs' whole ranges, of polynomials that fit a log about as well as the best one.</summary>
internal static class CautiousCurvature
{
    private const int Draws = 16;

    // The largest of the draws is about two standard errors out, so each is stretched to reach about four.
    private const double Stretch = 2;

    /// <param name="fit">The fit.</param>
    /// <param name="widening">By how much correlated residuals widen the standard errors.</param>
    public static Matrix<double>[] Hessians(PolynomialFit fit, double widening)
    {
        var random = new Random(1);
        Regression wider = fit.Wider;
        Term[] terms = [.. wider.Terms.Select(term => fit.Basis.Terms[term])];
        Vector<double> best = Vector<double>.Build.DenseOfEnumerable(wider.Terms.Select(wider.Coefficient));
        var parts = wider.Covariance().Evd(Symmetricity.Symmetric);
        double fewRows = StudentT.InvCDF(0, 1, wider.Freedom, 0.999) / Normal.InvCDF(0, 1, 0.999);
        Vector<double> deviations = parts.D.Diagonal().PointwiseAbs().PointwiseSqrt() * (Stretch * fewRows * widening);
        Matrix<double> rivals = Matrix<double>.Build.DenseOfColumnVectors(
            Enumerable
                .Range(0, Draws)
                .Select(_ => parts.EigenVectors * deviations.Map(deviation => Normal.Sample(random, 0, deviation)))
                .SelectMany(error => new[] { best + error, best - error })
        );
        return [.. fit.Basis.Places(random).SelectMany(place => At(fit.Basis.Axes, terms, rivals, place))];
    }

    private static IEnumerable<Matrix<double>> At(Axis[] axes, Term[] terms, Matrix<double> rivals, double[] place)
    {
        int size = axes.Length;
        double Scale(int j) => axes[j].Input.Range / axes[j].HalfWidth;

        // Each column is one term's Hessian, laid flat.
        Matrix<double> hessians = Matrix<double>.Build.Dense(size * size, terms.Length, (entry, term) =>
            terms[term].SecondDerivative(place, entry / size, entry % size) * Scale(entry / size) * Scale(entry % size)
        );
        return (hessians * rivals).ToColumnArrays().Select(flat => Matrix<double>.Build.Dense(size, size, flat));
    }
}
