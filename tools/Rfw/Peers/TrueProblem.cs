using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Checks;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>
/// A limit as normal·u ≤ bound; a curved one by its tangent at the start. It is the upper (Sign 1) or lower (-1) limit of
/// Sensor, which counts the sensors and then the known limits, or with Sensor -1 an actuator's range.
/// </summary>
internal sealed record Halfspace(Vector<double> Normal, double Bound, int Sensor, int Sign, double Level, double Noise);

/// <summary>
/// What only an oracle knows of a plant: for the floor, the paper's constants and the baselines' bounds. The papers
/// assume one probe distance, so the coordinates u are the inputs rescaled until every probe equals the smallest.
/// </summary>
internal sealed class TrueProblem
{
    private const int Directions = 200;

    private readonly Lazy<double[]> _optimum;
    private readonly Lazy<OptimumSearch> _search;
    private readonly Lazy<(double Slope, double Curvature)[]> _limitBounds;

    public TrueProblem(Plant plant)
    {
        Plant = plant;
        InputSettings[] inputs = plant.Settings.Inputs;
        Probe = inputs.Min(input => input.Probe);
        Units = Vector<double>.Build.Dense(inputs.Length, j => inputs[j].Probe / Probe);
        Start = Vector<double>.Build.DenseOfArray(plant.Start).PointwiseDivide(Units);
        Truth = new PlantTruth(plant);
        Limits =
        [
            .. from slack in Truth.Slacks
            let normal = -slack.Gradient(plant.Start, Units)
            select new Halfspace(
                normal,
                slack.At(plant.Start) + (normal * Start),
                slack.Source,
                -slack.Sign,
                slack.Level,
                slack.Noise
            ),
        ];
        CostNoise = NoiseOfCost(plant);
        Complication = ComplicationOf(plant);
        Ranges =
        [
            .. inputs.SelectMany(
                (input, j) =>
                    new[] { (Sign: -1, Level: input.Min), (Sign: 1, Level: input.Max) }.Select(side => new Halfspace(
                        Vector<double>.Build.Dense(inputs.Length, k => k == j ? side.Sign : 0),
                        side.Sign * side.Level / Units[j],
                        -1,
                        side.Sign,
                        side.Level,
                        0
                    ))
            ),
        ];
        if (Truth.Slacks.FirstOrDefault(slack => !(slack.At(plant.Start) > 0)) is { } broken)
        {
            throw new InputException($"{plant.Path}: the start is not inside the limits of '{broken.Name}'");
        }

        Random random = Seeds.Stream(0, Seeds.Plant);
        Vertices =
        [
            .. Enumerable
                .Range(0, IsAffine ? Directions : 0)
                .Select(_ => Vertex(Vector<double>.Build.Random(inputs.Length, new Normal(random)), Limits, out double[] _))
                .OfType<Vector<double>>(),
        ];
        _search = new(() => new OptimumSearch(Truth));
        _optimum = new(() => IsAffine ? BetterOf(EndOfQuietRun(), _search.Value.Best()) : _search.Value.Best());
        _limitBounds = new(() =>
            [.. Truth.Slacks.Zip(Limits, (slack, limit) => IsAffine ? (limit.Normal.L2Norm(), 0) : Extremes(slack))]
        );
    }

    public Plant Plant { get; }

    public PlantTruth Truth { get; }

    /// <summary>What puts the plant beyond the paper's setting, as in "this plant has …"; null if nothing does.</summary>
    public string? Complication { get; }

    /// <summary>Whether the plant is in the paper's setting: limits on affine sensors, and a model of the cost.</summary>
    public bool IsAffine => Complication == null;

    /// <summary>The deviation of one reading of a measured cost near the start; 0 if the cost is a known formula.</summary>
    public double CostNoise { get; }

    /// <summary>Each limit's largest slope and Hessian where it is safe.</summary>
    public (double Slope, double Curvature)[] LimitBounds => _limitBounds.Value;

    public int Inputs => Start.Count;

    /// <summary>The paper's r0.</summary>
    public double Probe { get; }

    /// <summary>Each input's own units in one unit of u.</summary>
    public Vector<double> Units { get; }

    public Vector<double> Start { get; }

    public Halfspace[] Limits { get; }

    public Halfspace[] Ranges { get; }

