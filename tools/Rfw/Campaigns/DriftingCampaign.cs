using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns;

/// <summary>The default method on random plants whose drift, noise and tolerance are at their declared worst.</summary>
internal sealed record DriftingCampaign
{
    public const float Risk = 0.01f;

    /// <summary>False tells the optimiser that the noise is a thousandth of what it is.</summary>
    public bool WithMargin { get; init; } = true;

    /// <summary>False tells it that the drift is a thousandth of what it is.</summary>
    public bool WithDrift { get; init; } = true;

    public static Plant PlantOf(int seed) => PlantFile.Parse($"drifting-{seed}", RandomCurvedPlants.Write(seed, drifting: true));

    public RunResult[] Run(int firstSeed, int runs) => Seeds.Each(firstSeed, runs, Run);

    public RunResult Run(int seed)
    {
        Plant plant = PlantOf(seed);
        return new Simulator(plant, seed)
        {
            Seconds = RandomDrift.Seconds,

            // An understated drift gives leases of months, and has broken its limit long before.
            Overtime = (WithDrift ? 24 : 1) * RunLength.SecondsPerHour,
            Planners = CurvedCampaign.IsReckless(seed)
                ? (usual, spec, _) => new RecklessStrategy(usual, spec, new Random(seed))
                : null,
            Declared = plant
                .WithNoise(WithMargin ? 1 : 1e-3)
                .With(settings =>
                {
                    (settings.Risk, settings.Seed) = (Risk, seed);
                    Array.ForEach(settings.Sensors, CurvedCampaign.MakeLookSafer);
                    Array.ForEach(settings.Sensors, sensor => sensor.Drift *= WithDrift ? 1 : 1e-3f);
                })
                .Settings,
            Until = referee => referee.UnsafeSteps + referee.UnsafeProbes > 0,
        }.Run();
    }
}
