using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Peers;

/// <summary>SafeOpt on a grid. It reads until its best safe point is truly within 1%, and then steps there.</summary>
/// <param name="TrueKernels">Whether its kernels are fitted beforehand to the true plant, or as it goes to its own readings.</param>
internal sealed record SafeOpt(SafeOptGrid Points, bool TrueKernels, int Batch) : IBaseline
{
    /// <summary>Each move makes the next one dearer to compute.</summary>
    public const int MostMoves = 100;

    private static readonly int[] Batches = [30, 1, 300];

    // In the plant's own time: its dead time and lags added up. A long wait comes first, so that slower runs can be cut short.
    private static readonly double[] Waits = [4, 3, 2, 1.5, 1, 0.5, 6, 9];

    /// <summary>On a plant with dynamics, the fixed wait after each move.</summary>
    public long? WaitMilliseconds { get; init; }

    public static IEnumerable<IBaseline> Grid(SafeOptGrid points, bool trueKernels, Plant plant) =>
        from wait in plant.HasDynamics ? Waits.Select(times => (long?)(times * OwnTime(plant))).Distinct() : [null]
        from batch in Batches
        select new SafeOpt(points, trueKernels, batch) { WaitMilliseconds = wait };

    public void Run(Bench bench)
    {
        TrueProblem problem = bench.Problem;
        bench.WaitMilliseconds = WaitMilliseconds ?? 0;
        bool measuredCost = problem.CostNoise > 0;
        double[] noises =
        [
            .. Points
                .Measured.Select(i => problem.Limits[i].Noise)
                .Append(problem.CostNoise)
                .Where(noise => noise > 0)
                .Select(noise => noise / Math.Sqrt(Batch)),
        ];
        List<(int Point, double[] Values)> seen = [];
        double? startCost = null;
        void Read(MoveKind kind, int point)
        {
            bench.Move(kind, problem.FromCube(Points.Points[point]));
            (Vector<double> slacks, double cost) = bench.ReadWithCost(Batch);
            seen.Add((point, [.. Points.Measured.Select(i => slacks[i]), cost - (startCost ??= cost)]));
        }

        void Probe()
        {
            for (int point = 1; point < Points.StartupPoints; point++)
            {
                Read(MoveKind.Startup, point);
            }
        }

        // One position says nothing of a kernel, so the fitted form begins with the probes that the plant file allows.
        Read(MoveKind.Startup, 0);
        if (!TrueKernels)
        {
            Probe();
        }

        GaussianProcess[] models = [];
        int best = 0;
        for (int fitted = 0, known = 0; ;)
        {
            // A new kernel needs the whole posterior again, so it waits for a quarter more positions.
            if (fitted == 0 || (!TrueKernels && 4 * seen.Count >= 5 * fitted))
            {
                IEnumerable<Kernel> kernels = TrueKernels
                    ? Points.TrueKernels
                    : noises.Select(
                        (noise, i) =>
                            Kernel.Fit([.. seen.Select(one => new Observation(Points.Points[one.Point], one.Values[i], noise))])
                    );
                (models, fitted, known) = (
                    [.. kernels.Select(kernel => new GaussianProcess(kernel, Points.Points))],
                    seen.Count,
                    0
                );
            }

            for (; known < seen.Count; known++)
            {
                foreach ((int i, GaussianProcess model) in models.Index())
                {
                    model.Observe(seen[known].Point, seen[known].Values[i], noises[i]);
                }
            }

            var sets = new SafeOptSets(
                measuredCost ? models[^1] : null,
                measuredCost ? models[^1].Mean : Points.Costs,
                [.. models.Zip(noises).Take(Points.Measured.Length)],
                Points.Allowed
            );
            best = sets.SafeCount > 0 ? sets.Best : 0;
            if (Points.IsWithinOnePercent(Points.Points[best]) || bench.Done || seen.Count >= MostMoves)
            {
                break;
            }

            if (seen.Count == 1 && sets.SafeCount <= 1)
            {
                // The start alone vouches for no neighbour, so it would never leave without them.
                Probe();
            }
            else
            {
                // With nothing shown safe, all that it can do is read the start again.
                Read(MoveKind.Probe, sets.SafeCount > 0 ? sets.Next() : 0);
            }
        }

        bench.Move(MoveKind.Step, problem.FromCube(Points.Points[best]));
    }

    public override string ToString() =>
        (WaitMilliseconds is { } wait ? $"waits {Text.Duration(wait / 1000.0)}, " : "")
        + $"batches of {Batch}, {Text.Count(Points.Points.Length - Points.StartupPoints)} points"
        + (Points.Patched ? ", finer around the optimum" : "");

    private static double OwnTime(Plant plant) =>
        plant
            .Truth.Select((_, i) => plant.DynamicsOf(i))
            .Max(dynamics => (dynamics.DeadMilliseconds ?? 0) + Math.Max(dynamics.Lags!.Sum(), dynamics.SlowestLag));
}
