using System.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Rfw.Plants;
using Rfw.Simulation;
using static System.FormattableString;

namespace Rfw.Campaigns;

/// <summary>The shape of the limit that stands between a random curved plant's start and its least cost.</summary>
internal enum Family
{
    /// <summary>Stay inside a ball or an ellipsoid.</summary>
    Bowl,

    /// <summary>Stay below a surface that bends up along some directions and down along others.</summary>
    Saddle,

    /// <summary>Stay below a slope with ripples.</summary>
    Wave,

    /// <summary>Stay outside a ball that lies in the way.</summary>
    Island,

    /// <summary>Stay outside a long thin ellipsoid that lies across the way.</summary>
    Ridge,

    /// <summary>Stay between two spheres, to reach the far side.</summary>
    Horseshoe,

    /// <summary>Stay outside a ball so small and near that the start-up probes lie around it.</summary>
    Pebble,
}

/// <summary>
/// Seeded curved plants in 1 to 8 inputs that nobody tuned for. Each sensor's curvature is exactly what is declared. Some
/// have a measured cost, known limits, affine sensors, two-sided limits, tolerances and coarse actuators; all have awkward units.
/// Those that <see cref="RandomStretch"/> picks declare a curvature for each input, in a shape of its own for each sensor.
/// </summary>
internal sealed class RandomCurvedPlants
{
    private static readonly int[] InputCounts = [1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 5, 6, 7, 8];

    private readonly Random _random;
    private readonly int _inputs;
    private readonly double _probe;

    // In u, the inputs scaled to [0, 1]. The cost is least at the goal, which is a way ahead of the start.
    private readonly Vector<double> _start;
    private readonly Vector<double> _ahead;
    private readonly double _way;
    private readonly StringBuilder _definitions = new();
    private readonly StringBuilder _tables = new();
    private readonly RandomDrift? _drift;
    private readonly RandomStretch? _stretches;
    private int _limits;

    // Of the limit that is being made; null for one that declares a single number.
    private Vector<double>? _stretch;

    private RandomCurvedPlants(int seed, bool drifting)
    {
        _drift = drifting ? new RandomDrift(seed) : null;
        _stretches = RandomStretch.IsListed(seed) ? new RandomStretch(seed) : null;
        _random = Seeds.Stream(seed, Seeds.Plant);
        _inputs = InputCounts[_random.Next(InputCounts.Length)];
        _probe = _random.Between(0.03, 0.08);
        _ahead = Direction();
        _way = _random.Between(0.4, 0.7);
        _start = Vector<double>.Build.Dense(_inputs, j => _random.Between(0.45, 0.55) - (_ahead[j] * _way / 2));
    }

    // The way to the goal, as the limit that is being made sees it.
    private Vector<double> Ahead => _stretch == null ? _ahead : Stretched(_ahead).Normalize(2);

    public static Family FamilyOf(int seed) => (Family)(seed % Enum.GetValues<Family>().Length);

    /// <summary>The plant file's text.</summary>
    public static string Write(int seed, bool drifting = false) => new RandomCurvedPlants(seed, drifting).Compose(seed);

    private static string Number(double value) => Invariant($"{value:E16}");

    private static string Along(Vector<double> direction, Vector<double> from) => Along(direction, direction * from);

    private static string Along(Vector<double> direction, double level) =>
        $"({string.Join(" + ", direction.Select((slope, j) => $"{Number(slope)}*u{j}"))} - {Number(level)})";

    private string Compose(int seed)
    {
        for (int j = 0; j < _inputs; j++)
        {
            AddInput(j);
        }

        bool affine = _drift != null && RandomDrift.IsAffine(seed);
        AddLimit(affine ? Wall() : Restretched(() => Obstacle(FamilyOf(seed))), known: _drift == null && _random.OneIn(4));
        for (int more = _random.Next(3); more > 0; more--)
        {
            Shape shape = affine || _random.OneIn(2) ? Slab() : Restretched(() => Bowl(_random.Between(0.5, 1.2)));
            AddLimit(shape, known: _random.OneIn(8));
        }

        (string cost, _) = Quadratic(_start + (_ahead * _way), Direction(), _ => _random.Between(0.5, 1), 1);
        double unit = _random.Decades(-2, 3);
        cost = $"{Number(unit)}*({cost})";
        if (_random.OneIn(3))
        {
            _tables.AppendLine($"[[sensor]]\nname = \"cost\"\nnoise = {Number(unit * _random.Decades(-4, -2.5))}");
            _tables.AppendLine($"curvature = {Number(unit)}\nsimulate = \"{cost}\"");
            cost = "cost";
        }

        string objective = _random.OneIn(2) ? $"minimize = \"{cost}\"" : $"maximize = \"-{cost}\"";
        return $"name = \"{(affine ? "wall" : Text.Word(FamilyOf(seed)))}-{seed}\"\n[define]\n{_definitions}[objective]\n{objective}\n{_tables}";
    }

