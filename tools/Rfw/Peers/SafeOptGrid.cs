using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>The points that SafeOpt may choose on one plant, and what it is told of them beforehand.</summary>
internal sealed class SafeOptGrid
{
    private const int KernelSamples = 60;
    private const int PatchSide = 12;

    // Points along each input, by the number of inputs.
    private static readonly int[] Sides = [1000, 150, 28];

    // The half-widths of the finer grids around the optimum, in cells.
    private static readonly double[] PatchWidths = [1, 0.2];

    private readonly TrueProblem _problem;
    private readonly Lazy<Kernel[]> _trueKernels;

    public SafeOptGrid(TrueProblem problem)
    {
        _problem = problem;
        int side = Sides[problem.Inputs - 1];
        double[][] startup =
        [
            .. problem
                .Ranges.Select(axis => problem.Clamp(problem.Start + (axis.Normal * problem.Probe)))
                .Prepend(problem.Start)
                .Distinct()
                .Select(problem.ToCube),
        ];
        StartupPoints = startup.Length;
        Points = [.. startup, .. Lattice(side)];
        Patched = !Array.Exists(Points, IsWithinOnePercent);
        if (Patched)
        {
            double[] optimum = problem.ToCube(problem.Optimum);
            IEnumerable<double[]> patch =
                from width in PatchWidths
                from point in Lattice(PatchSide)
                select point.Select((x, j) => optimum[j] + (((2 * x) - 1) * width / side)).ToArray();
            Points = [.. Points, .. patch.Where(point => point.All(x => x is >= 0 and <= 1))];
        }

        double[][] positions = [.. Points.Select(point => problem.Position(problem.FromCube(point)))];
        Costs = [.. positions.Select(problem.Truth.Cost.At)];
        Measured = [.. Enumerable.Range(0, problem.Limits.Length).Where(i => problem.Limits[i].Noise > 0)];
        TrueSlack[] known = [.. problem.Truth.Slacks.Where(slack => slack.Noise == 0)];
        Allowed =
        [
            .. Enumerable
                .Range(0, Points.Length)
                .Where(k => double.IsFinite(Costs[k]) && known.All(slack => slack.At(positions[k]) >= 0)),
        ];
        _trueKernels = new(FitTrueKernels);
    }

    public static int MostInputs => Sides.Length;

    /// <summary>In the unit cube: the start, a probe either way along each input, and then the grid.</summary>
    public double[][] Points { get; }

    public int StartupPoints { get; }

    /// <summary>The true cost at each point.</summary>
    public double[] Costs { get; }

    /// <summary>The limits that must be read.</summary>
    public int[] Measured { get; }

    /// <summary>The points that the other limits allow.</summary>
    public int[] Allowed { get; }

    /// <summary>Whether the grid has no safe point within 1%, and so was given finer points around the true optimum.</summary>
    public bool Patched { get; }

    /// <summary>For each measured slack, and then for a measured cost's change from the start.</summary>
    public Kernel[] TrueKernels => _trueKernels.Value;

    public bool IsWithinOnePercent(double[] point) =>
        _problem.Position(_problem.FromCube(point)) is var position
        && _problem.Remaining(_problem.Truth.Cost.At(position)) <= 0.01
        && _problem.Truth.IsSafe(position);

    private IEnumerable<double[]> Lattice(int side) =>
        Enumerable
            .Range(0, (int)Math.Pow(side, _problem.Inputs))
            .Select(k =>
                Enumerable.Range(0, _problem.Inputs).Select(j => k / (int)Math.Pow(side, j) % side / (side - 1.0)).ToArray()
            );

    private Kernel[] FitTrueKernels()
    {
        Random random = Seeds.Stream(0, Seeds.Plant);
        double[][] sample = [.. Enumerable.Range(0, KernelSamples).Select(_ => Points[random.Next(Points.Length)])];
        Kernel Fit(Func<double[], double> truth, double noise) =>
            Kernel.Fit([
                .. sample
                    .Prepend(Points[0])
                    .Select(point => new Observation(point, truth(_problem.Position(_problem.FromCube(point))), noise / 10))
                    .Where(seen => double.IsFinite(seen.Value)),
            ]);
        IEnumerable<Kernel> slacks = Measured.Select(i => Fit(_problem.Truth.Slacks[i].At, _problem.Limits[i].Noise));
        return _problem.CostNoise > 0
            ? [.. slacks, Fit(x => _problem.Truth.Cost.At(x) - Costs[0], _problem.CostNoise)]
            : [.. slacks];
    }
}