    /// <summary>A sample of the safe set's vertices, if the plant is affine.</summary>
    public Vector<double>[] Vertices { get; }

    public double StartValue => Plant.Objective.At(Plant.Start);

    /// <summary>The file's known optimum if that beats the start, or else the best that a search finds.</summary>
    public double BestValue => Plant.KnownOptimum is { } known && BeatsStart(known) ? known : Plant.Objective.At(_optimum.Value);

    /// <summary>Whether a value is known that beats the start's. If not, there may still be one.</summary>
    public bool CanImprove => BeatsStart(BestValue);

    /// <summary>Where the search for the optimum ends.</summary>
    public Vector<double> Optimum => Vector<double>.Build.DenseOfArray(_optimum.Value).PointwiseDivide(Units);

    /// <summary>The start's distance from the optimum, in the objective's unit.</summary>
    public double Distance =>
        CanImprove
            ? Math.Abs(StartValue - BestValue)
            : throw new InputException(
                $"{Plant.Path}: a search found nothing safe that beats the start's {Text.Number(StartValue)}, so there is no distance to cover; if you know a better value, give it as known_optimum"
            );

    /// <summary>The share of the start's distance that a cost leaves.</summary>
    public double Remaining(double cost) => (cost - (Plant.Sign * BestValue)) / Distance;

    public double[] Position(Vector<double> u) => u.PointwiseMultiply(Units).AsArray();

    /// <summary>The nearest point that is at least an inset inside the actuators' ranges.</summary>
    public Vector<double> Clamp(Vector<double> u, double inset = 0) =>
        u.MapIndexed((j, value) => Math.Clamp(value, Low(j) + inset, High(j) - inset));

    public double[] ToCube(Vector<double> u) => [.. u.Select((value, j) => (value - Low(j)) / (High(j) - Low(j)))];

    public Vector<double> FromCube(double[] point) =>
        Vector<double>.Build.Dense(Inputs, j => double.Lerp(Low(j), High(j), point[j]));

    /// <summary>The gradient of the cost, which is the objective or its negative.</summary>
    public Vector<double> Gradient(Vector<double> u) =>
        Vector<double>.Build.DenseOfArray(Plant.Objective.GradientAt(Position(u))).PointwiseMultiply(Units) * Plant.Sign;

    /// <summary>The largest gradient and the largest curvature met in the safe set: the paper's M and L.</summary>
    public (double Gradient, double Curvature) Bounds()
    {
        if (!IsAffine)
        {
            return Extremes(Truth.Cost);
        }

        Vector<double>[] points =
        [
            .. Vertices.SelectMany(vertex => Enumerable.Range(0, 5).Select(k => Start + ((vertex - Start) * k / 4))),
        ];
        double Curvature(Vector<double> u) =>
            Matrix<double>.Build.DenseOfColumnVectors(
                Ranges
                    .Where(range => range.Sign > 0)
                    .Select(axis => (Gradient(u + (axis.Normal * Probe / 1000)) - Gradient(u)) * 1000 / Probe)
            )
                is var hessian
            && double.IsFinite(hessian.FrobeniusNorm())
                ? hessian.L2Norm()
                : 0;
        return (points.Select(u => Gradient(u).L2Norm()).Where(double.IsFinite).Max(), points.Max(Curvature));
    }

    /// <summary>
    /// The readings that a method would need to come within a share of the distance if it were told the optimum and the
    /// slopes: it has only to place each binding limit, with a one-sided margin at the plant's risk.
    /// </summary>
    public double Floor(double share)
    {
        Vertex(Gradient(Optimum), Limits, out double[] prices);
        double costPerError =
            Limits.Zip(prices, (limit, price) => price * limit.Noise).Sum()
            * Normal.InvCDF(0, 1, 1 - (double)Plant.Settings.Risk);
        return Math.Max(1, Math.Ceiling(Math.Pow(costPerError / (share * Distance), 2)));
    }