    // The ends are float32 values, so that the library scales the input exactly as the formulas do.
    private void AddInput(int j)
    {
        double size = _random.Decades(-4, 5),
            min = (float)(size * _random.Next(3) * _random.Between(-3, 3)),
            max = (float)(min + size),
            range = max - min;
        _definitions.AppendLine($"u{j} = \"(x{j} - {Number(min)})/{Number(range)}\"");
        _tables.AppendLine($"[[input]]\nname = \"x{j}\"\nmin = {Number(min)}\nmax = {Number(max)}");
        _tables.AppendLine($"start = {Number(min + (range * _start[j]))}\nprobe = {Number(range * _probe)}");
        _tables.Append(_random.OneIn(4) ? $"resolution = {Number(range / ((1 << _random.Next(8, 13)) - 1))}\n" : "");
    }

    // The stretch lasts until the shape has been added as a limit.
    private Shape Restretched(Func<Shape> shape)
    {
        _stretch = _stretches == null ? null : Vector<double>.Build.Dense(_stretches.Next([.. _ahead]));
        return shape();
    }

    private Vector<double> Stretched(Vector<double> direction) => _stretch?.PointwiseMultiply(direction) ?? direction;

    // Along a direction, once the offsets from the start are stretched. No stretch is above 1, so a probe goes no further.
    private string StretchedAlong(Vector<double> direction, Vector<double> from) =>
        Along(Stretched(direction), (direction * from) + ((Stretched(direction) - direction) * _start));

    private Shape Obstacle(Family family) =>
        family switch
        {
            Family.Bowl => Bowl(_random.Between(0.1, 0.25)),
            Family.Saddle => Saddle(),
            Family.Wave => Wave(),
            Family.Island => Island(_random.Between(0.03, 0.15), 1),
            Family.Ridge => Island(_random.Between(0.01, 0.04), _random.Between(0.03, 0.2)),
            Family.Horseshoe => Horseshoe(),
            _ => Pebble(),
        };

    private Shape Bowl(double least)
    {
        double radius = least + _probe;
        Vector<double> centre = _start + (Direction() * _random.Between(0, 0.7 * least));
        (string formula, double atStart) = Quadratic(centre, Direction(), _ => _random.OneIn(2) ? 1 : _random.Between(0.3, 1), 1);
        return new(formula, 1, atStart, null, radius * radius);
    }

    private Shape Saddle()
    {
        double bend = _random.Between(0.3, 2);
        (string formula, _) = Quadratic(_start, Direction(), k => k == 1 ? -1 : _random.Between(-1, 1), _random.OneIn(2) ? 1 : -1);
        if (_stretch != null && _stretches!.Twist(_stretch.ToArray()) is var (up, down))
        {
            string Square(double[] axis) => $"{StretchedAlong(Vector<double>.Build.Dense(axis), _start)}^2";
            formula = $"{Square(up)} - {Square(down)}";
        }

        return new($"{Along(Roughly(_ahead), _start)} + {Number(bend)}*({formula})", bend, 0, null, _random.Between(0.13, 0.3));
    }

    private Shape Wave()
    {
        double frequency = _random.Between(6, 20),
            height = _random.Between(0.3, 1.2) / frequency;
        string formula =
            $"{Along(Roughly(_ahead), _start)} + {Number(height)}*sin({StretchedAlong(Bending(Direction()) * frequency, _start)})";
        return new(formula, height * frequency * frequency / 2, 0, null, _random.Between(0.2, 0.35));
    }

    // Its half-width along the way is the radius; across the way it is that over the root of the weight.
    private Shape Island(double radius, double weight)
    {
        Vector<double> centre = _start + (Ahead * (radius + _probe + _random.Between(0.05, 0.2))) + (Direction() * radius / 4);
        (string formula, double atStart) = Quadratic(centre, Ahead, _ => weight, 1);
        return new(formula, 1, atStart, radius * radius, null);
    }

    private Shape Horseshoe()
    {
        double middle = _way * _random.Between(0.35, 0.5),
            half = _probe + _random.Between(0.01, 0.04);
        (string formula, double atStart) = Quadratic(_start + (Roughly(Ahead) * middle), Ahead, _ => 1, 1);
        return new(formula, 1, atStart, Math.Pow(middle - half, 2), Math.Pow(middle + half, 2));
    }

