using System;

namespace ReliableFW.Nano.Tests;

/// <summary>
/// A program for nanoCLR, which tries an affine and a curved bench rig on a trimmed library. The desktop tries the whole one.
/// </summary>
internal static class TrimmedRun
{
    public static void Main()
    {
        Console.WriteLine(Outcome(affine: true));
        Console.WriteLine(Outcome(affine: false));
    }

    /// <summary>How the run ended, in whole numbers, or why set-up was refused.</summary>
    public static string Outcome(bool affine)
    {
        try
        {
            BenchRig rig = new(1, affine ? 0 : 0.5f);
            rig.RunUntil(ControllerState.Holding);
            return "Ended at a cost of "
                + (int)(1e6f * rig.Cost)
                + " millionths after "
                + rig.Controller.Optimizer.Readings
                + " readings";
        }
        catch (NotSupportedException refusal)
        {
            return "Refused: " + refusal.Message;
        }
    }
}
