using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Checks;
using Rfw.Formulas;
using Rfw.Plants;

namespace Tests;

/// <summary>The inputs are x0, x1 and so on, each from 0 to 1. The expected values are worked out by hand.</summary>
public class CurvatureSearchTests
{
    private static readonly string Sum = Terms(j => $"x{j}");

    private static readonly InputSettings[] Inputs =
    [
        .. Enumerable.Range(0, Settings.MaxInputs).Select(j => new InputSettings($"x{j}", 0, 1, 0.5f, 0.1f)),
    ];

    public static TheoryData<string, double> Smooth =>
        new()
        {
            { "x0*x1", 0.5 },
            { "x0^2 - 3*x1^2", 3 },
            { "exp(10*x0)", 50 * Math.Exp(10) },
            { "sin(40*x0) + x1", 800 },
            { "1e6 + 1e4*x0 + x1^2", 1 },
            { "1e-9*x0^3", 3e-9 },
            { "x0^2*sqrt(x0)", 1.875 },
            { "(x0 + 1)^2 - x0^2", 0 },
            { "sqrt((x0 - 2*x1)^2 + 1e-8)", 2.5e4 },
            { "exp(-((x0 - 0.3137)/0.004)^2) + 20*x1^2", 62500 },
            { $"exp({Sum} - 16)", 8 },
            { $"exp(-4*({Terms(j => $"(x{j} - 0.{j + 30})^2")}))", 4 },
            { Terms(j => j == 11 ? "0.03*exp(20*(x11 - 1))" : $"5*x{j}^2"), 6 },
        };

    public static TheoryData<string> Unbounded =>
        [
            "sqrt((x0 - 0.3)^2)",
            "0.01*sqrt((x0 - 0.7*x1 - 0.1)^2) + 50*x0^2",
            "sqrt(x0)",
            "x0^1.5",
            "1/(x0 - 0.3137)",
            "log(x0) + x1",
            "sqrt((x0 - 0.31)^2 + (x1 - 0.47)^2 + (x2 - 0.6)^2)",
            "sqrt((x0 - 0.3)^2)/(x0 - 0.3)",
            $"sqrt(({Sum} - 15.5)^2)",
        ];

    [Theory]
    [MemberData(nameof(Smooth))]
    public void ASmoothFormulasCurvatureIsFound(string formula, double curvature) =>
        Assert.InRange(CurvatureSearch.Find(Scaled(formula)).Curvature, curvature * (1 - 1e-3), curvature * (1 + 1e-3));

    [Theory]
    [MemberData(nameof(Unbounded))]
    public void AKinkAPoleOrAJumpHasNoBound(string formula) =>
        Assert.Equal(double.PositiveInfinity, CurvatureSearch.Find(Scaled(formula)).Curvature);

    [Theory]
    [InlineData(100000, "x0^2 - 200000*x0 + 1e10", 1)]
    [InlineData(10000, "x0^2 - 20001*x0 + 100010000", 1)]
    [InlineData(1000, "x0^3 - 3000*x0^2 + 3e6*x0 - 1e9", 3)]
    [InlineData(400000, "sin(10*(x0 - 400000))", 50)]
    [InlineData(400000, "(x0/400000 - 1)^2*1.6e11", 1)]
    [InlineData(100000, "x0^2 - 200000*x0 + 1e10 + 0.01*abs(x0 - 100000.3)", double.PositiveInfinity)]
    public void RoundingInARangeThatIsTinyBesideItsOffsetIsNoKink(float offset, string formula, double curvature)
    {
        InputSettings[] inputs = [new("x0", offset, offset + 1, offset, 1)];
        double found = CurvatureSearch.Find(new ScaledFormula(new Formula(formula, ["x0"]), inputs)).Curvature;
        Assert.InRange(found, curvature * 0.999, curvature * 1.01);
    }

    [Fact]
    public void AFormulaThatIsUndefinedInRangeIsFoundOut()
    {
        Bend bend = CurvatureSearch.Find(Scaled("log(x0 + x1 - 0.01)"));
        Assert.Equal(double.NaN, bend.Curvature);
        Assert.InRange(bend.Point.Sum(), 0, 0.01);
    }

