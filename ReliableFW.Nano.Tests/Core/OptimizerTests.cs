using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class OptimizerTests
{
    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void AdaptiveReachesTheCornerWithoutBreakingALimit(int seed)
    {
        Wedge plant = new(seed);
        Optimizer optimizer = new(Wedge.CreateSettings(), plant);
        Assert.IsTrue(plant.Run(optimizer) == Status.Converged);
        Check.Near(10.024f, plant.Value(optimizer.Position), 0.024f);
        Assert.IsTrue(0 < plant.SmallestSlack);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    [DataRow(4)]
    public void EveryMethodConvergesWithTheKindOfGradientItIsFor(int method)
    {
        Wedge plant = method is 2 or 4 ? new Wedge(5) : new NoisyWedge(5);
        Settings settings = Wedge.CreateSettings();
        settings.Method = (Method)method;
        settings.Accuracy = 0.4f;
        Optimizer optimizer = new(settings, plant);
        Assert.IsTrue(plant.Run(optimizer) == Status.Converged);
        Check.Near(10.5f, plant.Value(optimizer.Position), 0.5f);
    }

    [TestMethod]
    public void TheFitAndTheBlockingLimitCanBeRead()
    {
        Wedge plant = new(1);
        Optimizer optimizer = new(Wedge.CreateSettings(), plant);
        Assert.IsTrue(!optimizer.HasFit && float.IsNaN(optimizer.Margin(0)) && optimizer.EstimatedGap == Optimizer.UnknownGap);
        plant.Run(optimizer);
        Check.Near(4, optimizer.FittedAtStart(0), 0.1f);
        Check.Near(-1, optimizer.FittedSlope(1, 1), 0.05f);
        Check.Near(10 - optimizer.Position[0] - optimizer.Position[1], optimizer.Slack(0, Side.Max), optimizer.Margin(0));
        Check.Near(6, optimizer.Slack(1, Side.Min), 0.05f);
        Assert.IsTrue(1e38f < optimizer.Slack(0, Side.Min));
        Assert.IsTrue(optimizer.BlockingSensor == 0 && optimizer.BlockingSide == Side.Max);
        Check.Near(plant.Value(optimizer.Position) - 10, optimizer.EstimatedGap, 0.01f);
    }

    [TestMethod]
    public void MaximizingGoesTheOtherWay()
    {
        Wedge plant = new(1);
        Settings settings = Wedge.CreateSettings();
        settings.Maximize = true;
        Optimizer optimizer = new(settings, plant);
        Assert.IsTrue(plant.Run(optimizer) == Status.Converged);
        Check.Near(106, plant.Value(optimizer.Position), 0.01f);
    }

    [TestMethod]
    public void StartUpStaysWithinAProbeAndEndsAtTheStart()
    {
        Wedge plant = new(1);
        Optimizer optimizer = new(Wedge.CreateSettings(0.2f, 4.1f), plant);
        float x = 0,
            y = 0;
        for (; optimizer.Next() == Status.Running && optimizer.Kind == MoveKind.Startup; plant.Serve(optimizer))
        {
            Check.Near(0.35f, x = optimizer.Position[0], 0.35f);
            Check.Near(4.1f, y = optimizer.Position[1], 0.5f);
        }

        Assert.IsTrue(x == 0.2f && y == 4.1f && optimizer.Status == Status.Running);
    }

    [TestMethod]
    [DataRow(530, 5)]
    [DataRow(500, 6)]
    public void AStartOutsideOrOnALimitNeverLeavesStartUp(int hundredths, int status)
    {
        Wedge plant = new(1);
        Optimizer optimizer = new(Wedge.CreateSettings(5, hundredths / 100f), plant);
        Assert.AreEqual(status, (int)plant.Run(optimizer));
        Assert.IsTrue(optimizer.Kind == MoveKind.Startup && optimizer.Position[0] == 5 && optimizer.BlockingSensor == 0);
        Assert.AreEqual(0, plant.GradientCalls);
    }

    [TestMethod]
    [DataRow(0, 3)]
    [DataRow(0, 500)]
    [DataRow(4, 500)]
    public void TheBudgetIsSpentExactlyAndTheResultIsNoProbe(int method, int budget)
    {
        Wedge plant = new(1);
        Settings settings = Wedge.CreateSettings();
        settings.Method = (Method)method;
        settings.MaxReadings = budget;
        Optimizer optimizer = new(settings, plant);
        Assert.IsTrue(plant.Run(optimizer) == Status.BudgetSpent && optimizer.Kind != MoveKind.Probe);
        Assert.AreEqual((long)budget, optimizer.Readings);
    }

    [TestMethod]
    [DataRow(0, 3)]
    [DataRow(2, 4)]
    public void AnAccuracyOutOfReachEndsAtTheFloorThatCausesIt(int toleranceInHundredths, int status)
    {
        Wedge plant = new(1);
        Settings settings = Wedge.CreateSettings();
        settings.Accuracy = 1e-12f;
        settings.MaxHours = 1e9f; // the floors lie beyond the default day
        settings.Sensors[0].Tolerance = toleranceInHundredths / 100f;
        Optimizer optimizer = new(settings, plant);
        Assert.AreEqual(status, (int)plant.Run(optimizer));
        float x = optimizer.Position[0];
        Assert.IsTrue(
            optimizer.Next() == (Status)status && !optimizer.Moved && optimizer.Position[0] == x && 0 < plant.SmallestSlack
        );
    }

    [TestMethod]
    public void AReadingThatIsNotANumberChangesNothing()
    {
        Wedge plant = new(1),
            twinPlant = new(1);
        Optimizer optimizer = new(Wedge.CreateSettings(), plant),
            twin = new(Wedge.CreateSettings(), twinPlant);
        float[] poisons = { float.NaN, float.PositiveInfinity, float.NegativeInfinity, 1e30f };
        for (; optimizer.Rounds < 8 && optimizer.Next() == Status.Running; plant.Serve(optimizer))
        {
            Assert.IsFalse(optimizer.Report(new[] { 1, poisons[optimizer.Moves % 4] }));
        }

        twinPlant.Run(twin, 8);
        Assert.IsTrue(optimizer.Position[0] == twin.Position[0] && optimizer.FittedSlope(1, 0) == twin.FittedSlope(1, 0));
    }

    [TestMethod]
    [DataRow(0, 0)]
    [DataRow(0, 1)]
    [DataRow(0, 2)]
    [DataRow(4, 0)]
    public void AGradientThatIsNotANumberMovesNothing(int method, int poison)
    {
        Wedge plant = new(1);
        Settings settings = Wedge.CreateSettings();
        settings.Method = (Method)method;
        settings.Accuracy = 0.4f;
        Optimizer optimizer = new(settings, plant);
        plant.Run(optimizer, 2);
        plant.Spoiler =
            poison == 0 ? float.NaN
            : poison == 1 ? float.PositiveInfinity
            : float.NegativeInfinity;
        Assert.IsTrue(plant.Run(optimizer) == Status.ModelFailed);
        int moves = optimizer.Moves;
        Assert.IsTrue(optimizer.Next() == Status.ModelFailed && optimizer.Moves == moves && optimizer.ReadingsWanted == 0);
        plant.Spoiler = 0;
        Assert.IsTrue(plant.Run(optimizer) == Status.Converged);
    }

    [TestMethod]
    public void AFlatModelAndFlatSensorsDivideNothingByZero()
    {
        float[] zeros = new float[2];
        Optimizer optimizer = new(Wedge.CreateSettings(), new QuadraticModel(zeros, 0, zeros, new float[4]));
        while (optimizer.Next() == Status.Running)
        {
            optimizer.Report(zeros);
        }

        Assert.IsTrue(optimizer.Status == Status.NoSlope && optimizer.Position[0] == 2);
    }

    [TestMethod]
    public void ReadingsStillOwedAreAskedForAgainAtTheSamePosition()
    {
        Settings settings = Wedge.CreateSettings();
        settings.Method = Method.Convex;
        Optimizer optimizer = new(settings, new Wedge(1));
        optimizer.Next();
        optimizer.Next();
        Assert.AreEqual(25L, optimizer.ReadingsWanted);
        optimizer.ReportMean(new float[2], 10);
        optimizer.Position[0] = 99;
        Assert.IsTrue(optimizer.Next() == Status.Running && !optimizer.Moved && optimizer.Position[0] == 2.5f);
        Assert.AreEqual(15L, optimizer.ReadingsWanted);
    }

    [TestMethod]
    public void PositionsLieOnTheActuatorsLevels()
    {
        Wedge plant = new(1);
        Settings settings = Wedge.CreateSettings();
        settings.Inputs[0].Resolution = 0.125f;
        Optimizer optimizer = new(settings, plant);
        for (; optimizer.Next() == Status.Running; plant.Serve(optimizer))
        {
            Assert.IsTrue(optimizer.Position[0] * 8 == (int)(optimizer.Position[0] * 8));
        }

        Assert.IsTrue(0 < plant.SmallestSlack && plant.Value(optimizer.Position) < 12);
    }
}
