using OxyPlot;
using Rfw.Checks;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Reports;

/// <summary>Each reading against its named limits, move by move, since a clock would crowd the early moves together.</summary>
internal static class ReadingCharts
{
    public static IEnumerable<PlotModel> Draw(RunRecording recording, Plant? plant)
    {
        PositionMessage[] path = recording.Positions.Items;
        if (path.Length == 0)
        {
            yield break;
        }

        Boundary[] limits = plant == null ? [] : Boundary.AllOf(plant);
        foreach (SensorMessage sensor in recording.View.Sensors.OfType<SensorMessage>().Where(sensor => sensor.Limited))
        {
            IEnumerable<(double, double)> measured = recording
                .Readings.Items.Where(read => sensor.Index < read.Means.Length)
                .Select(read => ((double)read.Move, read.Means[sensor.Index]));
            yield return Chart(sensor.Name, sensor.Unit, sensor.Min, sensor.Max, "measured", measured);
        }

        foreach (KnownMessage known in recording.View.KnownLimits.OfType<KnownMessage>())
        {
            long MoveAt(Message message) => (path.LastOrDefault(p => p.Sequence <= message.Sequence) ?? path[0]).Move;
            KnownAtMessage[] values = recording.KnownValues.GetValueOrDefault(known.Index)?.Items ?? [];
            yield return Chart(
                known.Name,
                "",
                known.Min,
                known.Max,
                "computed",
                values.Select(at => ((double)MoveAt(at), at.Value))
            );
        }

        PlotModel Chart(string name, string unit, double min, double max, string source, IEnumerable<(double, double)> values)
        {
            PlotModel chart = Charts.Create(name, Charts.Linear("move"), Charts.Linear(unit));
            chart.AddLine(source, Charts.Palette[1], values, LineStyle.None).WithDots().MarkerSize = 1.5;
            Boundary[] sides = [.. limits.Where(limit => limit.Owner == name && limit.Truth != null)];
            if (sides.Length > 0)
            {
                (double, double) Truth(PositionMessage p) => (p.Move, sides[0].Value(p.Position, recording.PlantSecondsAt(p)));
                PositionMessage[] whole = [.. path.Where(p => p.Position.Length == plant!.Start.Length)];
                chart.AddLine("true", Charts.Blue, whole.Select(Truth)).StrokeThickness = 1;
                PositionMessage[] past =
                [
                    .. whole.Where(p => sides.Any(side => side.Slack(p.Position, recording.PlantSecondsAt(p)) < 0)),
                ];
                if (past.Length > 0)
                {
                    chart.AddLine("past the limit", Charts.Red, past.Select(Truth), LineStyle.None).WithDots(MarkerType.Cross);
                }
            }

            chart.AddLimits(name, min, max, path[0].Move, Math.Max(path[^1].Move, path[0].Move + 1));
            return chart;
        }
    }
}
