using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

/// <summary>The gate alone, with the island as a known limit. Positions are given from the start, at (0.1, 0.42).</summary>
[TestClass]
public class BacktrackTests
{
    [TestMethod]
    public void TheReturnPathLeadsThroughTheBestPositionThoughAShortcutPasses()
    {
        SafetyGate gate = GateAtTheStart();
        Assert.IsTrue(Goes(gate, 0, 0.1f, false) && Goes(gate, 0, 0.2f, true) && Goes(gate, 0, 0.05f, false));
        Assert.AreEqual(2, gate.MovesToBest);
        Assert.IsTrue(GoesBack(gate) && GoesBack(gate) && gate.MovesToBest == 0);
        Assert.IsTrue(Scalar.Abs(gate.Position(1) - 0.52f) < 1e-6f);
    }

    [TestMethod]
    public void GoingBackKeepsOffTheIslandAndEndsAtTheStart()
    {
        SafetyGate gate = GateAtTheStart();
        Assert.IsTrue(Goes(gate, 0, 0.5f, false) && Goes(gate, 0.4f, 0.5f, false) && Goes(gate, 0.8f, 0.5f, false));
        Assert.IsTrue(Goes(gate, 0.8f, 0, false) && !Goes(gate, 0, 0, false));
        for (int move = 0; move < 5; move++)
        {
            float x = gate.Position(0),
                y = gate.Position(1);
            Assert.IsTrue(GoesBack(gate));
            for (float t = 0; t <= 1; t += 0.05f)
            {
                Assert.IsTrue(0 < IslandRig.Slack(x + t * (gate.Position(0) - x), y + t * (gate.Position(1) - y)));
            }
        }

        Assert.IsTrue(gate.Position(0) == 0.1f && gate.Position(1) == 0.42f && gate.Waypoints == 1);
    }

    [TestMethod]
    public void ADriftingPlantMayNotGoBackOnTrust()
    {
        Settings settings = IslandRig.CreateSettings();
        settings.Sensors[0].Drift = 0.01f;
        IslandRig rig = new(1);
        Controller controller = rig.Control(settings);
        rig.RunUntil(controller, ControllerState.Holding, 1500);
        SafetyGate gate = controller.Optimizer.Gate;
        Assert.IsTrue(1 < gate.Waypoints && gate.MovesToBest == 0 && !GoesBack(gate));
    }

    private static SafetyGate GateAtTheStart()
    {
        Settings settings = new(IslandRig.CreateSettings().Inputs, new SensorSettings[0])
        {
            Limits = new[] { new KnownLimit("island", new IslandRig(1)) { Min = IslandRig.Least, Curvature = 1 } },
        };
        SafetyGate gate = new Optimizer(settings, new Wedge(1)).Gate;
        Assert.IsTrue(!GoesBack(gate) && Goes(gate, 0, 0, false));
        return gate;
    }

    private static bool Goes(SafetyGate gate, float x, float y, bool leavesBest)
    {
        Proposal proposal = new(2) { LeavesBest = leavesBest };
        proposal.GoTo(new[] { x, y, 1 }, false, MoveKind.Step);
        return SafetyGateTests.Approves(gate, proposal);
    }

    private static bool GoesBack(SafetyGate gate)
    {
        Proposal proposal = new(2);
        proposal.Go(Target.Waypoint, MoveKind.Step);
        return SafetyGateTests.Approves(gate, proposal);
    }
}
