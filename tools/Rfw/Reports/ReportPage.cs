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
                RunFacts.Of(recording, plant, simulated).Select(fact => $"<tr><th>{HtmlEncode(fact.Label)}</th><td>{HtmlEncode(fact.Value)}</td></tr>")
            )}}</table>
            <h2>Readings and limits</h2>
            {{Readings(recording, plant)}}
            <h2>Progress</h2>
            {{Progress(recording, plant, pair)}}{{OverTime(recording, plant, simulated?.Course)}}
            <h2>Slack and margin</h2>
            {{Slacks(recording)}}
            <h2>Faults</h2>
            {{Faults(recording)}}{{Recoveries(recording.Interruptions)}}
            </body>
            </html>

            """;
    }

    private static string Progress(RunRecording recording, Plant? plant, (int First, int Second) pair)
    {
        PlantView view = recording.View;
        if (view.Arrival is not { Position.Length: var inputs })
        {
            return "<p>The recording has no positions.</p>";
        }

        bool hasPath = inputs > Math.Max(pair.First, pair.Second);
        string positions =
            hasPath ? AtTwoWidths(() => [PathChart.Draw(recording, plant, pair)], 660, 480)
            : inputs == 1 ? AtTwoWidths(() => [OneInputChart.Draw(recording, plant)], 660, 480)
            : "";
        string?[] notes =
        [
            $"A step is a move to improve the {view.CostLabel}. A probe is a move to learn how the sensors follow the inputs.",
            hasPath ? $"On the path's chart, any grey contour joins positions of equal {view.CostLabel}, and a fit is where the controller estimated a limit to be." : null,
            hasPath && inputs > 2 ? "The contours and limits are drawn with the other inputs at their last step's values." : null,
            hasPath && view.FitsAreLocal && recording.Fits.Items.Length > 0
                ? "Each fit holds only near the position where it was made, so only that piece of it is drawn."
                : null,
            plant?.Changes() == true
                ? $"This plant changes with time. Its {view.CostLabel} and true limits are drawn as they were at the last position, so an earlier position may seem to be past a limit."
                : null,
        ];
        return $"<p>{string.Join(' ', notes.OfType<string>())}</p>\n"
            + $"<div class=\"charts\">{AtTwoWidths(() => [CostChart(recording, plant)], 500, 480)}{positions}</div>";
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
            course == null ? " They are worked out at the positions that this page has kept, with time counted from the first." : "";
        course ??= plant?.Truth.All(truth => truth != null) == true ? TimeCharts.Replay(recording, plant) : null;
        string mean = course?.MeanRemaining is { } left
            ? $" From hour {Course.HoursLeftOut} on, a mean {Text.Number(100 * left, 2)}% of the way from the start to {plant!.OptimumName()} was left."
            : "";
        string words =
            course == null
                ? "These charts show what the board measured. A long run is thinned evenly."
                : $"These charts show true values, from the plant file's simulate formulas.{replayed}{mean}";
        IEnumerable<PlotModel> Draw() => course == null ? TimeCharts.Draw(recording) : TimeCharts.Draw(recording, plant!, course);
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
            ? "<p>Slack is the estimated distance from a sensor's value to its nearer limit, and margin is how wrong that estimate could be. "
                + "The controller moves to a position only if every slack there is at least its margin.</p>\n"
                + $"<div class=\"charts\">{string.Concat(charts)}</div>"
            : "<p>The recording has no limits to show.</p>";

    private static string Recoveries(Interruptions all) =>
        all.Items.Count == 0
            ? ""
            : "\n<h2>Recoveries and reboots</h2>\n<p>Each ends a run. The table at the top, and the charts that count moves or readings, are of one run only.</p>\n"
                + Events("Event", [.. all.Items.Select(item => (item.Run, Text.Duration(item.Milliseconds / 1000.0), item.What))], Interruptions.Most);

    private static string Faults(RunRecording recording) =>
        recording.Faults.Count == 0
            ? "<p>None.</p>"
            : Events("Fault", [.. recording.Faults.Select(f => (f.Run, $"{f.Fault.Milliseconds / 1000.0:F1} s", f.Fault.Description))], RunRecording.MostFaults);

    private static string Events(string heading, (int Run, string Time, string What)[] rows, int most) =>
        $"<table><tr><th>Run</th><th>Time since power-up</th><th>{heading}</th></tr>"
        + string.Concat(rows.Select(row => $"<tr><td>{row.Run}</td><td>{row.Time}</td><td>{HtmlEncode(row.What)}</td></tr>"))
        + (rows.Length == most ? $"</table><p>Only the first {most} are listed.</p>" : "</table>");
}
