namespace Benchmark;

/// <summary>DeviceBuild compiles this into the library that it benchmarks, and makes every method there report to it.</summary>
public static class Instructions
{
    private static long s_executed;

    /// <summary>The IL instructions that the library has run, without those that count them.</summary>
    public static long Executed => s_executed;

    public static void Add(int count) => s_executed += count;
}
