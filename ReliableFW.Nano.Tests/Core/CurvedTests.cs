using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class CurvedTests
{
    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(2, 1)]
    [DataRow(3, 4)]
    public void ItGoesRoundAnIslandToAMeasuredOptimum(int seed, int overstatement)
    {
        IslandRig rig = new(seed);
        Settings settings = IslandRig.CreateSettings();
        settings.Sensors[0].Curvature *= overstatement;
        Optimizer optimizer = new(settings, rig);
        Assert.IsTrue(rig.Run(optimizer) == Status.Converged && 0 < rig.SmallestSlack);
        Check.Near(0, rig.Cost, 0.006f);
        Assert.IsTrue(float.IsNaN(optimizer.Margin(1)));
        Check.Near(IslandRig.Slack(rig.Position[0], rig.Position[1]), optimizer.Slack(0, Side.Min), optimizer.Margin(0));
    }

    [TestMethod]
    public void AKnownLimitNeedsNoSensorAndNoReading()
    {
        IslandRig rig = new(1);
        Optimizer optimizer = new(KnownIsland(rig), Bowl(0.45f, 0.4f));
        Assert.IsTrue(rig.Run(optimizer) == Status.Converged && optimizer.Readings == 0);
        Assert.IsTrue(optimizer.BlockingLimit == 0 && optimizer.BlockingSensor == -1 && optimizer.BlockingSide == Side.Min);

        // The nearest point of the shore to (0.45, 0.4).
        Check.Near(0.41056f, rig.Position[0], 0.002f);
        Check.Near(0.32111f, rig.Position[1], 0.002f);
        Assert.IsTrue(0 <= rig.SmallestSlack);
    }

    [TestMethod]
    public void TheGateRefusesALineAcrossTheIslandThoughBothEndsAreSafe()
    {
        IslandRig rig = new(1);
        Optimizer optimizer = new(KnownIsland(rig), Bowl(0.1f, 0.42f));
        rig.Run(optimizer);
        Assert.IsFalse(SafetyGateTests.Approves(optimizer.Gate, 0.8f, 0));
        Assert.IsTrue(SafetyGateTests.Approves(optimizer.Gate, 0.4f, -0.4f) && SafetyGateTests.Approves(optimizer.Gate, 0.8f, 0));
        Proposal back = new(2);
        back.Go(Target.Kept, MoveKind.Step);
        Assert.IsFalse(SafetyGateTests.Approves(optimizer.Gate, back));
    }

    [TestMethod]
    public void AStartPastAKnownLimitIsRefusedWithNoMove()
    {
        IslandRig rig = new(1);
        Settings settings = KnownIsland(rig);
        settings.Limits[0].Min = 0.2f;
        Optimizer optimizer = new(settings, Bowl(0.9f, 0.5f));
        Assert.IsTrue(rig.Run(optimizer) == Status.StartUnsafe && optimizer.Moves == 1 && optimizer.BlockingLimit == 0);
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    public void AHostilePlannerCrossesNoLimitAtAPositionOrOnALine(int known)
    {
        IslandRig rig = new(known);
        HostileStrategy hostile = null;
        Optimizer optimizer = new(
            known == 1 ? KnownIsland(rig) : IslandRig.CreateSettings(),
            known == 1 ? Bowl(0, 0) : rig,
            1,
            false,
            (usual, spec, _) => hostile = new HostileStrategy(usual, spec, known)
        );
        rig.Run(optimizer, 600);
        Assert.IsTrue(0 <= rig.SmallestSlack && hostile.Approvals > 20 && hostile.Refusals > 100);
    }

    [TestMethod]
    public void MethodsAndSizesThatCannotKeepThePromiseAreRefused()
    {
        IslandRig rig = new(1);
        Settings settings = IslandRig.CreateSettings();
        settings.Method = Method.Convex;
        Check.Refused("Method", () => _ = new Optimizer(settings, rig));
        var inputs = new InputSettings[Settings.MaxCurvedInputs + 1];
        for (int j = 0; j < inputs.Length; j++)
        {
            inputs[j] = settings.Inputs[0];
        }

        Check.Refused("Inputs", () => _ = new Optimizer(new Settings(inputs, settings.Sensors), rig));
    }

    [TestMethod]
    public void ACurvedRunAllocatesNothing()
    {
        IslandRig rig = new(1);
        Settings settings = IslandRig.CreateSettings();
        settings.Limits = KnownIsland(rig).Limits;
        Optimizer optimizer = new(settings, rig);
        Assert.IsFalse(
            Garbage.IsMadeBy(() =>
            {
                for (int rounds = 0; rounds < 1200; rounds += optimizer.Rounds)
                {
                    optimizer.Restart();
                    rig.Run(optimizer);
                }
            })
        );
    }

    private static Settings KnownIsland(IslandRig rig) =>
        new(IslandRig.CreateSettings().Inputs, new SensorSettings[0])
        {
            Limits = new[]
            {
                new KnownLimit("shore", rig) { Min = IslandRig.Least, Curvature = 1 },
            },
        };

    private static QuadraticModel Bowl(float x, float y) => new(new[] { x, y }, 0, new float[2], new float[] { 2, 0, 0, 2 });
}
