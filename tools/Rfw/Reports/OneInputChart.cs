using OxyPlot;
using OxyPlot.Annotations;
using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Reports;

/// <summary>The cost against a plant's only input: its formula, the positions taken, and where a limit is truly broken.</summary>
internal static class OneInputChart
{
    // About one for each pixel, which is how exactly a limit's edge is drawn.
    private const int Grid = 601;

    private static readonly OxyColor Forbidden = OxyColor.FromAColor(45, Charts.Red);

    public static PlotModel Draw(RunRecording recording, Plant? plant)
    {
        PlantView view = recording.View;
        PositionMessage[] path = [.. recording.Positions.Items.Where(p => p.Position.Length == 1)];
        double[] grid = InputSpan.Grid(view, path, 0, Grid);
        double seconds = recording.PlantSecondsAt(path[^1]);
        PlotModel chart = Charts.Create(
            $"The {view.CostLabel} against {view.InputName(0)}",
            InputSpan.Axis(view, 0, grid),
            Charts.Linear(view.CostLabel)
        );
        if ((plant is { HasTrueObjective: true } ? plant.Objective : recording.Objective()) is { } objective)
        {
            AddCurve(chart, [.. grid.Select(x => (x, objective.At([x], time: seconds)))], path);
        }

        if (plant != null)
        {
            ShadeBrokenLimits(chart, Boundary.AllOf(plant), grid, seconds);
        }

        chart.AddPositions(path, p => (p.Position[0], p.Cost), p => p.OnPath).LineStyle = LineStyle.None;
        if (recording.LastCostedStep is { Position: [double tuned] } last)
        {
            chart
                .AddLine("last step", OxyColors.Black, [(tuned, last.Cost)], LineStyle.None)
                .WithDots(MarkerType.Diamond)
                .MarkerSize = 4;
        }

        return chart;
    }

    private static void AddCurve(PlotModel chart, (double X, double Cost)[] curve, PositionMessage[] path)
    {
        chart.AddLine("formula", Charts.Grey, curve);

        // A pole beside the path would flatten all of it.
        double[] costs = [.. path.Where(p => p.Kind != MoveKind.Fallback).Select(p => p.Cost).Where(double.IsFinite)];
        if (costs.Length > 0 && (costs.Max() - costs.Min()) / 3 is > 0 and var room)
        {
            (chart.Axes[1].Minimum, chart.Axes[1].Maximum) = (costs.Min() - room, costs.Max() + room);
        }
    }

    private static void ShadeBrokenLimits(PlotModel chart, Boundary[] limits, double[] grid, double seconds)
    {
        bool[] broken = [.. grid.Select(x => limits.Any(limit => limit.Slack([x], seconds) < 0))];
        for (int from = Array.IndexOf(broken, true); from >= 0;)
        {
            int end = Array.IndexOf(broken, false, from) is >= 0 and int safe ? safe : grid.Length;
            chart.Annotations.Add(
                new RectangleAnnotation
                {
                    MinimumX = grid[from],
                    MaximumX = grid[Math.Min(end, grid.Length - 1)],
                    Fill = Forbidden,
                    Layer = AnnotationLayer.BelowSeries,
                }
            );
            from = Array.IndexOf(broken, true, end);
        }

        // An annotation has no entry in the legend.
        chart.AddLine(broken.Contains(true) ? "past a limit" : null, Forbidden, []).StrokeThickness = 10;
    }
}
