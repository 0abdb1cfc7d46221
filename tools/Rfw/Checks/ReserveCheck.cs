using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>A drifting plant keeps a reserve from each limit. If no position has that much slack, nothing is left to tune with.</summary>
internal static class ReserveCheck
{
    // A run wanders within a few reserves of a limit, so a remedy must leave this many of them in the slack.
    private const double Ample = 4;

    public static IEnumerable<Finding> Run(Plant plant)
    {
        Boundary[] limits = Boundary.AllOf(plant);
        if (!plant.Drifts() || limits.Length == 0)
        {
            yield break;
        }

        double[] needs = Needs(plant, limits);
        Moment best = RangeSearch.Highest(plant, moment => Covers(Slacks(limits, moment), needs).Min());
        double[] slacks = Slacks(limits, best),
            covers = Covers(slacks, needs);
        int tightest = Array.IndexOf(covers, covers.Min());

        // With no slack at all, the start is at fault.
        if (covers[tightest] is > 0 and < 1)
        {
            Boundary limit = limits[tightest];
            yield return new Finding(
                Severity.Warning,
                $"no tuning is possible: a run keeps {limit.Amount(needs[tightest], 2)} from {limit.Label} in reserve against drift, "
                    + $"and the position with the most room has only {limit.Amount(slacks[tightest], 2)}. {Remedy(plant, limits, slacks)}"
            );
        }
    }

    private static double[] Needs(Plant plant, Boundary[] limits) =>
        [.. limits.Select(limit => new Clearance(plant, limit)).Select(clearance => clearance.Reserve + clearance.Steady)];

    // With no formula, a sensor still has no more slack than the middle of its band gives.
    private static double[] Slacks(Boundary[] limits, Moment moment) =>
        [
            .. limits.Select(limit =>
                limit.Truth != null ? limit.Slack(moment.Position, moment.Seconds)
                : Array.FindAll(limits, side => side.Channel == limit.Channel) is [var min, var max] ? (max.Level - min.Level) / 2
                : double.PositiveInfinity
            ),
        ];

    // How many times each slack holds what its limit needs.
    private static double[] Covers(double[] slacks, double[] needs) =>
        [.. slacks.Zip(needs, (slack, need) => slack / Math.Max(need, Scalar.Tiny))];

    private static string Remedy(Plant plant, Boundary[] limits, double[] slacks)
    {
        Plant? FirstAmple(Action<Settings, double> scale) =>
            UnitBox
                .Strides(0.7, 1e-4)
                .Select(share => plant.With(settings => scale(settings, share)))
                .FirstOrDefault(eased => Covers(slacks, Needs(eased, limits)).Min() >= Ample);
        Plant? quicker = FirstAmple((settings, share) => settings.SettleMilliseconds = (int)(settings.SettleMilliseconds * share)),
            steadier = FirstAmple((settings, share) => Array.ForEach(settings.Sensors, sensor => sensor.Drift *= (float)share));
        string?[] remedies =
        [
            quicker == null ? null : $"If the plant settles in time, type: settle_ms = {quicker.Settings.SettleMilliseconds}.",
            ByTolerance(plant, limits, slacks),
            steadier == null
                ? "Calibrate for a smaller tolerance, use a quieter or quicker sensor, or widen the limits."
                : "Slow the change down: there would be room with "
                    + $"{ForEachDrifting(steadier, (sensor, _) => $"drift = {Text.Number(sensor.Drift, 2)}")}.",
        ];
        return string.Join(" ", remedies.OfType<string>());
    }

    // A change that is quick but small needs no drift: a tolerance of half its swing covers it.
    private static string? ByTolerance(Plant plant, Boundary[] limits, double[] slacks)
    {
        SensorSettings[] sensors = plant.Settings.Sensors;
        double[] added =
        [
            .. sensors.Zip(plant.Truth, (sensor, truth) =>
                sensor.Drift == 0 ? 0
                : truth?.UsesTime == true ? DriftSearch.Find(new ScaledFormula(truth, plant.Settings.Inputs)).Swing / 2
                : double.NaN
            ),
        ];
        double[] needs = [.. limits.Select(limit => new Clearance(plant, limit).Steady + (2 * added.ElementAtOrDefault(limit.Channel)))];
        bool startHasRoom = Covers(Slacks(limits, new Moment(plant.Start, 0)), needs).Min() > 1;
        return added.Sum() > 0 && startHasRoom && Covers(slacks, needs).Min() >= Ample
            ? "If the change is no larger than the simulate formula's, remove the drift and type: "
                + $"{ForEachDrifting(plant, (sensor, i) => $"tolerance = {CurvatureCheck.RoundedUp(sensor.Tolerance + added[i])}")}."
            : null;
    }

    private static string ForEachDrifting(Plant plant, Func<SensorSettings, int, string> line) =>
        string.Join(
            " and ",
            from sensor in plant.Settings.Sensors.Index()
            where sensor.Item.Drift > 0
            select $"{line(sensor.Item, sensor.Index)} on '{sensor.Item.Name}'"
        );
}
