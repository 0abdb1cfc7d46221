using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Formulas;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class RandomCurvedPlantTests
{
    private static readonly Plant[] Plants =
    [
        .. Enumerable.Range(1, 140).Select(seed => PlantFile.Parse("p", RandomCurvedPlants.Write(seed))),
    ];

    [Fact]
    public void EachSensorBendsExactlyAsMuchAsItDeclares()
    {
        foreach (Plant plant in Plants)
        {
            InputSettings[] inputs = plant.Settings.Inputs;
            Vector<double> ranges = Vector<double>.Build.Dense([.. inputs.Select(input => (double)input.Max - input.Min)]);
            var random = new Random(1);
            double[][] places =
            [
                .. Enumerable
                    .Range(0, 40)
                    .Select(_ => inputs.Select(x => double.Lerp(x.Min, x.Max, random.NextDouble())).ToArray()),
            ];
            foreach ((int i, SensorSettings sensor) in plant.Settings.Sensors.Index())
            {
                var truth = new TrueFunction(plant.Truth[i]!, 1, 0);
                double[] list = sensor.CurvatureByInput(inputs);

                // A bend along an input whose entry is 0 would be infinite.
                double most = places.Max(place => CurvatureList.Needed(truth.Hessian(place, ranges), list));
                Assert.InRange(most, list.Max() == 0 ? 0 : 0.95, 1.00001);
            }
        }
    }

    [Fact]
    public void TheStartAndItsProbesAreSafe()
    {
        foreach (TrueProblem problem in Plants.Select(plant => new TrueProblem(plant)))
        {
            Assert.All(problem.Ranges, axis =>
                Assert.True(problem.Truth.IsSafe(problem.Position(problem.Start + (axis.Normal * problem.Probe))))
            );
        }
    }

    [Fact]
    public void EveryKindOfPlantOccurs()
    {
        Assert.Equal(Enumerable.Range(1, 8), Plants.Select(plant => plant.Settings.Inputs.Length).Distinct().Order());
        Assert.Contains(Plants, plant => plant.MeasuredObjective != null);
        Assert.Contains(Plants, plant => plant.Settings.Sensors.Length == 0);
        Assert.Contains(Plants, plant => plant.Settings.Inputs.Any(input => input.Resolution > 0));
        SensorSettings[] sensors = [.. Plants.SelectMany(plant => plant.Settings.Sensors)];
        Assert.Contains(sensors, sensor => sensor.LargestCurvature() == 0);
        Assert.Contains(sensors, sensor => sensor.Curvatures?.Min() == 0);
        Assert.Contains(sensors, sensor => sensor.Curvatures is { } list && list.Any(c => c > 0 && 100 * c < list.Max()));
        Assert.Contains(Plants.SelectMany(plant => plant.Settings.Limits), limit => limit.Curvatures != null);
        Assert.Contains(sensors, sensor =>
            sensor is { Tolerance: > 0, Min: > SensorSettings.NoMin, Max: < SensorSettings.NoMax }
        );
    }
}
