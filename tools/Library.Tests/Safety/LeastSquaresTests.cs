using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class LeastSquaresTests
{
    [Theory]
    [InlineData(1_000, 1)]
    [InlineData(300_000, 1)]
    [InlineData(10_000, 1_000)]
    [InlineData(10_000, 100_000)]
    public void TheFitMatchesAFloat64BatchWithinTheRoundingTerm(int updates, long weight)
    {
        Plant plant = Checkout.Plant("cutting").With(settings => settings.Radius = ConfidenceRadius.SelfNormalised);
        var margins = new FitUnderTest(plant.Settings);
        var sensors = new SimulatedSensors(plant, 1);
        Matrix<double> design = Matrix<double>.Build.Dense(updates, 3),
            means = Matrix<double>.Build.Dense(updates, 3);
        for (int row = 0; row < updates; row++)
        {
            // The paper's probes, around an iterate that closes in on the corner.
            double way = 1 - (1.0 / (1 + (row / 4))),
                sign = 1 - (2 * (row % 2));
            float[] z =
            [
                (float)((0.25 * way) + (row % 4 < 2 ? 0.05 * sign : 0)),
                (float)((0.4375 * way) + (row % 4 < 2 ? 0 : 0.0625 * sign)),
                1,
            ];
            float[] y = Array.ConvertAll(sensors.Mean([150 + (200.0 * z[0]), 0.09 + (0.16 * z[1])], weight), value =>
                (float)value
            );
            margins.Add(z, y, weight, atStep: false);
            design.SetRow(row, Array.ConvertAll(z, value => (double)value));
            means.SetRow(row, Array.ConvertAll(y, value => (double)value));
        }

        Matrix<double> exact = design.QR().Solve(means),
            covariance = (design.TransposeThisAndMultiply(design) * weight).Inverse();
        foreach (float[] z in new float[][] { [0.25f, 0.4375f, 1], [0, 0, 1], [-0.5f, 0.6f, 1] })
        {
            Vector<double> point = Vector<double>.Build.Dense(3, j => z[j]);
            double width = Math.Sqrt(point * (covariance * point));
            Bounds bounds = margins.At(z);
            float fittedWidth = margins.Fit.Width(z, new float[3]);
            Assert.InRange(fittedWidth / width, 0.99, 1.01);
            for (int i = 0; i < 3; i++)
            {
                double error = Math.Abs(bounds.Values[i] - (exact.Column(i) * point));
                Assert.InRange(error, 0, margins.Fit.Rounding[i] * (1 + margins.Fit.Leverage(fittedWidth)));
                Assert.InRange(error / (0.01 * width), 0, updates * weight < 1e9 ? 0.1 : 1);
                Assert.True(bounds.Margins[i] >= (0.01 * margins.Fit.Radius * width) + error);
            }
        }

        Assert.False(margins.Fit.Exhausted);
    }

    [Fact]
    public void TheFitMatchesAFloat64BatchInAnyShape() =>
        Gen.Select(Gen.Int[1, 16], Gen.Int[1, 32], Gen.Int[0, 1_000_000])
            .Holds(40, shape =>
            {
                (int inputs, int sensors, int seed) = shape;
                var random = new Random(seed);
                var fit = new LeastSquares(new TriangularFactor(inputs + 1), sensors);
                float[] coefficients = new float[sensors * (inputs + 1)];
                int rows = 5 * (inputs + 1);
                Matrix<double> design = Matrix<double>.Build.Dense(rows, inputs + 1),
                    means = Matrix<double>.Build.Dense(rows, sensors);
                for (int row = 0; row < rows; row++)
                {
                    float[] z = [.. Enumerable.Range(0, inputs).Select(_ => random.NextSingle() - 0.5f), 1];
                    float[] y =
                    [
                        .. Enumerable.Range(0, sensors).Select(i => (i * z[i % inputs]) + (float)Normal.Sample(random, 3, 0.1)),
                    ];
                    long count = random.Next(1, 1000);
                    fit.LoadRow(z, y, count);
                    fit.AbsorbRow();
                    design.SetRow(row, [.. z.Select(value => value * Math.Sqrt(count))]);
                    means.SetRow(row, [.. y.Select(value => value * Math.Sqrt(count))]);
                    if (row >= 2 * inputs)
                    {
                        for (int i = 0; i < sensors; i++)
                        {
                            fit.Solve(i, coefficients);
                        }

                        fit.Rebase(coefficients);
                    }
                }

                double[] exact = design.QR().Solve(means).ToColumnMajorArray();
                Assert.All(exact.Zip(coefficients), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
                Assert.Equal(design.TransposeThisAndMultiply(design).Cholesky().DeterminantLn, fit.Factor.LogDeterminant(), 1e-3);
            });

    [Fact]
    public void TwentyMillionSingleReadingsAverageWithoutLosingDigits()
    {
        var batch = new BatchMean(1);
        var random = new Random(1);
        float[] reading = new float[1];
        double sum = 0;
        for (int i = 0; i < 20_000_000; i++)
        {
            sum += reading[0] = 1000 + random.NextSingle();
            batch.Add(reading, 1);
        }

        Assert.Equal(sum / 20_000_000, batch.Means[0], 6.2e-5);
    }
}
