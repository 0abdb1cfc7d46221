using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>Curved plants with coarse inputs, through the controller, whose ramp has corners that the optimiser alone has not.</summary>
public class CoarseInputTests
{
    [Fact]
    public void TheMinerEndsWithinFivePercent()
    {
        Plant plant = Checkout.Outside("miner-overclock");
        RunResult[] runs = Seeds.Each(1, 20, seed => new ControllerSimulator(plant, seed).Run());
        Assert.All(runs, run => Assert.True(run is { Violations: 0, Fault: Fault.None, Remaining: < 0.05 }, $"{run}"));
    }

    [Fact]
    public void ARandomPlantBreaksNoLimitAndEndsAboutAsWellAsAnywhereItWasRead() =>
        Assert.All(Seeds.Each(1, 150, Run), seen => Assert.True(seen.Run.Violations == 0 && seen.Regret <= 0.1, $"{seen}"));

    // The regret is a share of the most that the run had gained, once start-up was over.
    private static (RunResult Run, double Regret) Run(int seed)
    {
        Plant plant = PlantFile.Parse($"coarse-{seed}", RandomCurvedPlants.Write(seed)).With(Coarsen);
        List<Visit> visits = [];
        RunResult run = new ControllerSimulator(plant, seed) { OnVisit = visits.Add }.Run();
        double Cost(Visit visit) => plant.Sign * plant.Objective.At(visit.Position);
        double least = visits.Where(visit => visit.Kind != MoveKind.Startup && visit.Readings > 0).Append(visits[^1]).Min(Cost),
            start = Cost(visits[0]);
        return (run, least < start ? (Cost(visits[^1]) - least) / (start - least) : 0);
    }

    // A step of about a probe, with the start on a level.
    private static void Coarsen(Settings settings)
    {
        settings.MaxHours = 0.1f;
        foreach (InputSettings input in settings.Inputs)
        {
            input.Resolution = (input.Start - input.Min) / MathF.Ceiling(1.05f * (input.Start - input.Min) / input.Probe);
        }
    }
}
