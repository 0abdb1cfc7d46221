using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Campaigns.Measured;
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

    [Fact]
    public void ASmoothMeasuredCostSeldomBlamesItsShapeAndNeverRounding()
    {
        RunResult[] runs = Seeds.Each(1, 100, seed => new ControllerSimulator(MeasuredCampaign.PlantOf(seed).With(Coarsen), seed).Run());
        Assert.DoesNotContain(runs, run => run.Status == Status.PrecisionFloor);
        Assert.InRange(runs.Count(run => run.Status == Status.Stalled), 0, 5);
    }

    [Fact]
    public void TheBestWholeNumbersBlameTheStepsForWhatIsLeft()
    {
        Plant plant = PlantFile
            .Load(Checkout.PathOf("tools/Rfw.Tests/Cases/integer-from-off.toml"))
            .With(settings => settings.Sensors[0].Curvature = 0.001f);
        RunResult run = new ControllerSimulator(plant, 1).Run();
        Assert.True(run is { Status: Status.Converged or Status.ToleranceFloor, Cost: 39 }, $"{run}");
    }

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
            float below = input.Start - input.Min;
            input.Resolution = below == 0 ? input.Probe : below / MathF.Ceiling(1.05f * below / input.Probe);
        }
    }
}
