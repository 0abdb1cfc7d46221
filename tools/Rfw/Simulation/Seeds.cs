using MathNet.Numerics.Random;

namespace Rfw.Simulation;

/// <summary>Separate random streams from one seed, so that drawing from one never shifts another.</summary>
internal static class Seeds
{
    public const int Sensors = 0;
    public const int Gradient = 1;
    public const int Method = 2;
    public const int Plant = 3;

    public static Random Stream(int seed, int purpose) =>
        new Xoshiro256StarStar(unchecked(seed + (purpose * 1_000_000_007)), threadSafe: false);

    /// <summary>One result for each seed, computed in parallel and returned in order.</summary>
    public static T[] Each<T>(int first, int count, Func<int, T> run) =>
        [.. ParallelEnumerable.Range(first, count).AsOrdered().Select(run)];
}