    // It misses the start and the probes, though not always the lines between them. A stretched probe could end in it.
    private Shape Pebble()
    {
        _stretch = _stretch?.PointwiseRound();
        Vector<double> offset = Bending(Roughly(_ahead)) * _probe * _random.Between(0.4, 0.7);
        double toProbe = Math.Sqrt((offset * offset) + (_probe * _probe) - (2 * _probe * offset.AbsoluteMaximum())),
            radius = Math.Min(offset.L2Norm(), toProbe) * _random.Between(0.3, 0.6);
        (string formula, double atStart) = Quadratic(_start + offset, _ahead, _ => 1, 1);
        return new(formula, 1, atStart, radius * radius, null);
    }

    private Shape Wall() => new(Along(Roughly(_ahead), _start), 0, 0, null, _random.Between(0.13, 0.3));

    private Shape Slab() =>
        new(Along(Direction(), _start), 0, 0, _random.OneIn(2) ? -_random.Between(0.1, 0.5) : null, _random.Between(0.1, 0.5));

    // A sum of squares along perpendicular axes, so its curvature is its largest weight in size: that of the first axis.
    private (string Formula, double AtStart) Quadratic(
        Vector<double> centre,
        Vector<double> first,
        Func<int, double> otherWeight,
        double firstWeight
    )
    {
        Matrix<double> axes = Matrix<double>.Build.Random(_inputs, _inputs, new Normal(_random));
        axes.SetColumn(0, Bending(first));
        (Vector<double> Axis, double Weight)[] terms =
        [
            .. axes.QR().Q.EnumerateColumns().Select((axis, k) => (axis, k == 0 ? firstWeight : otherWeight(k))),
        ];
        return (
            string.Join(" + ", terms.Select(term => $"{Number(term.Weight)}*{StretchedAlong(term.Axis, centre)}^2")),
            terms.Sum(term => term.Weight * Math.Pow(term.Axis * (_start - centre), 2))
        );
    }

    private void AddLimit(Shape shape, bool known)
    {
        double slack = Math.Min(shape.AtStart - shape.Min ?? double.MaxValue, shape.Max - shape.AtStart ?? double.MaxValue),
            unit = _random.Decades(-3, 4),
            scale = _random.OneIn(2) ? unit : -unit,
            offset = unit * slack * _random.Next(2) * _random.Between(-30, 30);
        DriftTerm? drift = null;
        if (_drift != null && !known)
        {
            Vector<double> across = Roughly(_ahead);
            drift = _drift.Next(slack, Along(Stretched(across), Vector<double>.Build.Dense(_inputs, 0.5)), across.L1Norm() / 2);
            shape = shape with
            {
                Formula = $"{shape.Formula} {(shape.Max == null ? '-' : '+')} {drift.Formula}",
                Curvature = shape.Curvature + drift.Curvature,
            };
        }

        string formula = $"\"{Number(offset)} + {Number(scale)}*({shape.Formula})\"";
        _tables.AppendLine(
            $"[[{(known ? "limit" : "sensor")}]]\nname = \"s{_limits++}\"\n{(known ? "formula" : "simulate")} = {formula}"
        );
        _tables.Append(shape.Min is { } min ? $"{(scale > 0 ? "min" : "max")} = {Number(offset + (scale * min))}\n" : "");
        _tables.Append(shape.Max is { } max ? $"{(scale > 0 ? "max" : "min")} = {Number(offset + (scale * max))}\n" : "");
        if (!known)
        {
            // Rounded up, since float32 must not make it too small. The plant file's reader works out a known limit's.
            double curvature = unit * shape.Curvature * (1 + 1e-7);
            _tables.AppendLine(
                $"curvature = {(_stretch == null ? Number(curvature) : CurvatureKey.ListText([.. _stretch.PointwisePower(2) * curvature], Number))}"
            );
            _tables.Append(drift == null ? "" : $"drift = {Number(unit * drift.PerHour * (1 + 1e-7))}\n");
            _tables.AppendLine($"noise = {Number(unit * slack * _random.Decades(-2.7, -1))}");
            _tables.Append(_random.OneIn(2) ? $"tolerance = {Number(unit * slack * _random.Decades(-3, -1.5))}\n" : "");
        }

        _stretch = null;
    }

    private Vector<double> Direction() => Vector<double>.Build.Random(_inputs, new Normal(_random)).Normalize(2);

    // The nearest unit vector among the inputs that bend. A shape must bend most along such a one to use its whole list.
    private Vector<double> Bending(Vector<double> direction) =>
        _stretch?.PointwiseSign().PointwiseMultiply(direction).Normalize(2) ?? direction;

    private Vector<double> Roughly(Vector<double> direction) => (direction + (Direction() * 0.4)).Normalize(2);

    /// <summary>A formula in u, with its limits.</summary>
    private sealed record Shape(string Formula, double Curvature, double AtStart, double? Min, double? Max);
}
