using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns.Honest;

/// <summary>A controller on random plants that use every allowance at once. It must neither break a limit nor fault them.</summary>
internal sealed record HonestCampaign(Omission Omitted = Omission.None)
{
    public const int UsualRuns = 4000;
    public const double Risk = 0.01;
    public const double MostFaulted = 0.01;

    /// <summary>Changes what each sensor declares, to show that the campaign notices.</summary>
    public Action<SensorSettings> Misdeclare { get; init; } = _ => { };

    public HonestRun[] Run(int firstSeed, int runs) => Seeds.Each(firstSeed, runs, seed => new HonestRig(seed, Create).Run());

    private Controller Create(Settings settings, IObjective objective, ISensor[] sensors, IActuator[] actuators, IClock clock)
    {
        Array.ForEach(settings.Sensors, Misdeclare);
        Strategy Weaken(Strategy usual, PlantSpec plant, RunProgress progress) =>
            Omitted switch
            {
                Omission.ToleranceTerm when usual is CurvedStrategy => Strategy.For(
                    settings,
                    WithHalfTheTolerances(settings, objective),
                    progress,
                    objective
                ),
                _ => new TamperedStrategy(usual, Omitted, hasty: !plant.Drifts && settings.Seed % 8 < 4),
            };

        // The usual planner keeps too far from trouble to test a curvature for each input, so most steady plants with one also leap.
        Strategy Dare(Strategy usual, PlantSpec plant, RunProgress progress) =>
            !plant.Drifts && settings.Sensors.Any(sensor => sensor.Curvatures != null) && settings.Seed % 3 != 0
                ? new RecklessStrategy(Weaken(usual, plant, progress), plant, new Random(settings.Seed))
                : Weaken(usual, plant, progress);
        return new(settings, new Optimizer(settings, objective, Block.Size, true, Dare), sensors, actuators, clock);
    }

    // Only the evidence and the planners are misled. The watch keeps the real figures, and so raises no more faults.
    private static PlantSpec WithHalfTheTolerances(Settings settings, IObjective objective)
    {
        Settings copy = Plant.CopyOfSettings(settings);
        Array.ForEach(copy.Sensors, sensor => sensor.Tolerance /= 2);
        return new PlantSpec(copy, ramped: true, objective);
    }
}
