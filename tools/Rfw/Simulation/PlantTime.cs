namespace Rfw.Simulation;

/// <summary>How long runs took, as the plant's owner would live it.</summary>
internal static class PlantTime
{
    /// <summary>The share of the start's distance that summaries give the time to.</summary>
    public const double Share = 0.01;

    /// <summary>The median time to 1% and in all, and whose time that is if it is not the firmware's.</summary>
    /// <param name="runs">At least one.</param>
    /// <param name="knowsOptimum">Without an optimum there is no time to 1%.</param>
    public static string Describe(IReadOnlyList<RunResult> runs, bool knowsOptimum) =>
        Describe(
            knowsOptimum ? Spread.Seconds(runs, Share).Median : double.NaN,
            Spread.Of(runs.Select(run => run.Seconds)).Median
        )
        + (runs[0].Simulated == Simulated.Optimizer ? ", as a quick estimate; rfw plan gives the time on a board" : "");

    /// <param name="near">The seconds to 1%: infinite if that was not reached, and NaN if it is not known.</param>
    /// <param name="all">The seconds in all.</param>
    public static string Describe(double near, double all) =>
        (
            double.IsNaN(near) ? ""
            : double.IsFinite(near) ? $"{Text.Duration(near)} to within 1%, "
            : "never within 1%, "
        ) + $"{Text.Duration(all)} in all";
}
