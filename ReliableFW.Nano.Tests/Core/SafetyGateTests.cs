using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class SafetyGateTests
{
    [TestMethod]
    public void APointFarOutsideIsRefusedThoughItsSquaredSlackIsLarge()
    {
        Optimizer optimizer = Converged();
        Assert.IsFalse(optimizer.Gate.TryMove(new[] { 0.8f, 0.8f, 1 }));
        Assert.IsTrue(optimizer.Margins.Margin(0) < -optimizer.Margins.Slack(1) && !optimizer.Gate.TakeMoved());
        Assert.IsTrue(optimizer.Gate.TryMove(new[] { 0.1f, 0.1f, 1 }));
    }

    [TestMethod]
    public void NotANumberNeverPasses()
    {
        Optimizer optimizer = Converged();
        Assert.IsFalse(optimizer.Gate.Passes(new[] { float.NaN, 0, 1 }));
        Assert.IsFalse(optimizer.Gate.TryMove(new[] { 0, float.NaN, 1 }));
        optimizer.Margins.Gain[1] = float.NaN;
        Assert.IsFalse(optimizer.Gate.Passes(new[] { 0f, 0, 1 }));
    }

    [TestMethod]
    public void NothingPassesBeforeThereIsAFit() =>
        Assert.IsFalse(new Optimizer(Wedge.CreateSettings(), new Wedge(1)).Gate.TryMove(new[] { 0f, 0, 1 }));

    [TestMethod]
    public void UntestedProbesEndWithStartUp() => Assert.IsTrue(Check.Throws(() => Converged().Gate.MoveNear(0)));

    private static Optimizer Converged()
    {
        Wedge plant = new(1);
        Optimizer optimizer = new(Wedge.CreateSettings(), plant);
        plant.Run(optimizer, 20);
        return optimizer;
    }
}