    // Waves along perpendicular directions: the Hessian's eigenvalues are the waves' own, and each has a crest in the box.
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(10)]
    public void TheSharpestOfManyWavesIsFound(int inputs)
    {
        var random = new Random(inputs);
        Matrix<double> turn = Matrix<double>.Build.Random(inputs, inputs, new Normal(0, 1, random)).QR().Q;
        double[] heights = [.. Enumerable.Range(0, inputs).Select(_ => 1 + random.NextDouble())];
        string Phase(int k) => $"{random.NextDouble():F9} + {Terms(j => $"({turn[k, j]:F9})*(x{j} - 0.5)", inputs)}";
        string formula = Terms(k => $"{heights[k]:F9}*sin(3*({Phase(k)}))", inputs);
        Assert.Equal(4.5 * heights.Max(), CurvatureSearch.Find(Scaled(formula)).Curvature, 0.001);
    }

    [Theory]
    [InlineData("x0^2 - 3*x1^2 + x2", new[] { 1.0, 3, 0 })]
    [InlineData("100*x0^2 + x0*x1", new[] { 100.5, 0.5, 0 })]
    [InlineData("(x0 + 1)^2 - x0^2 + exp(3*x2)", new[] { 0, 0, 90.385 })]
    [InlineData("1e5*x0^2 + 1e-3*exp(-((x1 - 0.3137)/0.004)^2) + x2^3", new[] { 1e5, 62.5, 3 })]
    public void AListIsFound(string formula, double[] list) =>
        Assert.All(
            new FormulaCurvature(Parsed(formula), Inputs).ByInput.Index(),
            entry => Assert.Equal(list.ElementAtOrDefault(entry.Index), entry.Item, 1e-3 * entry.Item)
        );

    // A plant of the campaign bends by exactly what it declares, cross terms and entries of 0 included.
    [Fact]
    public void AListThatIsJustEnoughIsFoundToBeAndTheOneFoundHolds()
    {
        var random = new Random(1);
        foreach (int seed in Enumerable.Range(1, 110).Where(RandomStretch.IsListed))
        {
            Plant plant = PlantFile.Parse("p", RandomCurvedPlants.Write(seed));
            InputSettings[] inputs = plant.Settings.Inputs;
            foreach ((int i, SensorSettings sensor) in plant.Settings.Sensors.Index().Where(each => each.Item.Curvatures != null))
            {
                var real = new FormulaCurvature(plant.Truth[i], inputs);
                Assert.InRange(real.Needed(sensor.CurvatureByInput(inputs)).Bend.Curvature, 0.999, 1.00001);
                ScaledFormula formula = real.Moment;
                for (int trial = 0; trial < 100; trial++)
                {
                    double[] from = formula.RandomPoint(random),
                        to = formula.RandomPoint(random),
                        move = UnitBox.Along(to, from, -1);
                    double allowed = formula.OfUsed(real.ByInput).Zip(move, (entry, part) => entry * part * part).Sum(),
                        off = formula.Value(to) - formula.Value(from) - UnitBox.Dot(formula.Gradient(from), move);
                    Assert.InRange(Math.Abs(off), 0, (1.00001 * allowed) + (1e-9 * real.Bend.Curvature));
                }
            }
        }
    }

    [Theory]
    [InlineData("x0^2", 0.125)]
    [InlineData("x0*x1", 0.25)]
    [InlineData("sqrt((x0 - 0.5)^2) + x1", 0.25)]
    [InlineData("x0^2 - x1^2 + x2^2 - x3^2 + x4^2 - x5^2 + x6^2 - x7^2", 1)]
    public void TheDistanceFromTheBestPlaneIsFound(string formula, double distance) =>
        Assert.InRange(PlaneDistance.Find(Scaled(formula)), 0.99 * distance, 1.02 * distance);

    private static string Terms(Func<int, string> term, int count = Settings.MaxInputs) =>
        string.Join(" + ", Enumerable.Range(0, count).Select(term));

    private static Formula Parsed(string formula) => new(formula, [.. Inputs.Select(input => input.Name)]);

    private static ScaledFormula Scaled(string formula) => new(Parsed(formula), Inputs);
}
