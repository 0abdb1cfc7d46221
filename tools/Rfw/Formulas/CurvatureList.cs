using MathNet.Numerics.LinearAlgebra;

namespace Rfw.Formulas;

/// <summary>
/// A curvature cⱼ for each input. It covers a Hessian H if |Δ·HΔ|/2 ≤ Σ cⱼ·Δⱼ² for every move Δ. Half the absolute row sums
/// always do, and can then be scaled down together.
/// </summary>
internal static class CurvatureList
{
    // A safe move along an input is as long as 1/√cⱼ. A list is worth its length if it cuts the mean √cⱼ to this share.
    private const double WorthwhileShare = 0.75;

    /// <summary>For each row, half its largest absolute sum among the Hessians.</summary>
    public static double[] RowSums(IEnumerable<Matrix<double>> hessians) =>
        (hessians.Select(hessian => hessian.RowAbsoluteSums()).Aggregate((a, b) => a.PointwiseMaximum(b)) / 2).ToArray();

    /// <summary>The factor by which a list must be multiplied to just cover a Hessian, whose rows are 0 where the list is.</summary>
    public static double Needed(Matrix<double> hessian, double[] list) =>
        hessian
            .MapIndexed((j, k, entry) => entry == 0 ? 0 : entry / (Math.Sqrt(list[j]) * Math.Sqrt(list[k])))
            .Evd(Symmetricity.Symmetric)
            .D.Diagonal()
            .AbsoluteMaximum() / 2;

    public static double[] Times(double[] list, double factor) => [.. list.Select(entry => entry * factor)];

    /// <summary>A list that is enough, or the one number that is enough on each input that bends, whichever allows longer moves.</summary>
    public static double[] Better(double[] list, double single)
    {
        double[] even = [.. list.Select(entry => entry == 0 ? 0 : single)];
        return list.Sum(Math.Sqrt) < even.Sum(Math.Sqrt) ? list : even;
    }

    /// <summary>Whether a list allows much longer moves than another, along the inputs that the other restricts.</summary>
    public static bool IsMuchLess(double[] list, double[] other) =>
        list.Zip(other).Where(pair => pair.Second > 0).Select(pair => Math.Sqrt(pair.First / pair.Second)).DefaultIfEmpty(1).Average()
        <= WorthwhileShare;
}