    /// <summary>Minimises cost·u over some limits and the actuators' ranges, drawn in by an inset; null if nothing is left.</summary>
    public Vector<double>? Vertex(Vector<double> cost, Halfspace[] limits, out double[] prices, double inset = 0)
    {
        var program = new LinearProgram(Inputs, [.. limits.SelectMany(limit => limit.Normal.Append(0)).Select(a => (float)a)])
        {
            Cost = [.. cost.Select(c => (float)c)],
        };
        for (int j = 0; j < Inputs; j++)
        {
            (program.Lower[j], program.Upper[j]) = (
                (float)(inset - Ranges[2 * j].Bound - Start[j]),
                (float)(Ranges[(2 * j) + 1].Bound - inset - Start[j])
            );
        }

        foreach ((int row, Halfspace limit) in limits.Index())
        {
            (program.RowLower[row], program.RowUpper[row]) = (
                float.MinValue,
                (float)(limit.Bound - inset - (limit.Normal * Start))
            );
        }

        var vertex = new Vertex(Inputs, limits.Length);
        new Simplex(program).Begin(vertex).Finish();
        prices = [.. (vertex.Prices ?? []).Select(price => Math.Abs((double)price))];
        return vertex.Found ? Start + Vector<double>.Build.Dense(Inputs, j => vertex.Move[j]) : null;
    }

    private static string? ComplicationOf(Plant plant) =>
        plant.Settings.Sensors.Any(sensor => sensor.LargestCurvature() > 0) ? "a curved sensor"
        : plant.MeasuredObjective != null ? "a measured cost"
        : plant.Settings.Limits.Length > 0 ? "a known limit"
        : !plant.Settings.Sensors.Any(sensor => sensor.HasLimit()) ? "no sensor with a limit"
        : plant.Drifts() || plant.Changes() ? "readings that change with time"
        : plant.Settings.Inputs.Any(input => input.IsHeld()) ? "an input with min = max"
        : null;

    // Each sensor in turn errs by its noise, either way.
    private static double NoiseOfCost(Plant plant)
    {
        if (plant.MeasuredObjective is not { } cost)
        {
            return 0;
        }

        double[] readings = [.. plant.RequireTruth().Select(truth => truth.At(plant.Start))];
        double With(int sensor, double error) =>
            cost.At([.. plant.Start, .. readings.Select((y, i) => i == sensor ? y + error : y)]);
        double Change(int sensor, double error) => Math.Pow(With(sensor, error) - With(sensor, 0), 2);
        double variance = plant
            .Settings.Sensors.Select((sensor, i) => (Change(i, sensor.Noise) + Change(i, -sensor.Noise)) / 2)
            .Sum();
        return Math.Max(Scalar.Tiny, Math.Sqrt(variance));
    }

    // By more than the rounding of the start to float32 could explain.
    private bool BeatsStart(double value) => Plant.Sign * (StartValue - value) > 1e-7 * Math.Abs(StartValue);

    private double Low(int input) => -Ranges[2 * input].Bound;

    private double High(int input) => Ranges[(2 * input) + 1].Bound;

    private (double Slope, double Curvature) Extremes(TrueFunction function)
    {
        double[][] places = [.. _search.Value.Reached.Take(Directions)];
        return (
            places.Select(x => function.Gradient(x, Units).L2Norm()).Where(double.IsFinite).DefaultIfEmpty().Max(),
            places
                .Select(x => function.Hessian(x, Units * Probe) / (Probe * Probe))
                .Where(hessian => double.IsFinite(hessian.FrobeniusNorm()))
                .Select(hessian => hessian.L2Norm())
                .DefaultIfEmpty()
                .Max()
        );
    }

    // A run is the more exact at a vertex or a kink, but it can stop at a flat start or in a poorer well.
    private double[] BetterOf(double[] run, double[] search)
    {
        double Gain(double[] position) => Truth.Cost.At(Plant.Start) - Truth.Cost.At(position);
        return Gain(run) >= 0.999 * Gain(search) ? run : search;
    }

    // Where a run with almost no noise ends.
    private double[] EndOfQuietRun()
    {
        Plant quiet = Plant.WithNoise(1e-3) with { GradientNoise = null };
        Array.ForEach(quiet.Settings.Sensors, sensor => sensor.Tolerance = 0);
        Array.ForEach(quiet.Settings.Inputs, input => input.Resolution = input.RampStep = 0);
        quiet = quiet with
        {
            Settings = new Settings(quiet.Settings.Inputs, quiet.Settings.Sensors)
            {
                Maximize = Plant.Settings.Maximize,
                RelativeAccuracy = 1e-5f,
                MaxRounds = 5000,
            },
        };
        return [.. new Simulator(quiet, 0).Run().Position.Values.Select(x => (double)x)];
    }
}
