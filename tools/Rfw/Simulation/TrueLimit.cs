using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>A sensor's limits or a known limit, with the formula that is its truth.</summary>
internal sealed record TrueLimit(string Name, Formula Formula, float Min, float Max)
{
    /// <summary>The sensor's index; null for a known limit.</summary>
    public int? Sensor { get; init; }

    /// <summary>Each sensor that has a limit, then the known limits.</summary>
    public static TrueLimit[] AllOf(Plant plant) =>
        [
            .. plant
                .Settings.Sensors.Index()
                .Zip(plant.RequireTruth(), (sensor, truth) =>
                    new TrueLimit(sensor.Item.Name, truth, sensor.Item.Min, sensor.Item.Max) { Sensor = sensor.Index }
                )
                .Where(limit => limit.Min != SensorSettings.NoMin || limit.Max != SensorSettings.NoMax),
            .. plant.Settings.Limits.Zip(plant.LimitFormulas, (limit, truth) =>
                new TrueLimit(limit.Name, truth, limit.Min, limit.Max)
            ),
        ];

    public Swing Swing(double least, double most) =>
        new(Name, least, most, Min == SensorSettings.NoMin ? null : Min, Max == SensorSettings.NoMax ? null : Max);

    /// <summary>How far inside the position is. An undefined value counts as a broken limit.</summary>
    public double Slack(ReadOnlySpan<double> position, double time) => SlackOf(Formula.At(position, time: time));

    public double SlackOf(double value) => double.IsNaN(value) ? double.NegativeInfinity : Math.Min(value - Min, Max - value);
}
