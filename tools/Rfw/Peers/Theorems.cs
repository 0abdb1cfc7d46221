using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>What one of the paper's theorems demands.</summary>
internal sealed record Demand(
    Method Method,
    double Radius,
    double C1,
    double C2,
    double Iterations,
    string Batch,
    double Readings
);

/// <summary>The constants of the paper's appendix for one plant, and what its four theorems demand for an accuracy.</summary>
internal sealed class Theorems
{
    private const int SampledCorners = 2000;

    private readonly TrueProblem _problem;
    private readonly Halfspace[] _faces;
    private readonly double _accuracy;
    private readonly double _risk;

    // The paper's Γ, Λ, M, L, σ0 and ρmin.
    private readonly double _radius;
    private readonly double _diameter;
    private readonly double _gradient;
    private readonly double _curvature;
    private readonly double _gradientNoise;
    private readonly double _sharpness;

    // After the paper's normalisation: L_A, σ and τ.
    private readonly double _slope;
    private readonly double _noise;
    private readonly double _shrinkage;

    public Theorems(TrueProblem problem, double accuracy)
    {
        (_problem, _accuracy, _risk) = (problem, accuracy, problem.Plant.Settings.Risk);

        // The theorems need a bounded set, so an actuator's range counts wherever the limits alone do not stop short of it.
        _faces =
        [
            .. problem.Limits,
            .. problem.Ranges.Where(range => problem.Vertices.Any(v => range.Bound - (range.Normal * v) < 1e-3 * problem.Probe)),
        ];
        _radius = problem.Vertices.Max(vertex => vertex.L2Norm());
        _diameter = problem.Vertices.Max(a => problem.Vertices.Max(b => (a - b).L2Norm()));
        (_gradient, _curvature) = problem.Bounds();
        _gradientNoise =
            3 * (problem.Plant.GradientNoise is { } noise ? problem.Units.MapIndexed((j, unit) => unit * noise[j]).L2Norm() : 0);
        _sharpness = SmallestSingularValue();
        _slope = _sharpness / (2 * Math.Sqrt(problem.Inputs));
        double normalise = _slope / _faces.Max(face => face.Normal.L2Norm());
        _noise = normalise * problem.Limits.Max(limit => limit.Noise);
        _shrinkage = normalise * LargestInset();
    }

    public IEnumerable<(string Name, double Value)> Constants =>
        [
            ("ε (accuracy)", _accuracy),
            ("δ (risk)", _risk),
            ("d (inputs)", _problem.Inputs),
            ("m (limits)", _faces.Length),
            ("r0 (probe)", _problem.Probe),
            ("f(x0) - f*", _problem.Distance),
            ("Γ (radius)", _radius),
            ("Λ (diameter)", _diameter),
            ("M (largest gradient)", _gradient),
            ("L = L0 (largest curvature)", _curvature),
            ("σ0 (three deviations of gradient noise)", _gradientNoise),
            ("ρmin", _sharpness),
            ("L_A", _slope),
            ("τ (largest shrinkage, normalised)", _shrinkage),
            ("C0", C0),
            ("C3", C3),
            ("C4", C4),
            ("C5", C5),
            ("C6", C6),
        ];

    private double RootLog => Math.Sqrt(Math.Log(4 / _risk));

    private double C0 => Math.Sqrt(_problem.Inputs * (((1 + Square(_radius)) / Square(_problem.Probe)) + 1));

    private double C3 =>
        Math.Pow(18 * Math.Sqrt(2) * ((2 * _diameter) + 1) * (_gradientNoise + (_curvature * _diameter)) * RootLog, 3);

    private double C4 => Math.Pow((9 * (_gradient + _gradientNoise)) + (6 * _curvature * Square(1 + _diameter)), 1.5);

    private double C5 => Square((4 * _gradient) + (2 * _curvature * (1 + Square(_diameter))));

