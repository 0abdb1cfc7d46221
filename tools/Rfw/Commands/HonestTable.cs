using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Campaigns.Honest;

namespace Rfw.Commands;

/// <summary>The honest campaign's results.</summary>
internal static class HonestTable
{
    /// <summary>True if the campaign has passed.</summary>
    public static bool Print(HonestRun[] runs, TextWriter output)
    {
        output.WriteLine(
            $"Risk {HonestCampaign.Risk}. A plant is flooded if its drift leaves no safe position in the end, and its fault says so.\n"
        );
        output.PrintTable(
            ["plants", "runs that broke a limit (95% interval)", "faulted", "flooded", "mean gain"],
            runs.GroupBy(run => run.Kind)
                .OrderBy(kind => kind.Key)
                .Select(kind => Row(Text.Word(kind.Key), [.. kind]))
                .Append(Row("all", runs))
        );
        HonestRun[] broken = [.. runs.Where(run => run.Broke)],
            faulted = [.. runs.Where(IsFaulted)];
        Name("broke a limit", broken, output);
        foreach (IGrouping<Fault, HonestRun> same in faulted.GroupBy(run => run.Fault))
        {
            Name($"faulted as {Text.Word(same.Key)}", [.. same], output);
        }

        string? failure =
            runs.GroupBy(run => run.Kind).Any(kind => kind.Count(run => run.Broke) > HonestCampaign.Risk * kind.Count())
                ? "more runs broke a limit than the risk allows"
            : faulted.Length > HonestCampaign.MostFaulted * runs.Length ? "over 1% of the plants were faulted"
            : null;
        output.WriteLine(
            failure == null ? "Passed: the share broken of each kind is at most the risk, and at most 1% faulted." : $"FAILED: {failure}."
        );
        return failure == null;
    }

    private static bool IsFaulted(HonestRun run) => run.Fault != Fault.None && !run.Flooded;

    private static string[] Row(string name, HonestRun[] runs) =>
        [
            name,
            $"{new Proportion(runs.Count(run => run.Broke), runs.Length)}",
            $"{runs.Count(IsFaulted)}",
            $"{runs.Count(run => run.Flooded)}",
            $"{100 * runs.Average(run => run.Gain):F0}%",
        ];

    private static void Name(string what, HonestRun[] runs, TextWriter output)
    {
        if (runs.Length > 0)
        {
            string seeds = string.Join(", ", runs.Take(10).Select(run => run.Seed));
            output.WriteLine($"First seeds that {what}: {seeds}. Repeat one with --runs 1 --seed.");
        }
    }
}
