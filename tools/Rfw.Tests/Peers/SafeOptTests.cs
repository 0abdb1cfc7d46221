using MathNet.Numerics.LinearAlgebra;
using Rfw.Campaigns;
using Rfw.Peers;

namespace Tests;

public class SafeOptTests
{
    private static readonly double[][] Points =
    [
        .. Enumerable.Range(0, 400).Select(k => new[] { k * 0.7548776662 % 1, k * k * 0.5698402910 % 1 }),
    ];

    // The expected points are those that the authors' code (befelix/SafeOpt) chose, with the same kernels and exact values.
    // The priors are equally wide, because that code ranks expanders by their width in each function's own unit, and this by its share of the prior.
    [Theory]
    [InlineData(1, "150 32 325 207 194 104 322 177 125 359 128 163 149 126 173 356 103 162 222 50 346 5 255 106 265", 50, 268)]
    [InlineData(2, "150 32 325 207 179 146 353 129 108 208 226 4 116 369 83 375 242 215 69 0 34 255 238 48 333", 34, 245)]
    public void ItReadsWhereItsAuthorsCodeDoes(int limits, string expected, int best, int safe)
    {
        const double Noise = 0.01;
        (Func<double[], double> Truth, double Length)[] functions =
        [
            (p => Math.Pow(p[0] - 0.9, 2) + Math.Pow(p[1] - 0.7, 2), 1),
            (p => 0.3 - Math.Pow(p[0] - 0.3, 2) - Math.Pow(p[1] - 0.4, 2), 0.5),
            (p => 0.9 - p[0] - (0.3 * Math.Sin(4 * p[1])), 0.8),
        ];
        GaussianProcess[] models =
        [
            .. functions.Take(1 + limits).Select(f => new GaussianProcess(new(1, [f.Length, 0.9]), Points)),
        ];
        SafeOptSets Read(int point)
        {
            foreach ((int i, GaussianProcess model) in models.Index())
            {
                model.Observe(point, functions[i].Truth(Points[point]), Noise);
            }

            return new(
                models[0],
                models[0].Mean,
                [.. models.Skip(1).Select(model => (model, Noise))],
                [.. Enumerable.Range(0, Points.Length)]
            );
        }

        SafeOptSets sets = Read(154);
        List<int> chosen = [];
        while (chosen.Count < 25)
        {
            chosen.Add(sets.Next());
            sets = Read(chosen[^1]);
        }

        Assert.Equal(expected, string.Join(' ', chosen));
        Assert.Equal((best, safe), (sets.Best, sets.SafeCount));
    }

    [Fact]
    public void ThePosteriorIsTheTextbooks()
    {
        var kernel = new Kernel(2, [0.3, 0.6]);
        var model = new GaussianProcess(kernel, Points);
        int[] seen = [3, 50, 50, 211];
        Vector<double> values = Vector<double>.Build.Dense([1, -2, -1.8, 0.5]),
            across = Vector<double>.Build.Dense(4, a => kernel.Between(Points[seen[a]], Points[7]));
        Vector<double> weights = Matrix<double>
            .Build.Dense(4, 4, (a, b) => kernel.Between(Points[seen[a]], Points[seen[b]]) + (a == b ? 0.01 : 0))
            .Solve(across);
        foreach ((int point, double value) in seen.Zip(values))
        {
            model.Observe(point, value, 0.1);
        }

        Assert.Equal(weights * values, model.Mean[7], 1e-8);
        Assert.Equal(4 - (weights * across), model.Variance[7], 1e-8);
    }

    [Fact]
    public void AFittedKernelIsShortAlongTheInputThatMatters()
    {
        Kernel kernel = Kernel.Fit([.. Points.Take(40).Select(p => new Observation(p, 100 * Math.Sin(12 * p[0]), 1))]);
        Assert.InRange(kernel.Lengths[0], 0.1, 0.4);
        Assert.InRange(kernel.Lengths[1], 5, 20);
        Assert.InRange(kernel.Deviation, 50, 1000);
    }
}
