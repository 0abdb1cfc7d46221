using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;

namespace Rfw.Peers;

/// <summary>A method's settings, which can run it.</summary>
internal interface IBaseline
{
    void Run(Bench bench);
}

/// <summary>
/// Safe Frank-Wolfe (Usmanova, Krause and Kamgarpour, 2019), adaptive form: a step of 1/(t+2) toward the estimate's vertex,
/// after as many rounds of 2d probes as it takes to pass with a χ² radius.
/// </summary>
/// <param name="Growth">A round has one reading a probe; after a refusal, this share of all so far.</param>
internal sealed record SafeFrankWolfe(double Growth) : IBaseline
{
    private static readonly double[] Growths = [0.01, 0.03, 0.1, 0.3];

    public static IEnumerable<IBaseline> Grid => Growths.Select(growth => new SafeFrankWolfe(growth));

    public void Run(Bench bench)
    {
        TrueProblem problem = bench.Problem;
        int size = problem.Inputs + 1;
        double radius = Math.Sqrt(ChiSquared.InvCDF(size, 1 - (double)problem.Plant.Settings.Risk));
        Matrix<double> information = Matrix<double>.Build.Dense(size, size),
            moments = Matrix<double>.Build.Dense(size, problem.Limits.Length);
        Vector<double> Regressors(Vector<double> u) => Vector<double>.Build.Dense([.. (u - problem.Start) / problem.Probe, 1]);
        Vector<double> iterate = bench.Move(MoveKind.Startup, problem.Start);
        bool refused = false;
        for (int t = 0; !bench.Done;)
        {
            long batch = refused ? (long)Math.Max(1, Growth * bench.Readings / problem.Ranges.Length) : 1;
            refused = true;
            foreach (Halfspace axis in problem.Ranges)
            {
                Vector<double> z = Regressors(
                    bench.Move(t == 0 ? MoveKind.Startup : MoveKind.Probe, iterate + (axis.Normal * problem.Probe))
                );
                information += z.OuterProduct(z) * batch;
                moments += z.OuterProduct(bench.Read(batch)) * batch;
            }

            // A column of the fit gives one limit's slack.
            var factor = information.Cholesky();
            Matrix<double> fit = factor.Solve(moments);
            Halfspace[] estimate =
            [
                .. problem.Limits.Select(
                    (limit, i) =>
                    {
                        Vector<double> normal = fit.Column(i, 0, size - 1) / -problem.Probe;
                        return limit with { Normal = normal, Bound = fit[size - 1, i] + (normal * problem.Start) };
                    }
                ),
            ];
            if (problem.Vertex(bench.Gradient(iterate), estimate, out _) is { } vertex)
            {
                Vector<double> step = iterate + ((vertex - iterate) / (t + 2));
                double width = Math.Sqrt(Regressors(step) * factor.Solve(Regressors(step)));
                if (estimate.All(limit => limit.Noise * radius * width <= limit.Bound - (limit.Normal * step)))
                {
                    iterate = bench.Move(MoveKind.Step, step);
                    refused = false;
                    t++;
                }
            }
        }
    }

    public override string ToString() => $"a refusal adds {Text.Number(100 * Growth)}% more readings";
}
