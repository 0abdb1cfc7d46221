using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>Sign times a formula's excess over a level. Derivatives are per unit of the caller's choosing along each input.</summary>
internal record TrueFunction(Formula Formula, int Sign, double Level)
{
    public double Time { get; init; }

    public double At(double[] position) => Sign * (Formula.At(position, time: Time) - Level);

    public Vector<double> Gradient(double[] position, Vector<double> units) =>
        Vector<double>.Build.DenseOfArray(Formula.GradientAt(position, Time)).PointwiseMultiply(units) * Sign;

    public Matrix<double> Hessian(double[] position, Vector<double> units)
    {
        const double Step = 1e-7;
        Vector<double> here = Gradient(position, units);
        Matrix<double> changes = Matrix<double>.Build.DenseOfColumnVectors(
            units.Select((unit, j) => Gradient([.. position.Select((x, k) => k == j ? x + (unit * Step) : x)], units) - here)
        );
        return (changes + changes.Transpose()) / (2 * Step);
    }
}

/// <summary>The distance to one limit. Source counts the sensors and then the known limits, which have no noise.</summary>
internal sealed record TrueSlack(Formula Formula, int Sign, double Level, int Source, string Name, double Noise)
    : TrueFunction(Formula, Sign, Level);

/// <summary>A plant as a cost to minimise and slacks to keep above 0, all functions of the inputs alone at one time.</summary>
internal sealed class PlantTruth
{
    public PlantTruth(Plant plant, double time = 0)
    {
        IEnumerable<TrueSlack> Sides(Formula formula, float min, float max, int source, string name, double noise) =>
            new TrueSlack[] { new(formula, 1, min, source, name, noise), new(formula, -1, max, source, name, noise) }
                .Where(side => Math.Abs(side.Level) < SensorSettings.NoMax)
                .Select(side => side with { Time = time });
        Plant = plant;
        Formula[] readings = plant.RequireTruth();
        Cost = new TrueFunction(plant.Objective, plant.Sign, 0) { Time = time };
        Slacks =
        [
            .. plant.Settings.Sensors.SelectMany(
                (sensor, i) => Sides(readings[i], sensor.Min, sensor.Max, i, sensor.Name, sensor.Noise)
            ),
            .. plant.Settings.Limits.SelectMany(
                (limit, k) => Sides(plant.LimitFormulas[k], limit.Min, limit.Max, readings.Length + k, limit.Name, 0)
            ),
        ];
    }

    public Plant Plant { get; }

    public TrueFunction Cost { get; }

    public TrueSlack[] Slacks { get; }

    public bool IsSafe(double[] position) => Array.TrueForAll(Slacks, slack => slack.At(position) >= 0);
}
