using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Plants;

namespace Rfw.Calibration;

/// <summary>Holds a new table to the firmware's own checks, and words a refusal in the user's numbers.</summary>
internal static class TableCheck
{
    /// <summary>The least noise and tolerance that the table allows, or the sensor's own where those are more.</summary>
    /// <exception cref="InputException">The table would be refused even so.</exception>
    public static (double Noise, double Tolerance) Require(TablePoint[] table, SensorSettings sensor, TableSource source)
    {
        SensorWiring input = source.Wire(table);
        try
        {
            WiringCheck.Table(input.Calibration, sensor.Name, int.MaxValue);
        }
        catch (ArgumentException)
        {
            throw new InputException(
                $"a table needs two or more points, whose values only rise or only fall with the {source.Unit}; measured: {TableInterview.Format(table)}"
            );
        }

        double AtLeast(float declared, double least) => declared >= 0.999 * least ? declared : Findings.RoundUp(least);
        double count = WiringCheck.LargestCount(input);
        (double noise, double tolerance) = (
            AtLeast(sensor.Noise, 1.002 * WiringCheck.LeastNoise(sensor, (float)count)),
            AtLeast(sensor.Tolerance, source.Part?.LeastTolerance(sensor, input) ?? LeastTolerance.OfConverter(source.Chip, input))
        );
        var fitted = new SensorSettings(sensor.Name, (float)noise)
        {
            Min = sensor.Min,
            Max = sensor.Max,
            Tolerance = (float)tolerance,
            Resolution = sensor.Resolution,
        };
        try
        {
            WiringCheck.Sensor(fitted, new Wiring(source.Chip, [], [input]) { OpenSensors = WiringKeys.NotOpenedHere }, 0);
            return (noise, tolerance);
        }
        catch (ArgumentException error) when (error.ParamName is { } name)
        {
            double room = tolerance + WiringCheck.Scatter(fitted),
                limit = name.EndsWith(".Min", StringComparison.Ordinal) ? sensor.Min : sensor.Max;
            (double low, double high) = (table.Min(point => point.Value), table.Max(point => point.Value));
            throw new InputException(
                name.EndsWith(".Min", StringComparison.Ordinal) || name.EndsWith(".Max", StringComparison.Ordinal)
                    ? $"it covers {Text.Number(low)} to {Text.Number(high)}, and the limit of {Text.Number(limit)} must lie inside that by "
                        + $"the tolerance{(sensor.Resolution == 0 ? "" : ", half a step")} and six times the noise, so it needs a point "
                        + (
                            limit + room > high
                                ? $"above {Text.Number(limit + room, 4)}"
                                : $"below {Text.Number(limit - room, 4)}"
                        )
                    : error.Message.Replace($" (Parameter '{name}')", "")
            );
        }
    }
}
