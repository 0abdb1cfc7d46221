using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class SimplexTests
{
    [TestMethod]
    public void BealesExampleDoesNotCycle()
    {
        float[] cost = { -0.75f, 150, -0.02f, 6 },
            matrix = { 0.25f, -60, -0.04f, 9, 0, 0.5f, -90, -0.02f, 3, 0, 0, 0, 1, 0, 0 };
        Check.Near(-0.05f, Minimum(cost, matrix, new float[] { 0, 0, 1 }), 1e-4f);
    }

    [TestMethod]
    public void KuhnsExampleDoesNotCycle()
    {
        float[] cost = { -2, -3, 1, 12 },
            matrix = { -2, -9, 1, 9, 0, 1 / 3f, 1, -1 / 3f, -2, 0, 2, 3, -1, -12, 0 };
        Check.Near(-2, Minimum(cost, matrix, new float[] { 0, 0, 2 }), 1e-3f);
    }

    [TestMethod]
    public void AnEmptySetIsAStatus()
    {
        Simplex simplex = Box(2, new float[] { 1, -3 });
        Assert.IsTrue(simplex.Solve(new float[] { 1, 1 }, new float[] { 1, 1, 0, -1, -1, 0 }) == SimplexStatus.Infeasible);
    }

    [TestMethod]
    public void ARowOfZerosIsHarmlessAndPricesAreTheMultipliers()
    {
        Simplex simplex = Box(2, new float[] { 0, 4 });
        Assert.IsTrue(simplex.Solve(new float[] { -3, -1 }, new float[] { 0, 0, 0, 2, 2, 0 }) == SimplexStatus.Optimal);
        Check.Near(2, simplex.Solution[0], 1e-5f);
        Check.Near(0, simplex.Prices[0], 0);
        Check.Near(-1.5f, simplex.Prices[1], 1e-5f);
    }

    private static Simplex Box(int variables, float[] bounds)
    {
        Simplex simplex = new(variables, bounds.Length);
        for (int at = 0; at < simplex.Lower.Length; at++)
        {
            simplex.Lower[at] = at < variables ? 0 : SensorSettings.NoMin;
            simplex.Upper[at] = at < variables ? 10 : bounds[at - variables];
        }

        return simplex;
    }

    private static float Minimum(float[] cost, float[] matrix, float[] bounds)
    {
        Simplex simplex = Box(cost.Length, bounds);
        Assert.IsTrue(simplex.Solve(cost, matrix) == SimplexStatus.Optimal);
        return Scalar.Dot(cost, simplex.Solution, cost.Length);
    }
}
