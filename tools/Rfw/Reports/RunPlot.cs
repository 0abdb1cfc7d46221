using OxyPlot;
using OxyPlot.Series;
using Rfw.Monitoring;
using Rfw.Simulation;

namespace Rfw.Reports;

/// <summary>One run against the clock, as a single picture: the sensors beside their limits, and the inputs.</summary>
internal sealed class RunPlot(RunRecording recording, Course? course)
{
    private static readonly OxyColor[] Colours = [Charts.Blue, Charts.Red, .. Charts.Palette.Except([Charts.Blue, Charts.Red])];

    private readonly double _end = Math.Max(1, course?.Optimum.Seconds ?? recording.PlantSecondsBefore + recording.Seconds);

    private (string Name, double Seconds) TimeUnit =>
        _end switch
        {
            < 300 => ("seconds", 1),
            < 3 * RunLength.SecondsPerHour => ("minutes", 60),
            _ => ("hours", RunLength.SecondsPerHour),
        };

    /// <summary>Whatever has the same unit shares a chart.</summary>
    public string ToSvg() =>
        Charts.Sheet(
            [
                .. recording.View.Sensors.OfType<SensorMessage>().GroupBy(sensor => sensor.Unit).Select(DrawSensors),
                .. recording.View.Inputs.OfType<InputMessage>().GroupBy(input => input.Unit).Select(DrawInputs),
            ],
            2,
            450,
            300
        );

    private static OxyColor Colour(int index) => Colours[index % Colours.Length];

    private double At(double seconds) => seconds / TimeUnit.Seconds;

    private PlotModel Create(string title, string unit) =>
        Charts.Create(title, Charts.Linear(TimeUnit.Name, 0, At(_end)), Charts.Linear(unit));

    private PlotModel DrawSensors(IGrouping<string, SensorMessage> sensors)
    {
        PlotModel chart = Create(sensors.Any(sensor => sensor.Limited) ? "Sensors, with their limits dashed" : "Sensors", sensors.Key);
        foreach ((int index, SensorMessage sensor) in sensors.Index())
        {
            // Only a run of a set length keeps the truth, and only of what has a limit.
            if (course != null && sensor.Limited)
            {
                chart.Series.Add(Truth(sensor, Colour(index), course));
            }
            else
            {
                chart.AddLine(sensor.Name, Colour(index), Measured(sensor)).WithDots().MarkerSize = 1.5;
            }

            foreach (double level in new[] { sensor.Min, sensor.Max }.Where(double.IsFinite))
            {
                chart.AddLine(null, Colour(index), [(0, level), (At(_end), level)], LineStyle.Dash);
            }
        }

        return chart;
    }

    private IEnumerable<(double, double)> Measured(SensorMessage sensor) =>
        from read in recording.Readings.Items
        where sensor.Index < read.Means.Length
        select (At(recording.PlantSecondsAt(read)), read.Means[sensor.Index]);

    // A band from each period's least to its most, so that no brief excess is hidden.
    private AreaSeries Truth(SensorMessage sensor, OxyColor colour, Course truth)
    {
        var band = new AreaSeries { Title = sensor.Name, Color = colour, Fill = colour, StrokeThickness = 1 };
        foreach (Period period in truth.Periods())
        {
            if (Array.Find(period.Readings, swing => swing.Name == sensor.Name) is { } swing)
            {
                double middle = At((period.FromSeconds + period.ToSeconds) / 2);
                band.Points.Add(new(middle, swing.Most));
                band.Points2.Add(new(middle, swing.Least));
            }
        }

        return band;
    }

    private PlotModel DrawInputs(IGrouping<string, InputMessage> inputs)
    {
        PlotModel chart = Create("Inputs", inputs.Key);
        PositionMessage[] path = recording.Positions.Items;
        double[] times = [.. path.Select(recording.PlantSecondsAt), _end];
        foreach ((int index, InputMessage input) in inputs.Index())
        {
            IEnumerable<(double, double)> stairs = path.SelectMany(
                (_, move) => times[move..(move + 2)].Select(time => (At(time), path[move].Position[input.Index]))
            );

            // By default, small steps would be drawn as slopes.
            chart.AddLine(input.Name, Colour(index), stairs).MinimumSegmentLength = 0;
        }

        return chart;
    }
}
