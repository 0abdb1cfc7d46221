using System.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Rfw.Plants;
using Rfw.Simulation;
using static System.FormattableString;

namespace Rfw.Campaigns;

/// <summary>
/// Seeded plants that nobody tuned for: a convex quadratic over a random polytope in 2 to 10 inputs, with thin slabs,
/// nearly parallel and redundant limits, and awkward units. The optimum is planted on the limits, so it is known.
/// </summary>
internal sealed class RandomPlants
{
    private readonly Random _random;
    private readonly int _inputs;

    // In u, the inputs scaled to [-1, 1].
    private readonly Vector<double> _start;
    private readonly Vector<double> _optimum;
    private readonly string[] _u;
    private readonly StringBuilder _tables = new();
    private int _sensors;

    private RandomPlants(int seed)
    {
        _random = Seeds.Stream(seed, Seeds.Plant);
        _inputs = _random.Next(2, 11);
        _start = Vector<double>.Build.Dense(_inputs, _ => _random.Between(-0.5, 0.5));
        _optimum = _start + (Direction() * _random.Between(0.2, 0.45));
        _u = [.. Enumerable.Range(0, _inputs).Select(AddInput)];
    }

    public static Plant Make(int seed) => PlantFile.Parse($"random-{seed}", Write(seed));

    /// <summary>The plant file's text.</summary>
    public static string Write(int seed) => new RandomPlants(seed).Compose(seed);

    private string Compose(int seed)
    {
        Vector<double> path = _optimum - _start,
            gradient = Vector<double>.Build.Dense(_inputs);
        for (int active = _random.Next(1, _inputs + 1); active > 0; active--)
        {
            Vector<double> normal = Direction();
            normal = ((normal * Math.Sign(normal * path)) + (0.2 * path.Normalize(2))).Normalize(2);
            gradient -= normal * _random.Between(0.2, 1);
            AddSensor(normal, 0, twoSided: _random.Next(4) == 0);
            if (_random.Next(3) == 0)
            {
                // A twin that is the same limit again, or nearly parallel to it.
                AddSensor(normal + (Direction() * _random.Next(2) * 0.01), 0, twoSided: false);
            }
        }

        for (int spare = _random.Next(0, 5); spare > 0; spare--)
        {
            // Half of these are thin slabs along the path.
            Vector<double> normal = Direction();
            bool thin = _random.Next(2) == 0;
            normal = thin ? (normal - (path * (normal * path / (path * path)))).Normalize(2) : normal;
            AddSensor(normal, thin ? _random.Between(0.01, 0.05) : _random.Between(0.05, 2), twoSided: true);
        }

        // Curved along each input and along two slanted directions.
        IEnumerable<string> bowl = _u.Select((u, j) => Invariant($"{_random.Decades(-1, 0.5):G5}*({u} - {_optimum[j]:R})^2"))
            .Concat(
                Enumerable.Range(0, 2).Select(_ => Invariant($"{_random.Decades(-1, 0.7):G5}*({Affine(Direction(), _optimum)})^2"))
            );
        return $"name = \"random-{seed}\"\n[objective]\nminimize = \"{Affine(gradient, _optimum)} + {string.Join(" + ", bowl)}\"\nknown_optimum = 0\n{_tables}";
    }

    private string AddInput(int j)
    {
        double half = _random.Decades(-4, 5),
            centre = half * _random.Next(3) * _random.Between(-4, 4);
        _tables.AppendLine(Invariant($"[[input]]\nname = \"x{j}\"\nmin = {centre - half:E8}\nmax = {centre + half:E8}"));
        _tables.AppendLine(Invariant($"start = {centre + (half * _start[j]):E8}\nprobe = {half * _random.Decades(-2, -1):E3}"));
        return Invariant($"(x{j} - {centre:E8})/{half:E8}");
    }

    // The upper limit lies `clearance` beyond the optimum or the start, whichever is higher.
    private void AddSensor(Vector<double> normal, double clearance, bool twoSided)
    {
        double unit = _random.Decades(-3, 4),
            offset = unit * _random.Next(2) * _random.Between(-5, 5),
            atStart = normal * (_start - _optimum);
        double upper = Math.Max(0, atStart) + clearance,
            lower = Math.Min(0, atStart) - Math.Max(clearance, _random.Between(0.01, 0.05));
        int sign = _random.Next(2) == 0 ? 1 : -1;
        _tables.AppendLine(Invariant($"[[sensor]]\nname = \"s{_sensors++}\"\nnoise = {unit * _random.Decades(-2.5, -1.3):E3}"));
        _tables.AppendLine(Invariant($"{(sign > 0 ? "max" : "min")} = {offset + (sign * unit * upper):E8}"));
        _tables.AppendLine(twoSided ? Invariant($"{(sign > 0 ? "min" : "max")} = {offset + (sign * unit * lower):E8}") : "");
        _tables.AppendLine(Invariant($"simulate = \"{offset:E8} + {sign * unit:E8}*({Affine(normal, _optimum)})\""));
    }

    private string Affine(Vector<double> slopes, Vector<double> zeroAt) =>
        string.Join(" + ", _u.Select((u, j) => Invariant($"{slopes[j]:E8}*{u}"))) + Invariant($" - {slopes * zeroAt:E8}");

    private Vector<double> Direction() => Vector<double>.Build.Random(_inputs, new Normal(_random)).Normalize(2);
}
