using ReliableFW.Nano;
using Rfw;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class FormulaKeyTests : Scratch
{
    private const string Inputs = """
        name = "p"
        input = [{ name = "a", min = 0, max = 2, start = 0.5, probe = 0.1 }, { name = "b", min = 0, max = 1, start = 0.25, probe = 0.1 }]

        """;

    private const string Cost = "objective.minimize = 'a'\n";

    [Theory]
    [InlineData("define = { k = 'j', j = 1 }\n" + Cost, "[define] k cannot be read: 'j' is not an input, a sensor or an earlier")]
    [InlineData("define.a = 1\n" + Cost, "'a' is in use already")]
    [InlineData("define.pi = 3\n" + Cost, "'pi' is built in")]
    [InlineData("define.k = 'time'\nobjective.minimize = 'a*k'", "minimize depends on time")]
    [InlineData("objective.minimize = 'a; a'", "unexpected")]
    [InlineData("objective.minimize = '2a'", "write a product with *")]
    [InlineData(Cost + "limit = [{ name = 'l', formula = 'a + time', max = 1 }]", "formula depends on time")]
    [InlineData(Cost + "limit = [{ name = 'l', formula = 'a' }]", "max or a min must be given")]
    [InlineData(Cost + "limit = [{ name = 'l', max = 1 }]", "formula is missing")]
    [InlineData(Cost + "limit = [{ name = 'l', formula = 'abs(a - 1)', max = 1 }]", "formula has a kink near a = 1")]
    [InlineData(Cost + "sensor = [{ name = 's', noise = 1, curvature = -1 }]", "curvature must")]
    [InlineData(Cost + "sensor = [{ name = 's', noise = 1, simulate = 's' }]", "depends on the sensor 's'")]
    [InlineData(
        Cost + "sensor = [{ name = 's', noise = 1 }]\nlimit = [{ name = 'l', formula = 's', max = 1 }]",
        "on the sensor 's'"
    )]
    [InlineData(Cost + "sensor = [{ name = 's', noise = 1 }]\nlimit = [{ name = 's', formula = 'a', max = 1 }]", "used twice")]
    [InlineData(
        "objective = { minimize = 's', gradient_noise = 1 }\nsensor = [{ name = 's', noise = 1 }]",
        "gradient_noise is for"
    )]
    public void ABadFormulaIsNamedWithItsCause(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Parse(keys)).Message);

    [Fact]
    public void AMeasuredCostHasATrueFormAndADevicesForm()
    {
        Plant plant = Parse(
            """
            define = { gain = 3, unused = 1, error = "s - gain", warm = "time/10" }
            objective.minimize = "error^2 + b"
            sensor = [{ name = "a", noise = 1, max = 9, simulate = "7" }, { name = "s", noise = 1, simulate = "gain*a + warm" }]
            """
        );
        Assert.Equal(9 + 1, plant.Objective.At([2, 1]));
        Assert.Equal(25 + 1, plant.Objective.At([2, 1], time: 20));
        Assert.Equal("gain = 3; error = s - gain; error^2 + b", plant.DeviceObjective.Source);
        Assert.Equal(4 + 1, new Formula(plant.DeviceObjective.Source, ["a", "b", "a", "s"]).At([2, 1, 7, 5]));

        var objective = (IMeasuredObjective)FormulaObjective.Of(plant, 1);
        float[] gradient = new float[4];
        objective.Gradient([2, 1, 7, 5], gradient);
        Assert.Equal([0, 1, 0, 4], gradient);
        Assert.Equal([false, true], [objective.Uses(0), objective.Uses(1)]);
    }

    [Fact]
    public void ANameSharedWithASensorMeansTheInput() =>
        Assert.False(FormulaObjective.Of(Parse(Cost + "sensor = [{ name = 'a', noise = 1, max = 1 }]"), 1) is IMeasuredObjective);

    [Fact]
    public void AMeasuredCostLoadsWithNoSimulateFormula()
    {
        Plant plant = Parse("objective.minimize = '1/s'\nsensor = [{ name = 's', noise = 1 }]");
        Assert.False(plant.HasTrueObjective);
        Assert.Equal(double.NaN, plant.Objective.At(plant.Start));
        Assert.Equal(0.25, plant.DeviceObjective.At([0, 0, 4]));
    }

    [Fact]
    public void DefinitionsThatDoubleStaySmall()
    {
        static string Chain(int count) =>
            "define.d0 = 'a'\n"
            + string.Concat(Enumerable.Range(1, count).Select(k => $"define.d{k} = '(d{k - 1} + d{k - 1})/2'\n"));
        Assert.Equal([1, 0], Parse(Chain(100) + "objective.minimize = 'd100'").Objective.GradientAt([1, 1]));
        Assert.Contains(
            "the limit is 4000",
            Assert.Throws<InputException>(() => Parse(Chain(250) + "objective.minimize = 'd250'")).Message
        );
        Assert.Contains("at most 256", Assert.Throws<InputException>(() => Parse(Chain(256) + Cost)).Message);
    }

    [Fact]
    public void AKnownLimitGetsItsCurvatureAndTolerance()
    {
        KnownLimit[] limits = Parse(
            Cost
                + "limit = [{ name = 'flat', formula = '(a + 1e4) - b - 1e4', max = 1 }, "
                + "{ name = 'disc', formula = 'a² + b²', min = 0.1 }, "
                + "{ name = 'even', formula = 'a*b', max = 9 }]"
        ).Settings.Limits;
        Assert.Equal(0, limits[0].Curvature);
        Assert.InRange(limits[0].Tolerance, 0.0009, 0.002);
        Assert.Equal([4, 1], limits[1].Curvatures.Select(entry => Math.Round(entry, 3)));
        Assert.Null(limits[2].Curvatures);
        Assert.InRange(limits[2].Curvature, 1, 1.001);
    }

    [Theory]
    [InlineData("sensor = [{ name = 'ridge', noise = 1, min = 0.01, simulate = '(a - 0.8)^2' }]")]
    [InlineData("limit = [{ name = 'ridge', min = 0.01, formula = '(a - 0.8)^2' }]")]
    public void TheRefereeJudgesTheLineBetweenSafePositions(string limit)
    {
        var referee = new Referee(Parse(Cost + limit));
        referee.Move(MoveKind.Startup, [2, 0]);
        referee.Move(MoveKind.Startup, [0, 0]);
        referee.Move(MoveKind.Step, [0.6, 1]);
        Assert.Equal((1, 0, 0), (referee.UnsafeStartups, referee.UnsafeProbes, referee.UnsafeSteps));
        referee.Move(MoveKind.Probe, [2, 0]);
        referee.Move(MoveKind.Fallback, [0.8, 0]);
        Assert.Equal((1, 1, 1), (referee.UnsafeStartups, referee.UnsafeProbes, referee.UnsafeSteps));
        Assert.Equal("ridge", referee.TightestSensor);
    }

    [Fact]
    public void ALimitCanBreakWhileThePlantStandsStill()
    {
        var referee = new Referee(Parse(Cost + "sensor = [{ name = 's', noise = 1, max = 10, simulate = 'a + time' }]"));
        referee.Move(MoveKind.Step, [1, 0]);
        referee.WaitUntil(8);
        Assert.Equal(0, referee.UnsafeSteps);
        referee.WaitUntil(10);
        referee.WaitUntil(11);
        Assert.Equal(1, referee.UnsafeSteps);
    }

    [Fact]
    public void TheSimulatedSensorsFollowThePlantsTime()
    {
        Plant plant = Parse(Cost + "sensor = [{ name = 's', noise = 1e-9, simulate = 'a + time' }]");
        Assert.Equal(1 + 100 + 5, new SimulatedSensors(plant, 1).Mean([1, 0], 1000, time: 100, seconds: 10)[0], 1e-6);
    }

    [Fact]
    public void APlantThatTheLibraryRefusesIsBadInput()
    {
        string plant = Edited("detour", "name = \"detour\"", "name = \"detour\"\nmethod = \"convex\"");
        IsRefused("plant.toml", "simulate", plant);
        IsRefused("plant.toml", "simulate", plant, "--board", "esp32");
    }

    [Theory]
    [InlineData("williams-otto")]
    [InlineData("cutting-curved")]
    [InlineData("parabola")]
    [InlineData("two-heaters")]
    [InlineData("solar")]
    [InlineData("rosenbrock3")]
    [InlineData("detour")]
    [InlineData("loads8")]
    public void AShippedCurvedPlantStartsInsideItsLimitsAndAboveItsOptimum(string name)
    {
        Plant plant = Checkout.Plant(name);
        Assert.True(new Referee(plant).Judge(MoveKind.Step, plant.Start));
        Assert.True(plant.Objective.At(plant.Start) > plant.KnownOptimum);
    }

    private static Plant Parse(string keys) => PlantFile.Parse("p", Inputs + keys);
}
