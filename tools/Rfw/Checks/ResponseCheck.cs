using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>Holds each sensor's response and overshoot against its simulated lags, and says where a response would save time.</summary>
internal static class ResponseCheck
{
    private const double Generous = 4;

    // A wait of this many milliseconds after every move is worth shortening.
    private const int Long = 10_000;

    // The search's own error, and a response's rounding to whole milliseconds.
    private const double Precision = 1e-3;

    public static IEnumerable<Finding> Run(Plant plant)
    {
        List<string> unknown = [];
        foreach ((int i, SensorSettings sensor) in plant.Settings.Sensors.Index())
        {
            StepShape? shape = plant.SimulatesResponse(i) ? StepShape.Of(plant.DynamicsOf(i)) : null;
            if (shape == null && sensor.ResponseMilliseconds == 0)
            {
                unknown.Add($"'{sensor.Name}'");
            }

            foreach (Finding? found in new[] { Response(sensor, shape, plant.Settings), Overshoot(sensor, shape) })
            {
                if (found != null)
                {
                    yield return found with { Message = $"sensor '{sensor.Name}' {found.Message}" };
                }
            }
        }

        if (unknown.Count > 0 && plant.Settings.SettleMilliseconds >= Long)
        {
            yield return new(
                Severity.Advice,
                $"every move waits the settle_ms of {Time(plant.Settings.SettleMilliseconds)} or longer. "
                    + $"A run is many times quicker with a response_ms for {string.Join(", ", unknown)}: "
                    + "the time to 90% of a step, or 2.3 time constants. rfw calibrate measures it, and rfw fit finds it in a log."
            );
        }
    }

    /// <summary>The line that covers a simulated sensor's overshoot.</summary>
    public static string OvershootLine(StepShape shape) => $"overshoot = {CurvatureCheck.RoundedUp(shape.Overshoot)}";

    private static string Time(double milliseconds) => Text.Duration(milliseconds / 1000);

    private static string ResponseLine(StepShape shape)
    {
        double needed = Math.Max(1, shape.ResponseMilliseconds),
            unit = Math.Max(1, Text.SecondDigit(needed));
        return $"response_ms = {(long)Math.Min(SettingsCheck.LongestResponse, Math.Ceiling(needed / unit) * unit)}";
    }

    private static Finding? Response(SensorSettings sensor, StepShape? shape, Settings settings)
    {
        int declared = sensor.ResponseMilliseconds;
        if (shape == null)
        {
            return declared == 0
                ? null
                : new(
                    Severity.Unchecked,
                    $"has no simulate_lag_ms, so its response_ms cannot be checked. "
                        + $"It is simulated as one lag of {Time(declared / Math.Log(10))}."
                );
        }

        double real = shape.ResponseMilliseconds;
        string responds = $"has a response time of {Time(real)} and declares {(declared == 0 ? "none" : Time(declared))}",
            type = real > SettingsCheck.LongestResponse
                ? "That is too slow to declare: a response_ms is at most a week."
                : $"In its [[sensor]] table, type: {ResponseLine(shape)}";
        return declared switch
        {
            0 when real > settings.SettleMilliseconds => new(
                Severity.Warning,
                $"{responds}, so it is far from settled after the settle_ms of {Time(settings.SettleMilliseconds)}, "
                    + $"and a run would be slow or fault. {type}"
            ),
            0 when settings.SettleMilliseconds >= Long => new(
                Severity.Advice,
                $"{responds}, so every move waits the settle_ms of {Time(settings.SettleMilliseconds)} or longer. {type}"
            ),
            0 => null,
            _ when declared < real * (1 - Precision) => new(
                sensor.HasLimit() ? Severity.Problem : Severity.Warning,
                $"{responds}, so a run could {(sensor.HasLimit() ? "break its limit" : "fault, or lose the optimum")}. {type}"
            ),
            _ when declared > Generous * Math.Max(real, settings.SampleMilliseconds) => new(
                Severity.Warning,
                $"{responds}, which is safe but slow. "
                    + $"If the simulated lags are close to the real plant's, type: {ResponseLine(shape)}"
            ),
            _ => new(Severity.Ok, $"{responds}."),
        };
    }

    // More than is simulated is no fault: real inputs act at different speeds, which the simulated ones do not.
    private static Finding? Overshoot(SensorSettings sensor, StepShape? shape)
    {
        if (shape is not { Overshoot: > 0 })
        {
            return sensor.Overshoot == 0
                ? null
                : new(Severity.Unchecked, "does not overshoot as simulated, so its overshoot cannot be checked.");
        }

        string declared = sensor.Overshoot == 0 ? "none" : Text.Number(sensor.Overshoot),
            strays = $"overshoots by {Text.Number(shape.Overshoot, 3)} of a move and declares {declared}";
        return sensor.Overshoot >= shape.Overshoot * (1 - Precision) ? new(Severity.Ok, $"{strays}.")
            : sensor.HasLimit()
                ? new(
                    Severity.Problem,
                    $"{strays}, so it could pass its limit while the plant settles. "
                        + $"In its [[sensor]] table, type: {OvershootLine(shape)}"
                )
            : new(Severity.Ok, $"{strays}, but has no limit to pass.");
    }
}
