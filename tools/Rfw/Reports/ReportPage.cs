using OxyPlot;
using ReliableFW.Nano;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Simulation;
using static System.Net.WebUtility;

namespace Rfw.Reports;

/// <summary>One run as a self-contained page, with no scripts and nothing to fetch.</summary>
internal static class ReportPage
{
    // A chart of this width fits a phone with its text at nearly full size.
    private const int NarrowChart = 380;

    /// <summary>The inputs that --pair names, or the first two.</summary>
    public static (int, int) ChoosePair(string? text, List<string> names) =>
        text?.Split(',', StringSplitOptions.TrimEntries).Select(name => names.IndexOf(name)).ToArray() switch
        {
            null => (0, 1),
            [>= 0 and var first, >= 0 and var second] when first != second => (first, second),
            _ => throw new InputException(
                $"--pair must name two different inputs, with a comma between; they are {string.Join(", ", names)}"
            ),
        };

    public static string Write(RunRecording recording, Plant? plant, (int First, int Second) pair, RunSummary? simulated = null)
    {
        // A simulation has judged every move against the truth. A recording has only its lines.
        string? alarm = simulated == null ? recording.Excesses.Alarm : simulated.Alarm;
        PlantView view = recording.View;
        string name = HtmlEncode(view.Plant?.Name ?? "A plant");
        bool hasPath = view.Arrival?.Position.Length > Math.Max(pair.First, pair.Second);
        string slice =
            view.Position.Length > 2 && hasPath
                ? "<p>The contours and limits are drawn with the other inputs at their last step's values.</p>"
                : "";
        string local =
            view.FitsAreLocal && hasPath && recording.Fits.Items.Length > 0
                ? "<p>Each fit holds only near the position where it was made, so only that piece of its limit is drawn.</p>"
                : "";
        string moving =
            hasPath && plant?.Changes() == true
                ? "<p>This plant changes. Its contours and true limits are drawn as they were at the last position, so earlier positions may lie beyond them.</p>"
                : "";
        return $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{{name}}: ReliableFW.Nano report</title>
            <style>
            body { font: 15px/1.45 system-ui, sans-serif; max-width: 1180px; margin: 24px auto; padding: 0 16px; color: #222; background: #fff }
            th { text-align: left; padding-right: 24px; font-weight: 600; vertical-align: top } td { padding-right: 24px }
            .charts { display: flex; flex-wrap: wrap; gap: 12px } svg { max-width: 100%; height: auto }
            h1, p, td { overflow-wrap: anywhere } .narrow { display: none }
            .alarm { padding: 12px 16px; border-left: 8px solid #b3261e; background: #fdecea; font-weight: 600 }
            @media (max-width: 600px) { .wide { display: none } .narrow { display: block } th, td { padding-right: 8px } }
            </style>
            </head>
            <body>
            {{(alarm == null ? "" : $"<p class=\"alarm\" role=\"alert\">{HtmlEncode(alarm)}</p>")}}
            <h1>{{name}}</h1>
            <table>{{string.Concat(
                Facts(recording, plant, simulated).Select(fact => $"<tr><th>{HtmlEncode(fact.Label)}</th><td>{HtmlEncode(fact.Value)}</td></tr>")
            )}}</table>
            <h2>Readings and limits</h2>
            {{Readings(recording, plant)}}
            <h2>Progress</h2>
            <div class="charts">
            {{(view.Arrival == null ? "<p>The recording has no positions.</p>" : AtTwoWidths(() => [CostChart(recording, plant)], 500, 480))}}
            {{(hasPath ? AtTwoWidths(() => [PathChart.Draw(recording, plant, pair)], 660, 480) : "")}}
            </div>{{slice}}{{local}}{{moving}}{{OverTime(recording, plant, simulated?.Course)}}
            <h2>Slack and margin</h2>
            {{Slacks(recording)}}
            <h2>Faults</h2>
            {{Faults(recording)}}
            </body>
            </html>

            """;
    }

    private static IEnumerable<(string Label, string Value)> Facts(RunRecording recording, Plant? plant, RunSummary? simulated)
    {
        PlantView view = recording.View;
        PositionMessage[] path = recording.Positions.Items;
        yield return (
            "State",
            view.Fault is { } fault ? $"fault {fault.Description}"
            : view.Status?.State == "holding" ? $"holding ({view.Status.Outcome})"
            : view.Status is { State: "idle", Outcome: not "running" } ? $"idle; the run ended at {view.Status.Outcome}"
            : view.Status?.State ?? "unknown"
        );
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
                from = double.IsFinite(path[0].Cost) ? $", from {Text.Number(path[0].Cost)}" : "";
            yield return (view.Plant?.Maximize == true ? "Value" : "Cost", $"{Text.Number(last.Cost)} {how}at {where}{from}");
        }

        if (simulated != null || path.Length > 0)
        {
            yield return ("Plant time", simulated?.LastTime ?? RecordedTime.Describe(recording, plant));
        }

        yield return ("Spent", $"{Text.Count(view.Status?.Total ?? 0)} readings, {view.Arrival?.Move ?? 0} moves");
        yield return ("Recording", $"run {view.Run}; {recording.Scanner.Tally}");
    }

    private static Ending? EndingOf(RunRecording recording)
    {
        // Holding goes on after the run, so the last position before any fallback tells its length.
        PositionMessage? last = recording.Positions.Items.LastOrDefault(p => p.Kind != MoveKind.Fallback);
        return HeardEnding.Of(recording.View, last == null ? 0 : recording.SecondsAt(last), recording.LastStep?.Position) is { } ending
            ? ending with { BrokeLimit = recording.Excesses.AfterStartUp }
            : null;
    }

    private static PlotModel CostChart(RunRecording recording, Plant? plant)
    {
        PositionMessage[] path = recording.Positions.Items;
        string label = (recording.View.Plant?.Measured == true ? "measured " : "") + recording.View.CostLabel;
        PlotModel chart = Charts.Create(
            $"{char.ToUpperInvariant(label[0])}{label[1..]} against readings",
            Charts.Log("readings"),
            Charts.Linear(label)
        );
        chart.AddPositions(path, p => (Math.Max(1, p.Total), p.Cost), p => p.Kind == MoveKind.Step);
        if (plant?.KnownOptimum is { } best)
        {
            chart.AddLine("known optimum", OxyColors.Black, [(1, best), (Math.Max(2, path[^1].Total), best)], LineStyle.Dot);
        }

        return chart;
    }

    private static string OverTime(RunRecording recording, Plant? plant, Course? course)
    {
        if (course == null && recording.Seconds < TimeCharts.ShortestSeconds)
        {
            return "";
        }

        string replayed =
            course == null ? " It follows the positions that this page has kept, with time counted from the first." : "";
        course ??= plant?.Truth.All(truth => truth != null) == true ? TimeCharts.Replay(recording, plant) : null;
        string mean = course?.MeanRemaining is { } left
            ? $" From hour {Course.HoursLeftOut} on, a mean {Text.Number(100 * left, 2)}% of the start's distance from the moving optimum was left."
            : "";
        string words =
            course == null
                ? "What the device measured, evenly thinned."
                : $"The truth, from the plant's simulate formulas.{replayed}{mean}";
        IEnumerable<PlotModel> Draw() => course == null ? TimeCharts.Draw(recording) : TimeCharts.Draw(recording, course);
        return $"\n<h2>Over time</h2>\n<p>{words}</p>\n<div class=\"charts\">{AtTwoWidths(Draw, 580, 320)}</div>";
    }

    // Scaled down to a phone, a wide chart's text would be too small to read.
    private static string AtTwoWidths(Func<IEnumerable<PlotModel>> draw, int width, int height) =>
        string.Concat(
            draw()
                .Zip(draw(), (wide, narrow) =>
                    $"<div class=\"wide\">{wide.ToSvg(width, height)}</div><div class=\"narrow\">{narrow.ToSvg(NarrowChart, height)}</div>"
                )
        );

    private static string Readings(RunRecording recording, Plant? plant) =>
        string.Concat(ReadingCharts.Draw(recording, plant).Select(chart => chart.ToSvg(NarrowChart, 320))) is [_, ..] charts
            ? $"<p>Noise can put a measured point past a limit that the plant has kept.</p>\n<div class=\"charts\">{charts}</div>"
            : "<p>The recording has no limited readings to show.</p>";

    private static string Slacks(RunRecording recording) =>
        SlackCharts.Draw(recording).Select(chart => chart.ToSvg(NarrowChart, 300)).ToList() is [_, ..] charts
            ? "<p>A position passes while the estimated slack of each sensor's nearer limit is above its margin.</p>\n"
                + $"<div class=\"charts\">{string.Concat(charts)}</div>"
            : "<p>The recording has no limits to show.</p>";

    private static string Faults(RunRecording recording) =>
        recording.Faults.Count == 0
            ? "<p>None.</p>"
            : "<table><tr><th>Run</th><th>Device time</th><th>Fault</th></tr>"
                + string.Concat(
                    recording.Faults.Select(f =>
                        $"<tr><td>{f.Run}</td><td>{f.Fault.Milliseconds / 1000.0:F1} s</td><td>{HtmlEncode(f.Fault.Description)}</td></tr>"
                    )
                )
                + (
                    recording.Faults.Count == RunRecording.MostFaults
                        ? $"</table><p>Only the first {RunRecording.MostFaults} are listed.</p>"
                        : "</table>"
                );
}
