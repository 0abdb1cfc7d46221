using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns;

/// <summary>The default method on random curved plants whose noise, tolerance and curvature are at their declared worst.</summary>
internal sealed record CurvedCampaign
{
    public const float Risk = 0.01f;
    public const int UsualRuns = 10_000;

    /// <summary>A run ends at 0.1%, at a broken limit, or after this many moves for each input.</summary>
    public const int MovesPerInput = 100;

    /// <summary>False tells the optimiser that the noise is a thousandth of what it is.</summary>
    public bool WithMargin { get; init; } = true;

    /// <summary>A part of the safety test to leave out, to show that the campaign needs it.</summary>
    public Omission Omitted { get; init; }

    /// <summary>Changes what each sensor declares, to show that the campaign notices.</summary>
    public Action<SensorSettings> Misdeclare { get; init; } = _ => { };

    /// <summary>In one run of four, every move first tries a random leap.</summary>
    public static bool IsReckless(int seed) => seed % 4 == 0;

    public static Plant PlantOf(int seed)
    {
        Plant plant = PlantFile.Parse($"curved-{seed}", RandomCurvedPlants.Write(seed));
        return plant with { KnownOptimum = plant.Objective.At(new OptimumSearch(new PlantTruth(plant), 100).Best()) };
    }

    public RunResult[] Run(int firstSeed, int runs) => Seeds.Each(firstSeed, runs, Run);

    public RunResult Run(int seed)
    {
        Plant plant = PlantOf(seed);
        NoiseShape[] shapes = Enum.GetValues<NoiseShape>();
        Plant declared = plant
            .WithNoise(WithMargin ? 1 : 1e-3)
            .With(settings =>
            {
                (settings.Risk, settings.Seed) = (Risk, seed);
                Array.ForEach(settings.Sensors, MakeLookSafer);
                Array.ForEach(settings.Sensors, Misdeclare);
            });

        // The gate tests lines by its own curvature, and positions by the evidence's. Either can be told that nothing bends.
        Settings forGate = (Omitted == Omission.PathTest ? Flattened(declared) : declared).Settings,
            forEvidence = (Omitted == Omission.CurvatureTerm ? Flattened(declared) : declared).Settings;
        return new Simulator(plant, seed)
        {
            Noise = shapes[seed % shapes.Length],
            Declared = forGate,
            Planners = (usual, spec, progress) =>
            {
                var cost = FormulaObjective.Of(plant);
                Strategy strategy =
                    Omitted == Omission.None ? usual : Strategy.For(forEvidence, new PlantSpec(forEvidence, false, cost), progress, cost);
                return IsReckless(seed) || Omitted == Omission.PathTest
                    ? new RecklessStrategy(strategy, spec, new Random(seed))
                    : strategy;
            },
            Until = referee =>
                referee.UnsafeSteps + referee.UnsafeProbes > 0
                || referee.Milestones.Count == Referee.Shares.Length
                || referee.Moves >= MovesPerInput * plant.Settings.Inputs.Length,
        }.Run();
    }

    // A plant with no curvature at all would be given the affine method.
    private static Plant Flattened(Plant plant) =>
        plant.With(settings =>
        {
            const float Share = 1e-9f;
            static float[]? Less(float[]? list) => list?.Select(entry => entry * Share).ToArray();
            Array.ForEach(settings.Sensors, each => each.Curvature *= Share);
            Array.ForEach(settings.Sensors, each => each.Curvatures = Less(each.Curvatures));
            Array.ForEach(settings.Limits, each => each.Curvature *= Share);
            Array.ForEach(settings.Limits, each => each.Curvatures = Less(each.Curvatures));
        });

    /// <summary>To the optimiser, a limit moved outward is a sensor that reads that much too safe. This way both of two limits get the error.</summary>
    public static void MakeLookSafer(SensorSettings sensor)
    {
        static float Raised(float level, float by) =>
            level + by is var rounded && rounded > (double)level + by ? MathF.BitDecrement(rounded) : rounded;
        sensor.Max = sensor.Max == SensorSettings.NoMax ? sensor.Max : Raised(sensor.Max, sensor.Tolerance);
        sensor.Min = sensor.Min == SensorSettings.NoMin ? sensor.Min : -Raised(-sensor.Min, sensor.Tolerance);
    }
}