    private double C6 =>
        Square(
            2
                * Largest(
                    16 * Math.Sqrt(2) * (1 + _diameter) * ((_curvature * _diameter) + _gradientNoise) * RootLog,
                    4 * Math.Sqrt(2) * (_gradient + _gradientNoise),
                    Square(_curvature) * (_diameter + 2)
                )
        );

    public Demand For(Method method)
    {
        double distance = _problem.Distance,
            e = _accuracy;
        (double t, double factor, double power, string batch) = method switch
        {
            Method.NonconvexStochastic => (
                Largest(216 * Math.Pow(distance / e, 3), C3 / Math.Pow(e, 3), C4 / Math.Pow(e, 1.5)),
                2,
                1.0 / 3,
                "2·C2·(t+1)^(1/3)"
            ),
            Method.Nonconvex => (Largest(8 * Square(distance), C5) / Square(e), 1, 0, "C2"),
            Method.ConvexStochastic => (Largest(4 * Square(distance), C6) / Square(e), 2, 1, "2·C2·(t+1)"),
            _ => (2 * Largest(distance, 4 * _gradient, 2 * Square(_curvature) * (_diameter + 2)) / e, 2, 1, "2·C2·(t+1)"),
        };

        // ψ⁻¹ grows with the readings that it calls for, so the two are iterated to their fixed point.
        var demand = new Demand(method, 0, 0, 0, Math.Ceiling(t), batch, 100);
        for (int pass = 0; pass < 20; pass++)
        {
            double logReadings = Math.Log(Math.Max(3, demand.Readings)),
                logTerm = (2 * logReadings) + Math.Log(_faces.Length / _risk);
            double radius = Math.Max(Math.Sqrt(128 * _problem.Inputs * logReadings * logTerm), 8 * logTerm / 3),
                kappa = _noise * radius;
            double c1 = kappa * (1 + _radius) * C0 / _slope;
            double c2 = Largest(
                Square(4 * c1 * _slope / _shrinkage),
                Square(8 * kappa * C0 / _shrinkage),
                64 * Square(kappa / _shrinkage) * (1 + (_problem.Inputs * Square(_diameter / _problem.Probe))),
                Square(c1)
            );
            demand = demand with
            {
                Radius = radius,
                C1 = c1,
                C2 = c2,
                Readings = factor * c2 * Math.Pow(demand.Iterations, 1 + power) / (1 + power),
            };
        }

        return demand;
    }

    private static double Square(double x) => x * x;

    private static double Largest(params double[] values) => values.Max();

    // Over random choices of d independent faces; with many faces the true minimum can be smaller still.
    private double SmallestSingularValue()
    {
        Random random = Seeds.Stream(0, Seeds.Plant);
        Vector<double>[] normals = [.. _faces.Concat(_problem.Ranges).Select(face => face.Normal)];
        double smallest = double.PositiveInfinity;
        for (int sample = 0; sample < SampledCorners; sample++)
        {
            random.Shuffle(normals.AsSpan(0, _faces.Length));
            List<Vector<double>> chosen = [],
                basis = [];
            foreach (Vector<double> normal in normals.TakeWhile(_ => chosen.Count < _problem.Inputs))
            {
                Vector<double> rest = basis.Aggregate(normal, (left, unit) => left - (unit * (unit * left)));
                if (rest.L2Norm() > 1e-6 * normal.L2Norm())
                {
                    chosen.Add(normal);
                    basis.Add(rest.Normalize(2));
                }
            }

            smallest = Math.Min(smallest, Matrix<double>.Build.DenseOfRowVectors(chosen).Svd(computeVectors: false).S.Minimum());
        }

        return smallest;
    }

    private double LargestInset()
    {
        (double low, double high) = (0, _diameter);
        for (int halving = 0; halving < 50; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) =
                _problem.Vertex(_problem.Start * 0, _problem.Limits, out _, middle) == null ? (low, middle) : (middle, high);
        }

        return low;
    }
}
