using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Peers;

internal enum BarrierKind
{
    /// <summary>0-LBM: one reading a position, taken as exact.</summary>
    Exact,

    /// <summary>s0-LBM: repeats, and a lower confidence bound on each slack.</summary>
    Stochastic,

    /// <summary>LB-SGD: the same with random directions, and a step from the limits' slopes along it.</summary>
    Sgd,
}

/// <summary>The log-barrier methods of Usmanova and others (arXiv 1912.09478 and 2207.10415).</summary>
/// <param name="Weight">The first barrier weight η, in the objective's unit.</param>
/// <param name="Period">η halves after this many steps; 0 keeps it.</param>
/// <param name="Repeats">A position gets this many readings times (noise / slack)², at the tightest limit. A measured cost counts as a slack of η.</param>
/// <param name="Smoothness">M, a bound on the objective's curvature.</param>
internal sealed record LogBarrier(BarrierKind Kind, double Weight, int Period, double Repeats, double Smoothness) : IBaseline
{
    private static readonly double[] WeightShares = [0.02, 0.2];
    private static readonly int[] Periods = [4, 16, 64, 256];
    private static readonly double[] RepeatFactors = [30, 300, 3000];

    /// <summary>One L for all limits, which then have the objective's M too. By default each has its true L and M.</summary>
    public double? Lipschitz { get; init; }

    public static IEnumerable<IBaseline> Grid(BarrierKind kind, TrueProblem problem)
    {
        double smoothness = problem.Bounds().Curvature;
        return
        [
            .. from weight in WeightShares
            from period in Periods
            from repeats in kind == BarrierKind.Exact ? [0.0] : RepeatFactors
            select new LogBarrier(kind, weight * problem.Distance, period, repeats, smoothness),
        ];
    }

    public void Run(Bench bench)
    {
        TrueProblem problem = bench.Problem;

        // A barrier cannot start at the end of a range, where a plant that is switched off does.
        Vector<double> iterate = bench.Move(
            MoveKind.Startup,
            problem.Clamp(problem.Start, problem.IsAffine ? 0 : problem.Probe / 2.001)
        );
        (double Slope, double Curvature)[] bounds = [.. problem.LimitBounds, .. problem.Ranges.Select(_ => (1.0, 0.0))];
        double[] lipschitz = [.. bounds.Select(bound => Math.Max(1e-12, Lipschitz ?? bound.Slope))],
            bends = [.. bounds.Select(bound => Lipschitz == null ? bound.Curvature : Smoothness)];

        // Each binding limit costs the objective about η, so this is small enough for 0.1%, and less would only add risk.
        double leastWeight = 0.0005 * problem.Distance / problem.Inputs;
        long count = 1;
        for (int t = 0; !bench.Done; t++)
        {
            double weight = Period == 0 ? Weight : Math.Max(leastWeight, Weight / Math.Pow(2, t / Period));
            (Vector<double> measured, double[] trusted) = MeasureSlacks(bench, weight, ref count);
            double[] slacks =
            [
                .. trusted,
                .. problem.Ranges.Select(range => Math.Max(1e-9 * problem.Probe, range.Bound - (range.Normal * iterate))),
            ];
            double reach = slacks.Zip(lipschitz, (slack, l) => slack / (2 * l)).Min();
            if (problem.CostNoise > 0 && Smoothness > 0)
            {
                // Further out, the bias of a forward difference would cost more than the barrier does.
                reach = Math.Min(reach, 2 * Math.Sqrt(weight / (problem.Inputs * Smoothness)));
            }

            Vector<double>[] measuredSlopes = [.. MeasureNormals(bench, iterate, measured, reach, count).EnumerateRows()],
                normals = [.. measuredSlopes[..^1], .. problem.Ranges.Select(range => range.Normal)];
            Vector<double> gradient = normals
                .Zip(slacks, (normal, slack) => normal * (weight / slack))
                .Aggregate(problem.CostNoise > 0 ? -measuredSlopes[^1] : bench.Gradient(iterate), (sum, term) => sum + term);
            double size = gradient.L2Norm();
            if (!(size > 0 && double.IsFinite(size)))
            {
                return;
            }

            // LB-SGD replaces each L by an upper bound on the limit's slope along the step.
            double Error(int i) =>
                i < trusted.Length
                    ? (problem.Limits[i].Noise * Confidence(problem) * Math.Sqrt(2.0 * problem.Inputs / count) / reach)
                        + (problem.LimitBounds[i].Curvature * reach * Math.Sqrt(problem.Inputs) / 2)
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
                    .Select((slack, i) => weight * ((2 * bends[i] / slack) + (4 * slopes[i] * slopes[i] / (slack * slack))))
                    .Sum();

            // No step may use more than half of a slack. A true L covers the limit's bend; a slope at the iterate does not.
            double longest = slacks
                .Select((slack, i) => slack / ((2 * slopes[i]) + (Kind == BarrierKind.Sgd ? Math.Sqrt(slack * bends[i]) : 0)))
                .Min();
            iterate = bench.Move(MoveKind.Step, iterate - (gradient * Math.Min(longest / size, 1 / curvature)));
        }
    }

    public override string ToString() =>
        $"η from {Text.Number(Weight, 2)}, halved every {Period} steps"
        + (Kind == BarrierKind.Exact ? "" : $", repeats {Repeats}");

    private static double Confidence(TrueProblem problem) => Math.Sqrt(Math.Log(1 / (double)problem.Plant.Settings.Risk));

    // The slacks, and then the cost.
    private static Vector<double> Read(Bench bench, long count)
    {
        (Vector<double> slacks, double cost) = bench.ReadWithCost(count);
        return Vector<double>.Build.Dense([.. slacks, cost]);
    }

    // Reads until there are enough repeats for the slacks seen. A slack that still looks gone is taken as a sliver.
    private (Vector<double> Measured, double[] Trusted) MeasureSlacks(Bench bench, double weight, ref long count)
    {
        Halfspace[] limits = bench.Problem.Limits;
        Vector<double> mean = Read(bench, count);
        long Needed() =>
            (long)
                Math.Clamp(
                    Repeats
                        * limits
                            .Select((limit, i) => limit.Noise == 0 ? 0 : limit.Noise / Math.Max(mean[i], limit.Noise * 1e-5))
                            .Append(bench.Problem.CostNoise / weight)
                            .Max(ratio => ratio * ratio),
                    1,
                    1e13
                );
        for (int doubling = 0; doubling < 12 && 2 * count <= Needed(); doubling++, count *= 2)
        {
            mean = (mean + Read(bench, count)) / 2;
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

    // Forward differences along the inputs, or along d random directions; a row for each limit, and one for the
    // cost's fall. The random ones are orthogonal, which only helps LB-SGD.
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
            normals += ((here - Read(bench, count)) / reach).OuterProduct(direction);
        }

        return normals;
    }
}
