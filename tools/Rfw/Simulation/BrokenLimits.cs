using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>What must be said before anything else about runs that went past a limit.</summary>
internal static class BrokenLimits
{
    /// <summary>Null if every run kept every limit.</summary>
    public static string? Alarm(Plant plant, RunResult[] runs)
    {
        RunResult[] broke = [.. runs.Where(run => run.Violations > 0)];
        if (broke.Length == 0)
        {
            long startups = runs.Sum(run => run.UnsafeStartups);
            return startups == 0
                ? null
                : $"LIMIT PASSED IN START-UP, which is untested, {Times(startups)}. Run rfw check for the start or the probe to change.";
        }

        RunResult worst = broke.MinBy(run => run.SmallestSlack ?? double.NegativeInfinity)!;
        bool upsets = broke.All(run => run.PastLimit.Count > 0 && run.PastLimit.All(excursion => excursion.InUpset));
        Boundary[] sides = [.. Boundary.AllOf(plant).Where(limit => limit.Owner == worst.TightestSensor)];
        string levels = string.Join(" or ", sides.Select(limit => limit.Label)),
            which = runs.Length == 1 ? "" : $" in {broke.Length} of {runs.Length} runs, worst on seed {worst.Seed}",
            how = worst.SmallestSlack is { } slack
                ? $"the plant went up to {sides[0].Amount(-slack)} past {levels}"
                : $"the plant went where '{worst.TightestSensor}' is undefined",
            remedy =
                upsets
                    ? "The plant had changed faster than its declared drift, which no controller can foresee. "
                        + "Declare a drift that covers such a change, or move the limit inward by its size."
                : broke.All(run => run.PowerCuts > 0)
                    ? "A power cut drops every output to zero at once, and nothing tests that. Simulate without --power-cuts: "
                        + "if no limit is then broken, wire the plant so that it is safe without power."
                : broke.All(run => run.Violations == run.UnsafeTransients) ? OfTransients(plant, sides[0].Channel)
                : plant.Settings.Method != Method.Adaptive && broke.All(run => run.UnsafeSteps == 0)
                    ? "This method does not test its probes; use the method adaptive."
                : "Do not run this on a real plant. Run rfw check, and declare the "
                    + $"{(plant.HasDynamics ? "response_ms, overshoot, resolution, " : "")}"
                    + "curvature, drift, tolerance and noise that the sensor really has.";

        // Every write on the way out of an upset counts as a violation, but the plant was past its limit only once.
        return $"LIMIT BROKEN {Times(broke.Sum(run => upsets ? run.PastLimit.Count : run.Violations))}{which}: {how}. {remedy}";
    }

    private static string OfTransients(Plant plant, int sensor)
    {
        const string When = "That was while it settled, at positions that are safe once settled.";
        StepShape shape = StepShape.Of(plant.DynamicsOf(sensor));
        float declared = plant.Settings.Sensors[sensor].Overshoot;
        return shape.Overshoot > declared
                ? $"{When} Declare its overshoot: in its [[sensor]] table, type {ResponseCheck.OvershootLine(shape)}"
            : declared == 0 ? $"{When} Declare an overshoot, so that the promise covers every instant."
            : $"{When} Do not run this on a real plant. Run rfw check, and declare the response_ms that the sensor really has.";
    }

    private static string Times(long count) => count == 1 ? "once" : $"{Text.Count(count)} times";
}
