using OxyPlot;
using OxyPlot.Series;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Reports;

/// <summary>A long run against the clock: its cost beside the optimum, and each reading beside its limits.</summary>
internal static class TimeCharts
{
    /// <summary>A recording gets these charts from this length on.</summary>
    public const double ShortestSeconds = RunLength.SecondsPerHour;

    /// <summary>The truth along the positions that a recording has kept.</summary>
    public static Course Replay(RunRecording recording, Plant plant)
    {
        var course = new Course(plant, new MovingOptimum(plant, recording.Seconds));
        var referee = new Referee(plant, course: course);
        foreach (PositionMessage arrival in recording.Positions.Items)
        {
            referee.WaitUntil(recording.SecondsAt(arrival));
            referee.Judge(arrival.Kind, arrival.Position);
        }

        referee.WaitUntil(recording.Seconds);
        return course;
    }

    /// <summary>From the plant's truth.</summary>
    public static IEnumerable<PlotModel> Draw(RunRecording recording, Plant plant, Course course)
    {
        Period[] periods = course.Periods();
        double end = Hours(periods[^1].ToSeconds);
        static double Middle(Period period) => Hours((period.FromSeconds + period.ToSeconds) / 2);
        IEnumerable<(double, double)> Series(Func<Period, double?> figure) =>
            periods.Select(period => (Middle(period), figure(period) ?? double.NaN));
        string label = recording.View.CostLabel;
        PlotModel cost = Create($"True {label} and {plant.OptimumName()}", label, end);
        cost.AddLine($"mean {label}", Charts.Blue, Series(period => period.Cost));
        cost.AddLine("optimum", OxyColors.Black, Series(period => period.Optimum), LineStyle.Dot);

        // The first approach would flatten all that follows it.
        double[] later = [.. periods.Skip(periods.Length / 12).SelectMany(p => new[] { p.Cost, p.Optimum }).OfType<double>()];
        if (later.Length > 0 && (later.Max() - later.Min()) / 4 is > 0 and var room)
        {
            (cost.Axes[1].Minimum, cost.Axes[1].Maximum) = (later.Min() - room, later.Max() + room);
        }

        yield return cost;
        PlotModel left = Charts.Create(
            "Share of the way to the optimum that is left",
            Charts.Linear("hours", 0, end),
            Charts.Log("%")
        );
        left.AddLine("left", Charts.Blue, Series(period => 100 * period.Remaining));
        yield return left;
        foreach (
            var swings in periods
                .SelectMany(p => p.Readings, (p, swing) => (At: Middle(p), Swing: swing))
                .GroupBy(s => s.Swing.Name)
        )
        {
            PlotModel chart = Create(
                swings.Key,
                recording.View.Sensors.FirstOrDefault(s => s?.Name == swings.Key)?.Unit ?? "",
                end
            );
            var band = new AreaSeries
            {
                Title = "true value, least to most",
                Color = Charts.Blue,
                StrokeThickness = 1,
            };
            band.Points.AddRange(swings.Select(s => new DataPoint(s.At, s.Swing.Most)));
            band.Points2.AddRange(swings.Select(s => new DataPoint(s.At, s.Swing.Least)));
            chart.Series.Add(band);
            Swing first = swings.First().Swing;
            chart.AddLimits(first.Name, first.Min ?? double.NaN, first.Max ?? double.NaN, 0, end);
            yield return chart;
        }
    }

    /// <summary>From what the device sent, where the truth is not known.</summary>
    public static IEnumerable<PlotModel> Draw(RunRecording recording)
    {
        PlantView view = recording.View;
        double end = Hours(recording.Seconds);
        double At(Message message) => Hours(recording.SecondsAt(message));
        PlotModel cost = Create($"The {view.CostLabel} at each position", view.CostLabel, end);
        cost.AddPositions(recording.Positions.Items, p => (At(p), p.Cost), p => p.OnPath);
        yield return cost;
        foreach (SensorMessage sensor in view.Sensors.OfType<SensorMessage>())
        {
            PlotModel chart = Create(sensor.Name, sensor.Unit, end);
            IEnumerable<ReadingsMessage> readings = recording.Readings.Items.Where(read => sensor.Index < read.Means.Length);
            chart.AddLine("measured", Charts.Blue, readings.Select(read => (At(read), read.Means[sensor.Index])));
            chart.AddLimits(sensor.Name, sensor.Min, sensor.Max, 0, end);
            yield return chart;
        }
    }

    private static double Hours(double seconds) => seconds / RunLength.SecondsPerHour;

    private static PlotModel Create(string title, string unit, double hours) =>
        Charts.Create(title, Charts.Linear("hours", 0, hours), Charts.Linear(unit));
}
