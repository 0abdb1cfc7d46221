using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class HostilePlannerTests
{
    [TestMethod]
    [DataRow(1, 0)]
    [DataRow(2, 0)]
    [DataRow(3, 1)]
    public void NoUnsafePositionGetsPastTheGate(int seed, int stepped)
    {
        Wedge plant = new(seed);
        Settings settings = Wedge.CreateSettings();
        settings.Inputs[0].Resolution = stepped / 8f;
        HostileStrategy hostile = null;
        Optimizer optimizer = new(settings, plant, 1, false, (usual, spec, _) => hostile = new HostileStrategy(usual, spec, seed));
        hostile.Mischief = () => optimizer.Position[0] = optimizer.Position[1] = 10;
        float leastSlack = float.MaxValue;
        for (int round = 0; round < 1500; round++)
        {
            optimizer.Next();
            Assert.IsTrue(hostile.Approvals == 0 || optimizer.Kind is MoveKind.Step or MoveKind.Probe);
            float x = optimizer.Position[0],
                y = optimizer.Position[1];
            Assert.IsTrue(Scalar.IsWithin(x, 0, 10) && Scalar.IsWithin(y, 0, 10));
            leastSlack = Scalar.Min(leastSlack, Wedge.Slack(x, y));
            plant.Serve(optimizer);
        }

        Assert.IsTrue(0 <= leastSlack && leastSlack < 0.05f, "least slack " + leastSlack);
        Assert.IsTrue(hostile.Approvals > 100 && hostile.Refusals > 1000);
    }
}
