using ReliableFW.Nano;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Reports;

/// <summary>The table that heads a report: where the run stands, why, and what it reached.</summary>
internal static class RunFacts
{
    public static IEnumerable<(string Label, string Value)> Of(RunRecording recording, Plant? plant, RunSummary? simulated)
    {
        PlantView view = recording.View;
        PositionMessage[] path = recording.Positions.Items;
        yield return ("State", State(recording) + (recording.Rebooted ? "; then the board rebooted" : ""));
        if ((simulated?.LastEnding ?? EndingOf(recording)) is { } ending)
        {
            yield return ("Ending", ending.Explain(plant));
        }

        if (recording.LastStep is { } tuned)
        {
            yield return ("Tuned position", view.Describe(tuned.Position));
        }

        if (recording.LastStep?.Position.SequenceEqual(view.Position) != true)
        {
            yield return ("Position now", view.Describe(view.Position));
        }

        if (recording.LastCostedStep is { } last)
        {
            string how = view.Plant?.Measured == true ? "measured " : "",
                where = last == recording.LastStep ? "the last step" : "the last step that was read",
                from = double.IsFinite(path[0].Cost) ? $", from {Text.Number(path[0].Cost)} at the start" : "";
            yield return (view.Plant?.Maximize == true ? "Value" : "Cost", $"{Text.Number(last.Cost)} {how}at {where}{from}");
        }

        if (simulated != null || path.Length > 0)
        {
            yield return ("Plant time", simulated?.LastTime ?? RecordedTime.Describe(recording, plant));
        }

        yield return ("Spent", $"{Text.Count(view.Status?.Total ?? 0)} readings, {view.Arrival?.Move ?? 0} moves");
        yield return ("Recording", $"run {view.Run}; {recording.Scanner.Tally}");
    }

    // An idle board's status no longer says what ended its run.
    private static string State(RunRecording recording) =>
        (recording.View.Fault, recording.View.Status) switch
        {
            ({ } fault, _) => $"fault {fault.Description}",
            (_, null) => "unknown",
            (_, { State: "holding" } status) => $"holding ({status.Outcome})",
            (_, { State: not "idle" } status) => status.State,
            _ when recording.ClearedFault is { } fault => $"idle; the run ended in the fault {fault.Description}, which was then reset",
            (_, { Outcome: not "running" } status) => $"idle; the run ended at {status.Outcome}",
            _ when recording.View.Arrival != null => "idle; the run was stopped before it had finished",
            _ => "idle; no run has begun",
        };

    private static Ending? EndingOf(RunRecording recording)
    {
        // Holding goes on after the run, so the last position before any fallback tells its length.
        PositionMessage? last = recording.Positions.Items.LastOrDefault(p => p.Kind != MoveKind.Fallback);
        double seconds = last == null ? 0 : recording.SecondsAt(last);
        return HeardEnding.Of(recording.View, seconds, recording.LastStep?.Position, recording.ClearedFault) is { } ending
            ? ending with { BrokeLimit = recording.Excesses.AfterStartUp }
            : null;
    }
}
