using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>Runs of the controller that foretell the firmware's time. Every sample is simulated, so long runs are fewer.</summary>
internal static class Forecast
{
    private const int FewestRuns = 3;

    // Samples of one sensor: in one run, which holds a day at the usual rate for most plants, and in all runs but the fewest.
    private const double MostInARun = 4e7;
    private const double MostInAll = 1e7;

    /// <summary>A run that is still going after this many seconds is left.</summary>
    public static double Horizon(Plant plant) => MostInARun / SamplesASecond(plant);

    /// <param name="plant">The plant that is run.</param>
    /// <param name="most">How many runs are wanted.</param>
    /// <param name="simulator">Gives the simulator of a seed.</param>
    public static RunResult[] Runs(Plant plant, int most, Func<int, ControllerSimulator> simulator)
    {
        double horizon = Horizon(plant);
        RunResult Run(int seed)
        {
            ControllerSimulator one = simulator(seed);
            return (one with { Until = referee => referee.Seconds >= horizon || one.Until?.Invoke(referee) == true }).Run();
        }

        RunResult[] first = Seeds.Each(1, FewestRuns, Run);
        double affordable = MostInAll / (1 + (first.Average(run => run.Seconds) * SamplesASecond(plant)));

        // An odd count has a middle.
        int count = (int)Math.Clamp(affordable, FewestRuns, most) | 1;
        return [.. first, .. Seeds.Each(1 + FewestRuns, count - FewestRuns, Run)];
    }

    private static double SamplesASecond(Plant plant) => plant.SamplesASecond() * Math.Max(1, plant.Settings.Sensors.Length);
}
