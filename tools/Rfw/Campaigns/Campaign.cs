using MathNet.Numerics.Distributions;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns;

/// <summary>How many of some runs an event happened in, with the exact (Clopper-Pearson) 95% interval of its probability.</summary>
internal sealed record Proportion(int Count, int Runs)
{
    public double Lower => Count == 0 ? 0 : Beta.InvCDF(Count, Runs - Count + 1, 0.025);

    public double Upper => Count == Runs ? 1 : Beta.InvCDF(Count + 1, Runs - Count, 0.975);

    public override string ToString() =>
        $"{Count} of {Runs}, {Text.Number(100.0 * Count / Runs, 3)}% ({Text.Number(100 * Lower, 3)} to {Text.Number(100 * Upper, 3)}%)";
}

/// <summary>The default method on random plants, judged against their truth.</summary>
internal static class Campaign
{
    public static readonly float[] Risks = [0.01f, 0.2f];

    /// <param name="withMargin">
    /// False tells the optimiser that the noise is a thousandth of what it is, which removes the margin with no switch in the library.
    /// </param>
    public static RunResult[] Run(int firstSeed, int runs, float risk, NoiseShape noise, bool withMargin) =>
        Seeds.Each(firstSeed, runs, seed =>
        {
            Plant plant = RandomPlants
                .Make(seed)
                .With(settings => (settings.Risk, settings.Seed, settings.MaxHours) = (risk, seed, 1e12f));
            return new Simulator(plant, seed)
            {
                Noise = noise,
                Declared = plant.WithNoise(withMargin ? 1 : 1e-3).Settings,
                Until = referee => referee.UnsafeSteps + referee.UnsafeProbes > 0,
            }.Run();
        });

    public static Proportion Broken(IReadOnlyCollection<RunResult> runs) =>
        new(runs.Count(run => run.Violations > 0), runs.Count);
}
