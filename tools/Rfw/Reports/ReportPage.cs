using OxyPlot;
using OxyPlot.Annotations;
using ReliableFW.Nano;
using Rfw.Monitoring;
using Rfw.Plants;
using static System.Net.WebUtility;

namespace Rfw.Reports;

/// <summary>One run as a self-contained page, with no scripts and nothing to fetch.</summary>
internal static class ReportPage
{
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

    public static string Write(RunRecording recording, Plant? plant, (int First, int Second) pair)
    {
        PlantView view = recording.View;
        string name = HtmlEncode(view.Plant?.Name ?? "A plant");
        bool hasPath = view.Arrival?.Position.Length > Math.Max(pair.First, pair.Second);
        string slice =
            view.Position.Length > 2 && hasPath
                ? "<p>The contours and limits are drawn with the other inputs at their last step's values.</p>"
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
            </style>
            </head>
            <body>
            <h1>{{name}}</h1>
            <table>{{string.Concat(
                Facts(recording).Select(fact => $"<tr><th>{HtmlEncode(fact.Label)}</th><td>{HtmlEncode(fact.Value)}</td></tr>")
            )}}</table>
            <h2>Progress</h2>
            <div class="charts">
            {{(view.Arrival == null ? "<p>The recording has no positions.</p>" : CostChart(recording, plant).ToSvg(500, 480))}}
            {{(hasPath ? PathChart.Draw(recording, plant, pair).ToSvg(660, 480) : "")}}
            </div>{{slice}}
            <h2>Slack and margin</h2>
            <p>A position passes while the estimated slack of each sensor's nearer limit is above its margin.</p>
            <div class="charts">{{string.Concat(
                recording.Limits.OrderBy(limit => limit.Key).Select(limit => SlackChart(recording, limit.Key).ToSvg(380, 300))
            )}}</div>
            <h2>Faults</h2>
            {{Faults(recording)}}
            </body>
            </html>

            """;
    }

    private static IEnumerable<(string Label, string Value)> Facts(RunRecording recording)
    {
        PlantView view = recording.View;
        PositionMessage[] path = recording.Positions.Items;
        yield return (
            "State",
            view.Fault is { } fault ? $"fault {fault.Description}"
            : view.Status?.State == "holding" ? $"holding ({view.Status.Outcome})"
            : view.Status?.State ?? "unknown"
        );
        yield return ("Position", view.Describe(view.Position));
        if (path.LastOrDefault(p => p.Kind == MoveKind.Step && double.IsFinite(p.Cost)) is { } last)
        {
            yield return (
                view.Plant?.Maximize == true ? "Value" : "Cost",
                $"{Text.Number(last.Cost)} at the last step, from {Text.Number(path[0].Cost)}"
            );
        }

        yield return ("Spent", $"{Text.Count(view.Status?.Total ?? 0)} readings, {view.Arrival?.Move ?? 0} moves");
        yield return ("Recording", $"run {view.Run}; {recording.Scanner.Tally}");
    }

    private static PlotModel CostChart(RunRecording recording, Plant? plant)
    {
        PositionMessage[] path = recording.Positions.Items;
        string label = recording.View.CostLabel;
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

    private static PlotModel SlackChart(RunRecording recording, int sensor)
    {
        LimitMessage[] limits = recording.Limits[sensor].Items;
        long began = recording.Positions.Items.FirstOrDefault()?.Milliseconds ?? limits[0].Milliseconds;
        double Seconds(Message message) => Math.Max(0.01, (message.Milliseconds - began) / 1000.0);
        PlotModel chart = Charts.Create(
            recording.View.SensorName(sensor),
            Charts.Log("seconds into the run"),
            Charts.Log(recording.View.Sensors[sensor]?.Unit ?? "")
        );
        chart.AddLine("slack", Charts.Blue, limits.Select(limit => (Seconds(limit), limit.Slack)));
        chart.AddLine("margin", Charts.Orange, limits.Select(limit => (Seconds(limit), limit.Margin)));

        // A logarithmic axis has no place for these, and they matter most.
        if (limits.Any(limit => limit.Slack <= 0))
        {
            chart
                .AddLine(
                    "slack ≤ 0",
                    Charts.Red,
                    limits.Where(limit => limit.Slack <= 0).Select(limit => (Seconds(limit), limit.Margin)),
                    LineStyle.None
                )
                .WithDots(MarkerType.Cross);
        }

        foreach ((_, FaultMessage fault) in recording.Faults.Where(fault => fault.Run == recording.View.Run))
        {
            chart.AddLine(null, OxyColors.Transparent, [(Seconds(fault), limits[^1].Margin)]);
            chart.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Vertical,
                    X = Seconds(fault),
                    Color = Charts.Red,
                    Text = "fault",
                    TextColor = Charts.Red,
                }
            );
        }

        return chart;
    }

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
