using System;

namespace Benchmark;

/// <summary>Whether the targets were met. They are nanoCLR's, so the desktop gives figures alone.</summary>
internal static class Verdict
{
    private static bool s_missed;

    public static string Summary =>
        s_missed ? "A target was missed."
        : Meter.OnDevice ? "All targets met."
        : "The targets apply to nanoCLR only.";

    public static void RequireAtMost(long measured, long limit, string what)
    {
        if (Meter.OnDevice && limit < measured)
        {
            Console.WriteLine("MISSED: " + what + " is " + measured + ", and its limit " + limit);
            s_missed = true;
        }
    }

    /// <summary>Ends the benchmark if its figures would mean nothing.</summary>
    public static void RequireValid(bool valid, string problem)
    {
        if (!valid)
        {
            // nanoCLR prints nothing for an unhandled exception.
            Console.WriteLine("CANNOT MEASURE: " + problem);
            throw new InvalidOperationException(problem);
        }
    }
}
