using MathNet.Numerics.Distributions;
using Rfw.Formulas;
using Rfw.Plants;

namespace Tests;

/// <summary>Seeded logs of a simulated plant.</summary>
internal static class Logs
{
    /// <summary>Each row is at a random point of the unit cube, which <paramref name="place"/> may move.</summary>
    public static string Of(Plant plant, int rows, int seed, Func<int, double[], double[]> place = null)
    {
        var random = new Random(seed);
        Formula[] truth = plant.RequireTruth();
        string Row(int row)
        {
            double[] shares = [.. plant.InputNames.Select(_ => random.NextDouble())];
            double[] position =
            [
                .. plant.Settings.Inputs.Zip(place?.Invoke(row, shares) ?? shares, (input, share) =>
                    double.Lerp(input.Min, input.Max, share)
                ),
            ];
            IEnumerable<double> readings = plant.Settings.Sensors.Zip(truth, (sensor, formula) =>
                Normal.Sample(random, formula.At(position), sensor.Noise)
            );
            return string.Join(',', position.Concat(readings).Select(value => Rfw.Text.Number(value, 7))) + "\n";
        }

        return string.Join(',', plant.InputNames.Concat(plant.Settings.Sensors.Select(sensor => sensor.Name)))
            + "\n"
            + string.Concat(Enumerable.Range(0, rows).Select(Row));
    }
}
