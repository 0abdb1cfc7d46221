using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns.Measured;

/// <summary>The default method on random measured costs, each run to its own end.</summary>
internal sealed record MeasuredCampaign
{
    /// <summary>Of the runs that say "converged", the share that may be wrong.</summary>
    public const double MostFalse = 0.01;

    /// <summary>Runs the firmware's controller, which takes every reading singly and so is far slower to simulate.</summary>
    public bool ThroughController { get; init; }

    public static Plant PlantOf(int seed) => PlantFile.Parse($"measured-{seed}", RandomMeasuredPlants.Write(seed));

    /// <summary>Why some runs fail the campaign; empty if they pass.</summary>
    public static IEnumerable<string> Failures(IReadOnlyCollection<MeasuredRun> runs)
    {
        if (runs.Any(run => run.BrokeLimit))
        {
            yield return "a run broke a limit";
        }

        if (runs.Any(run => run.EndedWorse))
        {
            yield return "a run ended worse than its start";
        }

        if (runs.Count(run => run.FalselyConverged) > MostFalse * runs.Count(run => run.Converged))
        {
            yield return "over 1% of the runs that said converged had over 2% left";
        }
    }

    public MeasuredRun[] Run(int firstSeed, int runs) => Seeds.Each(firstSeed, runs, Run);

    public MeasuredRun Run(int seed)
    {
        Plant plant = PlantOf(seed);
        List<Visit> visits = [];
        RunResult result = ThroughController
            ? new ControllerSimulator(plant, seed) { OnVisit = visits.Add }.Run()
            : new Simulator(plant, seed) { OnVisit = visits.Add }.Run();
        return new MeasuredRun(plant, result, visits);
    }
}
