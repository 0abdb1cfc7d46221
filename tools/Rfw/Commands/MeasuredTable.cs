using Rfw.Campaigns.Measured;
using Rfw.Simulation;

namespace Rfw.Commands;

/// <summary>The measured campaign's results.</summary>
internal static class MeasuredTable
{
    private const int SeedsNamed = 20;

    private static readonly (string Name, Func<MeasuredRun, bool> Has)[] Faults =
    [
        ("broke a limit", run => run.BrokeLimit),
        ("ended worse", run => run.EndedWorse),
        ("falsely converged", run => run.FalselyConverged),
        ("misjudged the gap", run => run.MisjudgedGap),
    ];

    /// <summary>True if the campaign has passed.</summary>
    public static bool Print(MeasuredRun[] runs, TextWriter output)
    {
        string[] endings = [.. runs.CountBy(EndingOf).OrderByDescending(same => same.Value).Select(same => same.Key)];
        string[] Row(string name, MeasuredRun[] some) =>
            [
                name,
                $"{some.Length}",
                .. endings.Select(ending => $"{some.Count(run => EndingOf(run) == ending)}"),
                $"{some.Count(run => double.IsFinite(run.MovesToNear))}",
                $"{some.Count(run => run.EndedNear)}",
                Text.Count(Spread.Of(some.Select(run => run.MovesToNear)).Median),
                Text.Count(Spread.Of(some.Select(run => (double)run.Result.Moves)).Median),
                .. Faults.Select(fault => $"{some.Count(fault.Has)}"),
            ];
        output.WriteLine(
            "Each run is judged at the local optimum below its end, and what tolerances must cost does not count.\n"
                + "It ended worse if it lost more than one reading's noise, and converged falsely if over 2% was left.\n"
                + "It misjudged the gap if its estimate was wrong by over three times, and either was over 1% of the gain.\n"
        );
        output.PrintTable(
            [
                "family",
                "runs",
                .. endings,
                "reached 1%",
                "ended within 1%",
                "median moves to 1%",
                "median moves",
                .. Faults.Select(fault => fault.Name),
            ],
            runs.GroupBy(run => RandomMeasuredPlants.TerrainOf(run.Result.Seed))
                .OrderBy(family => family.Key)
                .Select(family => Row(Text.Word(family.Key), [.. family]))
                .Append(Row("all", runs))
        );
        foreach ((string name, Func<MeasuredRun, bool> has) in Faults.Where(fault => runs.Any(fault.Has)))
        {
            output.WriteLine(
                $"First seeds that {name}: {string.Join(", ", runs.Where(has).Take(SeedsNamed).Select(run => run.Result.Seed))}."
            );
        }

        if (runs is [var only])
        {
            output.WriteLine(
                $"It left {Text.Number(100 * only.Left, 3)}%. The true gap is {Text.Number(only.TrueGap, 3)}, and its estimate "
                    + $"{(only.Result.EstimatedGap is { } gap ? Text.Number(gap, 3) : "unknown")}."
            );
        }

        string[] failures = [.. MeasuredCampaign.Failures(runs)];
        output.WriteLine(
            failures.Length == 0
                ? "Passed: no run broke a limit or ended worse, and at most 1% of those that said converged were wrong."
                : $"FAILED: {string.Join("; ", failures)}. Add --print-plant to a --seed for its plant file."
        );
        return failures.Length == 0;
    }

    private static string EndingOf(MeasuredRun run) => Ending.Of(run.Result).Outcome;
}
