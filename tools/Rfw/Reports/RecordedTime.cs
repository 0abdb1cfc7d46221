using ReliableFW.Nano;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Reports;

/// <summary>A recorded run's time to 1% and in all. A recording knows only when a position was reached.</summary>
internal static class RecordedTime
{
    public static string Describe(RunRecording recording, Plant? plant)
    {
        PositionMessage[] path = recording.Positions.Items;

        // With no known optimum, the run's own result stands for it.
        double? known = plant is { HasTrueObjective: true } && !plant.Changes() ? plant.KnownOptimum : null;
        double Cost(PositionMessage at) => known == null ? at.Cost : plant!.Objective.At(at.Position);
        double start = path.Select(Cost).FirstOrDefault(double.IsFinite, double.NaN),
            best = known ?? recording.LastCostedStep?.Cost ?? double.NaN;
        PositionMessage? near = Array.Find(
            path,
            at => at.Kind == MoveKind.Step && (Cost(at) - best) / (start - best) <= PlantTime.Share
        );
        double seconds =
            !(Math.Abs(start - best) > 0) ? double.NaN
            : near == null ? double.PositiveInfinity
            : recording.SecondsAt(near);
        return PlantTime.Describe(seconds, recording.EndedAfter ?? recording.Seconds)
            + ", by the recording's clock"
            + (known == null && !double.IsNaN(seconds) ? "; the optimum is not known, so the run's own result stands for it" : "");
    }
}
