namespace Benchmark;

/// <summary>The work and the heap of whichever runtime this is.</summary>
internal static class Meter
{
#if NANOFRAMEWORK_1_0
    public const bool OnDevice = true;
    public const string Unit = "IL instructions";

    // A count, unlike a time, is the same on every run and on every machine, however busy.
    public static long Work => Instructions.Executed;

    // Without compaction, which crashes the 64-bit Linux host.
    public static long LiveBytes() => -(long)nanoFramework.Runtime.Native.GC.Run(false);
#else
    public const bool OnDevice = false;
    public const string Unit = "nanoseconds";

    public static long Work =>
        (long)(System.Diagnostics.Stopwatch.GetTimestamp() * (1e9 / System.Diagnostics.Stopwatch.Frequency));

    public static long LiveBytes() => System.GC.GetTotalMemory(true);
#endif

    /// <summary>Whether a reference takes 12 bytes of heap, as on the ESP32. On a 64-bit nanoCLR it takes 24.</summary>
    public static bool HasDeviceLayout()
    {
        long before = LiveBytes();
        object[] references = new object[1000];
        long bytes = LiveBytes() - before;
        return bytes / references.Length == 12;
    }
}
