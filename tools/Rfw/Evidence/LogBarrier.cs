using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;

namespace Rfw.Evidence;

internal enum BarrierKind
{
    /// <summary>0-LBM: one reading a position, taken as exact.</summary>
    Exact,

    /// <summary>s0-LBM: repeats, and a lower confidence bound on each slack.</summary>
    Stochastic,

    /// <summary>LB-SGD: the same with random directions, and a step from the limits' slopes along it.</summary>
    Sgd,
}

/// <summary>The log-barrier methods of Usmanova and others (arXiv 1912.09478 and 2207.10415), for limits that are affine.</summary>
/// <param name="Weight">The first barrier weight η, in the objective's unit.</param>
/// <param name="Period">η halves after this many steps; 0 keeps it.</param>
/// <param name="Repeats">A position gets this many readings times (noise / slack)², at the tightest limit.</param>
/// <param name="Smoothness">M, a bound on the objective's curvature.</param>
internal sealed record LogBarrier(BarrierKind Kind, double Weight, int Period, double Repeats, double Smoothness) : IBaseline
{
    private static readonly double[] WeightShares = [0.02, 0.2];
    private static readonly int[] Periods = [4, 16, 64, 256];
    private static readonly double[] RepeatFactors = [30, 300, 3000];

    /// <summary>One L for all limits, which then have the objective's M too. By default each has its true L, and M = 0.</summary>
    public double? Lipschitz { get; init; }

    public static IEnumerable<IBaseline> Grid(BarrierKind kind, TrueProblem problem)
    {
        double smoothness = problem.Bounds().Curvature;
        return from weight in WeightShares
               from period in Periods
               from repeats in kind == BarrierKind.Exact ? [0.0] : RepeatFactors
               select new LogBarrier(kind, weight * problem.Distance, period, repeats, smoothness);
    }

    public void Run(Bench bench)
    {
        TrueProblem problem = bench.Problem;
        Vector<double> iterate = bench.Move(MoveKind.Startup, problem.Start);
        double[] lipschitz =
        [
            .. problem.Limits.Concat(problem.Ranges).Select(limit => Math.Max(1e-12, Lipschitz ?? limit.Normal.L2Norm())),
        ];

        // Each binding limit costs the objective about η, so this is small enough for 0.1%, and less would only add risk.
        double leastWeight = 0.0005 * problem.Distance / problem.Inputs;
        long count = 1;
        for (int t = 0; !bench.Done; t++)
        {
            (Vector<double> measured, double[] trusted) = MeasureSlacks(bench, ref count);
            double[] slacks =
            [
                .. trusted,
                .. problem.Ranges.Select(range => Math.Max(1e-9 * problem.Probe, range.Bound - (range.Normal * iterate))),
            ];
            double reach = slacks.Zip(lipschitz, (slack, l) => slack / (2 * l)).Min(),
                weight = Period == 0 ? Weight : Math.Max(leastWeight, Weight / Math.Pow(2, t / Period));
            Vector<double>[] normals =
            [
                .. MeasureNormals(bench, iterate, measured, reach, count).EnumerateRows(),
                .. problem.Ranges.Select(range => range.Normal),
            ];
            Vector<double> gradient = normals
                .Zip(slacks, (normal, slack) => normal * (weight / slack))
                .Aggregate(bench.Gradient(iterate), (sum, term) => sum + term);
            double size = gradient.L2Norm();
            if (!(size > 0 && double.IsFinite(size)))
            {
                return;
            }

            // LB-SGD replaces each L by an upper bound on the limit's slope along the step.
            double Error(int i) =>
                i < trusted.Length
                    ? problem.Limits[i].Noise * Confidence(problem) * Math.Sqrt(2.0 * problem.Inputs / count) / reach
                    : 0;
            double[] slopes =
                Kind != BarrierKind.Sgd
                    ? lipschitz
                    :
                    [
                        .. normals.Select(
                            (normal, i) => Math.Clamp((Math.Abs(normal * gradient) / size) + Error(i), 1e-12, lipschitz[i])
                        ),
                    ];
            double curvature =
                Smoothness
                + slacks
                    .Zip(
                        slopes,
                        (slack, l) =>
                            weight * (((Lipschitz == null ? 0 : 2 * Smoothness) / slack) + (4 * l * l / (slack * slack)))
                    )
                    .Sum();
            iterate = bench.Move(
                MoveKind.Step,
                iterate - (gradient * Math.Min(slacks.Zip(slopes, (slack, l) => slack / (2 * l)).Min() / size, 1 / curvature))
            );
        }
    }

    public override string ToString() =>
        $"η from {Text.Number(Weight, 2)}, halved every {Period} steps"
        + (Kind == BarrierKind.Exact ? "" : $", repeats {Repeats}");

    private static double Confidence(TrueProblem problem) => Math.Sqrt(Math.Log(1 / (double)problem.Plant.Settings.Risk));

    // Reads until there are enough repeats for the slacks seen. A slack that still looks gone is taken as a sliver.
    private (Vector<double> Measured, double[] Trusted) MeasureSlacks(Bench bench, ref long count)
    {
        Halfspace[] limits = bench.Problem.Limits;
        Vector<double> mean = bench.Read(count);
        long Needed() =>
            (long)
                Math.Clamp(
                    limits.Select((limit, i) => Repeats * Math.Pow(limit.Noise / Math.Max(mean[i], limit.Noise * 1e-5), 2)).Max(),
                    1,
                    1e13
                );
        for (int doubling = 0; doubling < 12 && 2 * count <= Needed(); doubling++, count *= 2)
        {
            mean = (mean + bench.Read(count)) / 2;
        }

        double spread = Kind == BarrierKind.Exact ? 0 : Confidence(bench.Problem) / Math.Sqrt(count);
        count = Math.Min(count, Needed());
        return (
            mean,
            [
                .. limits.Select(
                    (limit, i) =>
                        Math.Max(
                            mean[i] - (limit.Noise * spread),
                            limit.Noise * Math.Max(1e-3 * spread, Kind == BarrierKind.Exact ? 0.1 : 0)
                        )
                ),
            ]
        );
    }

    // Forward differences along the inputs, or along d random directions; a row for each limit. The random ones are
    // orthogonal, which only helps LB-SGD.
    private Matrix<double> MeasureNormals(Bench bench, Vector<double> iterate, Vector<double> here, double reach, long count)
    {
        Matrix<double> normals = Matrix<double>.Build.Dense(here.Count, iterate.Count);
        Matrix<double> directions =
            Kind == BarrierKind.Sgd
                ? Matrix<double>.Build.Random(iterate.Count, iterate.Count, new Normal(bench.Random)).GramSchmidt().Q
                : Matrix<double>.Build.DenseIdentity(iterate.Count);
        foreach (Vector<double> direction in directions.EnumerateColumns())
        {
            bench.Move(MoveKind.Probe, iterate + (direction * reach));
            normals += ((here - bench.Read(count)) / reach).OuterProduct(direction);
        }

        return normals;
    }
}
