using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Providers.LinearAlgebra;
using Rfw.Campaigns;

namespace Rfw.Peers;

/// <summary>A value seen at a position in the unit cube, with its noise's standard deviation.</summary>
internal sealed record Observation(double[] Position, double Value, double Noise);

/// <summary>A squared-exponential (RBF) kernel, with a length for each input.</summary>
internal sealed record Kernel(double Deviation, double[] Lengths)
{
    private const double ShortestLength = 0.02;
    private const double LongestLength = 20;

    /// <summary>The kernel under which the observations are most likely, with a prior mean of 0.</summary>
    public static Kernel Fit(IReadOnlyList<Observation> seen)
    {
        double size = Math.Max(1e-30, seen.Max(one => Math.Max(Math.Abs(one.Value), one.Noise)));
        Vector<double> values = Vector<double>.Build.Dense([.. seen.Select(one => one.Value)]);
        (Kernel? Kernel, double Surprise) best = (null, double.PositiveInfinity);
        double Surprise(Vector<double> logs)
        {
            var kernel = new Kernel(
                size * Math.Clamp(Math.Exp(logs[0]), 0.01, 100),
                [.. logs.Skip(1).Select(log => Math.Clamp(Math.Exp(log), ShortestLength, LongestLength))]
            );
            var factor = Matrix<double>
                .Build.Dense(seen.Count, seen.Count, (a, b) =>
                    kernel.Between(seen[a].Position, seen[b].Position) + (a == b ? kernel.NoiseVariance(seen[a].Noise) : 0)
                )
                .Cholesky();
            double surprise = (values * factor.Solve(values)) + factor.DeterminantLn;
            best = surprise < best.Surprise ? (kernel, surprise) : best;
            return surprise;
        }

        int unknowns = seen[0].Position.Length + 1;
        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Surprise),
                Vector<double>.Build.Dense(unknowns, k => k == 0 ? 0 : -1),
                Vector<double>.Build.Dense(unknowns, 1),
                1e-4,
                50 * unknowns
            );
        }
        catch (MaximumIterationsException)
        {
            // The likelihood is flat along a ridge, so the best kernel met will do.
        }

        return best.Kernel!;
    }

    public double Between(double[] a, double[] b)
    {
        double squares = 0;
        for (int j = 0; j < Lengths.Length; j++)
        {
            double apart = (a[j] - b[j]) / Lengths[j];
            squares += apart * apart;
        }

        return Deviation * Deviation * Math.Exp(-squares / 2);
    }

    /// <summary>Never so small that repeated positions make the covariance singular.</summary>
    public double NoiseVariance(double noise) => (noise * noise) + (1e-12 * Deviation * Deviation);
}

/// <summary>A Gaussian process's posterior at a fixed list of points, updated an observation at a time.</summary>
internal sealed class GaussianProcess(Kernel kernel, double[][] points)
{
    // The posterior covariance is the kernel less the sum of these vectors' outer products.
    private readonly List<double[]> _explained = [];

    public Kernel Kernel => kernel;

    public double[] Mean { get; } = new double[points.Length];

    public double[] Variance { get; } = [.. Enumerable.Repeat(kernel.Deviation * kernel.Deviation, points.Length)];

    public double Deviation(int point) => Math.Sqrt(Math.Max(0, Variance[point]));

    public double Covariance(int a, int b)
    {
        double covariance = kernel.Between(points[a], points[b]);
        foreach (double[] explained in _explained)
        {
            covariance -= explained[a] * explained[b];
        }

        return covariance;
    }

    public void Observe(int point, double value, double noise)
    {
        double spread = Math.Sqrt(Math.Max(0, Variance[point]) + kernel.NoiseVariance(noise)),
            surprise = (value - Mean[point]) / spread;
        double[] gains = Array.ConvertAll(points, other => kernel.Between(other, points[point]));
        foreach (double[] explained in _explained)
        {
            LinearAlgebraControl.Provider.AddVectorToScaledVector(gains, -explained[point], explained, gains);
        }

        for (int k = 0; k < gains.Length; k++)
        {
            gains[k] /= spread;
            Mean[k] += gains[k] * surprise;
            Variance[k] -= gains[k] * gains[k];
        }

        _explained.Add(gains);
    }
}
