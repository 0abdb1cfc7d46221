using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;

namespace Tests;

/// <summary>
/// The bound for curved sensors, in float32, against a float64 truth that bends exactly as much as declared. Every mean is
/// off by all that its noise bound and tolerance allow, and the truth leaves its shape by a tolerance too. So nothing is left
/// to chance, and no miss at all is allowed.
/// </summary>
public class StationBoundTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void ItCoversTheTruthAtEveryPositionAndCornerAndIsNotSlack(bool forEachInput, bool coarse)
    {
        double tightest = 0;
        Gen.Select(Gen.Int[1, Settings.MaxCurvedInputs], Gen.Int[0, 1_000_000])
            .Holds(
                400,
                shape => tightest = Math.Max(tightest, WorstShareOfMargin(shape.Item1, forEachInput, coarse, new Random(shape.Item2)))
            );
        Assert.InRange(tightest, 0.95, 1);
    }

    private static double WorstShareOfMargin(int inputs, bool forEachInput, bool coarse, Random random)
    {
        double Decades(double low, double high) => Math.Pow(10, low + ((high - low) * random.NextDouble()));
        Vector<double> Around(double size) => Vector<double>.Build.Dense(inputs, _ => size * ((2 * random.NextDouble()) - 1));
        double unit = Decades(-6, 6),
            offset = unit * Decades(-1, 3),
            step = coarse ? 1.0 / (8 << random.Next(4)) : 0,
            stride = coarse ? step * Decades(0, 0.5) : Decades(-4, -0.7);
        Vector<double> Single(Vector<double> u) =>
            u.Map(x => Math.Clamp(x, -0.48, 0.48)).Map(x => coarse ? step * Math.Round(x / step) : (float)x);
        var sensor = new SensorSettings("s", (float)(unit * Decades(-7, -1)))
        {
            Max = 1e14f,
            Curvature = (float)(unit * Decades(-2, 2)),
            Tolerance = (float)(random.Next(2) * unit * Decades(-6, -2)),
        };
        if (forEachInput)
        {
            sensor.Curvatures = [.. Enumerable.Range(0, inputs).Select(_ => Math.Min(1, random.Next(4)) * (float)(unit * Decades(-3, 3)))];
            sensor.Curvature = 0;
        }

        Vector<double> roots = Vector<double>.Build.Dense(inputs, j => Math.Sqrt(sensor.Curvatures?[j] ?? sensor.Curvature));
        var input = new InputSettings("x", -0.5f, 0.5f, 0, 0.125f)
        {
            Resolution = (float)step,
            RampStep = (inputs == 1 || coarse ? 0 : random.Next(2)) * (float)Decades(-4, -2),
        };
        var settings = new Settings([.. Enumerable.Repeat(input, inputs)], [sensor]);
        var plant = new PlantSpec(settings, false);
        var evidence = new CurvedEvidence(settings, plant, new UsesEverySensor(), null);

        // With each input stretched by the root of its curvature, and along each of some perpendicular axes, it
        // bends fully, up or down, and may switch at the middle.
        Vector<double> slopes = Around(unit);
        Matrix<double> axes = Matrix<double>
            .Build.DenseOfColumnVectors(Enumerable.Range(0, inputs).Select(_ => Around(1)))
            .QR()
            .Q;
        int[] signs = [.. Enumerable.Range(0, 2 * inputs).Select(_ => random.Next(4) == 0 ? -1 : 1)];
        double Truth(Vector<double> u) =>
            offset
            + (slopes * u)
            + (u.PointwiseMultiply(roots) * axes).Select((t, k) => signs[(2 * k) + (t < 0 ? 0 : 1)] * t * t).Sum();

        // Some walks keep almost to a line, which leaves the fit barely sound.
        Vector<double> position = Around(0.1),
            heading = Around(stride);
        double wander = Decades(-5, 0),
            worst = 0;
        var bounds = new Bounds(1);
        for (int n = 0; n < (6 * inputs) + 10; n++)
        {
            position = Single(
                position + (n <= inputs ? Around(stride) : (heading * random.NextDouble()) + Around(wander * stride))
            );
            long count = (long)Decades(0, 6);
            double radius = Math.Sqrt(2 * Math.Log(2.0 * (n + 4) * (n + 5) / (4 * settings.Risk))),
                error = (radius * sensor.Noise / Math.Sqrt(count)) + sensor.Tolerance;
            float mean = (float)(Truth(position) + (0.9999 * error * ((2 * random.Next(2)) - 1)));
            evidence.BeginAdd(Z(position), [mean], count, MoveKind.Step).Finish();
            Assert.Equal(radius, evidence.Radius, 1e-4);
            for (int look = 0; look < 6; look++)
            {
                Vector<double> target = Single(position + Around(look * stride * Decades(-2, 0.5))),
                    corner = target + Around(1).Map(side => Math.Sign(side) * input.RampStep / 2.0);
                evidence.Bound(Z(target), 0, bounds);
                double miss = Math.Abs(Truth(corner) - bounds.Values[0]) + sensor.Tolerance;
                worst = bounds.Known ? Math.Max(worst, miss / bounds.Margins[0]) : worst;
            }
        }

        Assert.InRange(worst, 0, 1);
        return worst;
    }

    private static float[] Z(Vector<double> u) => [.. u.Select(x => (float)x), 1];

    // A sensor that feeds the cost is fitted however far it is from its limits.
    private sealed class UsesEverySensor : IMeasuredObjective
    {
        public bool Uses(int sensor) => true;

        public float Value(float[] position) => throw new NotSupportedException();

        public void Gradient(float[] position, float[] gradient) => throw new NotSupportedException();
    }
}
