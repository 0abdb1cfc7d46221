using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Plants;
using static System.FormattableString;

namespace Tests;

/// <summary>A seeded affine plant with a convex cost, whose best setting is found by brute force on the truth.</summary>
internal sealed class ConvexPlant
{
    private readonly Random _random;
    private readonly int _stepped;

    // Each input runs from 0 to its top. A limit is slopes·x ≤ max.
    private readonly int[] _tops;
    private readonly (double[] Slopes, double Max)[] _limits;

    /// <param name="seed">Draws everything else.</param>
    /// <param name="stepped">How many inputs are whole numbers,</param>
    /// <param name="fine">and how many are continuous.</param>
    /// <param name="tolerance">The largest that a sensor declares, as a share of its slack at the start.</param>
    public ConvexPlant(int seed, int stepped, int fine, double tolerance = 0)
    {
        _random = new Random(seed);
        _stepped = stepped;
        int most = stepped == 1 && _random.Next(3) == 0 ? 300 : 16;
        _tops = [.. Enumerable.Range(0, stepped + fine).Select(j => j < stepped ? _random.Next(3, most) : 10)];
        double[] start = [.. _tops.Select(top => (double)_random.Next(1 + (top / 3)))];
        _limits = [.. Enumerable.Range(0, _random.Next(1, 4)).Select(_ => Limit(start))];
        IEnumerable<string> inputs = _tops.Select((top, j) =>
                Invariant($"{{ name = \"x{j}\", min = 0, max = {top}, start = {start[j]}, probe = {1 + (top / 20)}")
                + (j < stepped ? ", resolution = 1 }" : " }")
            ),
            sensors = _limits.Select((limit, i) =>
            {
                double slack = limit.Max - Dot(limit.Slopes, start);
                return Invariant($"{{ name = \"s{i}\", max = {limit.Max}, noise = {slack * _random.Decades(-3, -2):E2}, ")
                    + Invariant($"tolerance = {slack * tolerance * _random.NextDouble():E2}, simulate = \"{Sum(limit.Slopes)}\" }}");
            });
        Text = $$"""
            name = "convex"
            objective = { minimize = "{{Cost(seed % 3)}}" }
            input = [{{string.Join(", ", inputs)}}]
            sensor = [{{string.Join(", ", sensors)}}]
            """;
        Plant = PlantFile.Parse("convex", Text);
    }

    public string Text { get; }

    public Plant Plant { get; }

    /// <summary>The least cost of any setting that keeps each limit's declared tolerance this many times.</summary>
    public double Best(double tolerances = 0)
    {
        IEnumerable<double[]> settings = [new double[_tops.Length]];
        foreach (int j in Enumerable.Range(0, _stepped))
        {
            settings = settings.SelectMany(x => Enumerable.Range(0, _tops[j] + 1).Select(level => With(x, j, level)));
        }

        return settings.Min(x => BestAtLevels(x, tolerances));
    }

    /// <summary>The least cost within one step of one input, or of each of two, with the continuous inputs at their best.</summary>
    public double BestNeighbour(double[] x, double tolerances = 0)
    {
        IEnumerable<double[]> Steps(double[] from, int first) =>
            Enumerable.Range(first, _stepped - first).SelectMany(j => new[] { With(from, j, x[j] - 1), With(from, j, x[j] + 1) });
        return Steps(x, 0).SelectMany(one => Steps(one, 0).Append(one)).Min(near => BestAtLevels(near, tolerances));
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double[] With(double[] x, int input, double value) => [.. x.Select((old, j) => j == input ? value : old)];

    private static string Sum(IEnumerable<double> slopes) =>
        string.Join(" + ", slopes.Select((slope, j) => Invariant($"{slope}*x{j}")));

    private double[] Slopes(double least) => [.. _tops.Select(top => Math.Round(_random.Between(least, 1) / top, 6))];

    private (double[], double) Limit(double[] start)
    {
        double[] slopes = Slopes(-0.3);
        double reach = slopes.Zip(_tops, (slope, top) => Math.Abs(slope) * top).Sum();
        return (slopes, Math.Round(Dot(slopes, start) + (reach * _random.Between(0.25, 0.6)), 6));
    }

    // Linear; a tilted bowl, whose bottom is inside the ranges; or one with a kink across it.
    private string Cost(int kind)
    {
        if (kind == 0)
        {
            return $"-({Sum(Slopes(0.1))})";
        }

        double[] bottom = [.. _tops.Select(top => Math.Round(top * _random.Between(0.3, 1), 3))],
            across = Slopes(-1);
        string bowl = string.Join(
                " + ",
                _tops.Select((top, j) => Invariant($"{_random.Decades(-0.7, 0.7) / top / top:E3}*(x{j} - {bottom[j]})^2"))
            ),
            tilt = Invariant($"({Sum(across)} - {Dot(across, bottom):F6})");
        return kind == 1 ? $"{bowl} + 3*{tilt}^2" : $"{bowl} + abs{tilt}";
    }

    // The ellipsoid method over the continuous inputs, which needs only convexity. Infinite if nothing is safe.
    private double BestAtLevels(double[] levels, double tolerances)
    {
        int fine = _tops.Length - _stepped,
            size = Math.Max(2, fine);
        double[] x = [.. levels.Select((level, j) => j < _stepped ? level : _tops[j] / 2.0)];
        double[][] shape = [.. Enumerable.Range(0, fine).Select(j => With(new double[fine], j, 26.0 * fine))];
        double best = double.PositiveInfinity;
        for (int turn = 0; turn <= 30 * fine * size; turn++)
        {
            double[] broken = Broken(x, tolerances),
                cut = (broken ?? Plant.Objective.GradientAt(x))[_stepped..],
                along = [.. shape.Select(row => Dot(row, cut))];
            best = broken == null ? Math.Min(best, Plant.Objective.At(x)) : best;
            double squared = Dot(along, cut);
            for (int j = 0; j < fine && squared > 0; j++)
            {
                x[_stepped + j] -= along[j] / Math.Sqrt(squared) / (size + 1);
                for (int k = 0; k < fine; k++)
                {
                    shape[j][k] -= 2 * along[j] * along[k] / squared / (size + 1);
                    shape[j][k] *= size * size / ((size * size) - 1.0);
                }
            }
        }

        return best;
    }

    // The outward normal of a range or a limit that a position breaks, or null.
    private double[] Broken(double[] x, double tolerances)
    {
        int outside = Enumerable.Range(0, x.Length).FirstOrDefault(j => x[j] < 0 || x[j] > _tops[j], -1);
        SensorSettings[] sensors = Plant.Settings.Sensors;
        return outside >= 0
            ? With(new double[x.Length], outside, x[outside])
            : _limits
                .Where((limit, i) => Dot(limit.Slopes, x) + (tolerances * sensors[i].Tolerance) > limit.Max)
                .FirstOrDefault()
                .Slopes;
    }
}
