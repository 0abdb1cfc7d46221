using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>Holds each sensor's resolution and noise against the simulated ones, and finds steps too coarse to use.</summary>
internal static class ResolutionCheck
{
    // Float32's rounding of what is declared.
    private const double Precision = 1e-6;

    public static IEnumerable<Finding> Run(Plant plant)
    {
        foreach ((int i, SensorSettings sensor) in plant.Settings.Sensors.Index())
        {
            Dynamics dynamics = plant.DynamicsOf(i);
            (double step, double noise) = (dynamics.Step!.Value, dynamics.Noise!.Value);
            if (sensor.Noise < noise * (1 - Precision))
            {
                yield return new(
                    Severity.Problem,
                    $"sensor '{sensor.Name}' has a noise of {Text.Number(noise)} and declares {Text.Number(sensor.Noise)}, "
                        + "so a run could fault or break a limit. "
                        + $"In its [[sensor]] table, type: noise = {CurvatureCheck.RoundedUp(noise)}"
                );
            }

            if (Steps(sensor, step, noise) is { } found)
            {
                yield return found with { Message = $"sensor '{sensor.Name}' {found.Message}" };
            }
        }

        foreach (string words in Boundary.AllOf(plant).Select(limit => TooCoarse(plant, limit)).OfType<string>().Distinct())
        {
            yield return new(Severity.Problem, $"a run would be refused: {words}.");
        }
    }

    /// <summary>Why a sensor's steps give no warning of this limit, and the remedy; null if they do.</summary>
    public static string? TooCoarse(Plant plant, Boundary limit)
    {
        if (plant.Settings.Sensors.ElementAtOrDefault(limit.Channel) is not { } sensor)
        {
            return null;
        }

        double step = Math.Max(sensor.Resolution, plant.DynamicsOf(limit.Channel).Step!.Value),
            slack = limit.Slack(plant.Start);
        string reads = $"'{limit.Owner}' reads in steps of {limit.Amount(step)}",
            remedy = "so like a pass/fail signal it gives no warning of its limit. Use a sensor with finer steps";
        return step == 0 ? null
            : (double)sensor.Max - sensor.Min <= 2 * step
                ? $"{reads}, and its limits are within two steps of each other, {remedy}"
            : slack >= 0 && slack <= step
                ? $"{reads}, and at the start it is within a step of {limit.Label}, {remedy}, or start several steps inside"
            : null;
    }

    private static Finding? Steps(SensorSettings sensor, double step, double noise)
    {
        string declared = sensor.Resolution == 0 ? "none" : Text.Number(sensor.Resolution),
            reads = $"reads in steps of {Text.Number(step)} and declares {declared}";

        // Noise of half a step or more blurs the steps, which then only add their own variance.
        bool blurred = 2 * noise >= step && (noise * noise) + (step * step / 12) <= sensor.Noise * sensor.Noise;
        return step == 0 ? null
            : sensor.Resolution >= step * (1 - Precision) ? new(Severity.Ok, $"{reads}.")
            : blurred ? new(Severity.Ok, $"{reads}, but its noise covers them.")
            : new(
                Severity.Problem,
                $"{reads}, so a run could fault or break a limit. "
                    + $"In its [[sensor]] table, type: resolution = {Text.Number(step, 7)}"
            );
    }
}
