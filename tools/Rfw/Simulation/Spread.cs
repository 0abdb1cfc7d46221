namespace Rfw.Simulation;

/// <summary>The median and quartiles of some runs' figures. A run that never got there counts as infinity.</summary>
internal sealed record Spread(double Lower, double Median, double Upper)
{
    public static Spread Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return new(sorted[sorted.Length / 4], sorted[sorted.Length / 2], sorted[3 * sorted.Length / 4]);
    }

    public static Spread Readings(IEnumerable<RunResult> runs, double share) =>
        Of(runs.Select(run => run.Within(share)?.Readings ?? double.PositiveInfinity));

    public static Spread Moves(IEnumerable<RunResult> runs, double share) =>
        Of(runs.Select(run => run.Within(share)?.Moves ?? double.PositiveInfinity));

    public static Spread Seconds(IEnumerable<RunResult> runs, double share) =>
        Of(runs.Select(run => run.Within(share)?.Seconds ?? double.PositiveInfinity));

    public override string ToString() =>
        double.IsFinite(Median)
            ? $"{Text.Count(Median)} ({Text.Count(Lower)} to {(double.IsFinite(Upper) ? Text.Count(Upper) : "never")})"
            : "not reached";
}
