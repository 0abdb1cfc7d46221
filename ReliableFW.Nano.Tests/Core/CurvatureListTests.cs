using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

/// <summary>A wall that bends along x alone: (x - 0.5)² must stay above 0.01, so the safe set is two strips along y.</summary>
[TestClass]
public class CurvatureListTests
{
    [TestMethod]
    public void ALongMoveAlongTheStraightInputPassesOnlyWithAList()
    {
        Assert.IsTrue(SafetyGateTests.Approves(GateAtTheStart(0, new[] { 1f, 0 }), 0, 0.9f));
        Assert.IsFalse(SafetyGateTests.Approves(GateAtTheStart(1, null), 0, 0.9f));
    }

    [TestMethod]
    public void ALineAcrossTheWallIsStillRefused()
    {
        SafetyGate gate = GateAtTheStart(0, new[] { 1f, 0 });
        Assert.IsFalse(SafetyGateTests.Approves(gate, 0.4f, 0.9f));
        Assert.IsTrue(gate.RefusedBy.Sensor() == 0);
    }

    [TestMethod]
    public void TheReturnPathTakesShortcutsAlongTheStraightInput()
    {
        SafetyGate gate = GateAtTheStart(0, new[] { 1f, 0 });
        for (int step = 1; step <= 90; step++)
        {
            Assert.IsTrue(SafetyGateTests.Approves(gate, 0.098f, step / 100f));
        }

        Assert.AreEqual(2, gate.Waypoints);
    }

    [TestMethod]
    public void ABadListIsNamed()
    {
        Check.Refused("wall.Curvatures", () => GateAtTheStart(0, new[] { 1f }));
        Check.Refused("wall.Curvatures", () => GateAtTheStart(0, new[] { 1f, -1 }));
        Check.Refused("wall.Curvatures", () => GateAtTheStart(0, new[] { 1f, float.NaN }));
        Check.Refused("wall.Curvature", () => GateAtTheStart(1, new[] { 1f, 0 }));
    }

    private static SafetyGate GateAtTheStart(float curvature, float[] curvatures)
    {
        InputSettings[] inputs = { new("x", 0, 1, 0.3f, 0.05f), new("y", 0, 1, 0.05f, 0.05f) };
        KnownLimit wall = new("wall", new Wall()) { Min = 0.01f, Curvature = curvature, Curvatures = curvatures };
        Settings settings = new(inputs, new SensorSettings[0]) { Limits = new[] { wall } };
        Optimizer optimizer = new(settings, new QuadraticModel(new float[2], 0, new float[2], new float[4]));
        Assert.IsTrue(SafetyGateTests.Approves(optimizer.Gate, 0, 0));
        return optimizer.Gate;
    }

    private sealed class Wall : ILimitFormula
    {
        public float Value(float[] position) => (position[0] - 0.5f) * (position[0] - 0.5f);

        public void Gradient(float[] position, float[] gradient)
        {
            gradient[0] = 2 * (position[0] - 0.5f);
            gradient[1] = 0;
        }
    }
}
