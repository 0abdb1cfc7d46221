using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>Which plants change with time, and how long a simulation of them lasts.</summary>
internal static class RunLength
{
    public const double SecondsPerHour = 3600;

    /// <summary>A drifting plant's run has no end, so its simulation gets this one.</summary>
    public const double UsualHours = 24;
    public const double MostHours = 10_000;

    /// <summary>The most samples in a controller's run of a set length, which simulates every one.</summary>
    public const double MostSamples = 2e8;

    /// <summary>How often a controller reads its sensors.</summary>
    public static double SamplesASecond(this Plant plant) => 1000.0 / Math.Max(IRig.Tick, plant.Settings.SampleMilliseconds);

    /// <summary>Whether a sensor declares a drift.</summary>
    public static bool Drifts(this Plant plant) => plant.Settings.Sensors.Any(sensor => sensor.Drift != 0);

    /// <summary>Whether the simulated truth changes with time, whatever is declared.</summary>
    public static bool Changes(this Plant plant) => plant.Truth.Any(truth => truth?.UsesTime == true);

    /// <summary>Whether the optimiser alone would not do: the plant lags, or it changes and the controller may recover.</summary>
    public static bool NeedsController(this Plant plant) => plant.HasDynamics || (plant.Settings.Recoveries != 0 && plant.Changes());

    /// <summary>What a sentence calls the optimum, which can move only if the truth changes.</summary>
    public static string OptimumName(this Plant plant) => plant.Changes() ? "the moving optimum" : "the optimum";

    /// <summary>Refuses a plant that drifts, for a command that runs a plant to its end.</summary>
    public static void RequireAnEnd(this Plant plant, string command)
    {
        if (plant.Settings.Sensors.FirstOrDefault(sensor => sensor.Drift != 0) is { } drifting)
        {
            throw new InputException(
                $"{plant.Path}: sensor '{drifting.Name}' declares a drift, so a run has no end, and rfw {command} needs one. "
                    + "Remove the drift lines and put a number in place of time, or use rfw simulate --hours"
            );
        }
    }
}
