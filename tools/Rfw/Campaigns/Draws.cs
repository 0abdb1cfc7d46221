using Rfw.Checks;

namespace Rfw.Campaigns;

/// <summary>The random choices that make a plant.</summary>
internal static class Draws
{
    public static bool OneIn(this Random random, int count) => random.Next(count) == 0;

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Ten to a power between these.</summary>
    public static double Decades(this Random random, double low, double high) => Math.Pow(10, random.Between(low, high));

    public static int Sign(this Random random) => (2 * random.Next(2)) - 1;

    public static double Gaussian(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    /// <summary>A unit vector, at random or within about 25 degrees of another.</summary>
    public static double[] Direction(this Random random, int size, double[]? near = null)
    {
        double[] direction = Unit([.. Enumerable.Range(0, size).Select(_ => random.Gaussian())]);
        return near == null ? direction : Unit([.. near.Zip(direction, (a, b) => a + (0.4 * b))]);
    }

    private static double[] Unit(double[] vector) => [.. vector.Select(x => x / UnitBox.Length(vector))];
}
