using System.CommandLine;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Campaigns.Honest;
using Rfw.Simulation;

namespace Rfw.Commands;

/// <summary>`rfw campaign`.</summary>
internal static class CampaignCommand
{
    public static Command Create()
    {
        Option<int> runs = Cli.Ranged(
                "--runs",
                $"Runs for each risk and shape of noise. With --curved, runs in all, and {Text.Count(CurvedCampaign.UsualRuns)} unless given; with --drifting or --measured, runs in all; with --honest, runs in all, and {Text.Count(HonestCampaign.UsualRuns)} unless given.",
                2000,
                1,
                100_000
            ),
            seed = Cli.Seed();
        Option<bool> curved = new("--curved") { Description = "Use curved plants, and judge the line of every move too." },
            noMargin = new("--no-margin") { Description = "Remove the margin, to show that the campaign can fail." },
            noCurvature =
                new("--no-curvature-term") { Description = "With --curved: remove the bound's curvature term, likewise." },
            noPath = new("--no-path-test") { Description = "With --curved: remove the test of a move's line, likewise." };
        Option<bool> drifting =
                new("--drifting") { Description = "Use affine and curved plants that drift as fast as they declare." },
            noDrift =
                new("--no-drift-term")
                {
                    Description = "With --drifting: declare a thousandth of the drift, to show that it can fail.",
                };
        var command = new Command("campaign", "Count the runs that break a limit, on random plants.")
        {
            runs,
            seed,
            curved,
            noMargin,
            noCurvature,
            noPath,
            drifting,
            noDrift,
        };
        HonestCampaignOptions honest = new(command);
        MeasuredCampaignOptions measured = new(command);
        command.SetAction(parsed =>
        {
            if (measured.Run(parsed, parsed.GetValue(seed), parsed.GetValue(runs)) is { } code)
            {
                return code;
            }

            if (honest.Chosen(parsed, [curved, drifting, noMargin, noCurvature, noPath, noDrift]) is { } campaign)
            {
                int count = parsed.GetResult(runs) is { Implicit: false } ? parsed.GetValue(runs) : HonestCampaign.UsualRuns;
                return HonestTable.Print(campaign.Run(parsed.GetValue(seed), count), parsed.Out()) ? 0 : Cli.Failed;
            }

            if (parsed.GetValue(drifting) && new[] { curved, noCurvature, noPath }.FirstOrDefault(parsed.GetValue) is { } other)
            {
                throw new InputException($"{drifting.Name} has plants of its own, affine and curved; leave out {other.Name}");
            }

            if (parsed.GetValue(noDrift) && !parsed.GetValue(drifting))
            {
                throw new InputException($"{noDrift.Name} changes nothing on steady plants; add {drifting.Name}");
            }

            Option<bool>[] omitted = [.. new[] { noCurvature, noPath }.Where(parsed.GetValue)];
            if (omitted.Length > (parsed.GetValue(curved) ? 1 : 0))
            {
                throw new InputException(
                    parsed.GetValue(curved)
                        ? $"give {noCurvature.Name} or {noPath.Name}, not both: the campaign removes one part at a time"
                        : $"{omitted[0].Name} changes nothing on affine plants; add --curved"
                );
            }

            bool kept =
                parsed.GetValue(drifting)
                    ? PrintDrifting(
                        new DriftingCampaign
                        {
                            WithMargin = !parsed.GetValue(noMargin),
                            WithDrift = !parsed.GetValue(noDrift),
                        }.Run(parsed.GetValue(seed), parsed.GetValue(runs)),
                        parsed.Out()
                    )
                : parsed.GetValue(curved)
                    ? PrintCurved(
                        new CurvedCampaign
                        {
                            WithMargin = !parsed.GetValue(noMargin),
                            Omitted =
                                parsed.GetValue(noCurvature) ? Omission.CurvatureTerm
                                : parsed.GetValue(noPath) ? Omission.PathTest
                                : Omission.None,
                        }.Run(
                            parsed.GetValue(seed),
                            parsed.GetResult(runs) is { Implicit: false } ? parsed.GetValue(runs) : CurvedCampaign.UsualRuns
                        ),
                        parsed.Out()
                    )
                : PrintAffine(parsed.GetValue(seed), parsed.GetValue(runs), !parsed.GetValue(noMargin), parsed.Out());
            parsed
                .Out()
                .WriteLine(
                    kept ? "Passed: the share is at most the risk." : "FAILED: more runs broke a limit than the risk allows."
                );
            return kept ? 0 : Cli.Failed;
        });
        return command;
    }

    private static bool PrintAffine(int next, int count, bool withMargin, TextWriter output)
    {
        var cells = (
            from risk in Campaign.Risks
            from noise in Enum.GetValues<NoiseShape>()
            select (
                Risk: risk,
                Noise: Text.Word(noise),
                Runs: Campaign.Run((next += count) - count, count, risk, noise, withMargin)
            )
        ).ToList();
        var totals = cells
            .GroupBy(cell => cell.Risk)
            .Select(same => (Risk: same.Key, Noise: "all", Runs: same.SelectMany(cell => cell.Runs).ToArray()))
            .ToList();
        output.PrintTable(
            ["risk", "noise", .. Outcomes],
            cells.Concat(totals).Select(cell => (string[])[$"{cell.Risk}", cell.Noise, .. Outcome(cell.Runs)])
        );
        return totals.TrueForAll(total => Campaign.Broken(total.Runs).Count <= total.Risk * total.Runs.Length);
    }

    private static bool PrintCurved(RunResult[] runs, TextWriter output)
    {
        output.WriteLine(
            $"Risk {CurvedCampaign.Risk}. A run ends at 0.1%, at a broken limit, or after {CurvedCampaign.MovesPerInput} moves for each input.\n"
        );
        output.PrintTable(
            ["family", .. Outcomes, "median moves to 1%"],
            runs.GroupBy(run => RandomCurvedPlants.FamilyOf(run.Seed))
                .OrderBy(family => family.Key)
                .Select(family => (Name: Text.Word(family.Key), Runs: family.ToArray()))
                .Append((Name: "all", Runs: runs))
                .Select(row => (string[])[row.Name, .. Outcome(row.Runs), Text.Count(Spread.Moves(row.Runs, 0.01).Median)])
        );
        return NameBroken(runs, output) <= CurvedCampaign.Risk * runs.Length;
    }

    private static bool PrintDrifting(RunResult[] runs, TextWriter output)
    {
        output.WriteLine(
            $"Risk {DriftingCampaign.Risk}. A run lasts {Text.Duration(RandomDrift.Seconds)}, and is judged until its last lease ends.\n"
        );
        output.PrintTable(
            ["plants", Outcomes[0], "ran to the end", "cornered", "lease expired", "never started", "median moves"],
            runs.GroupBy(run =>
                    $"{(RandomDrift.IsAffine(run.Seed) ? "affine" : "curved")}, {Text.Word(RandomDrift.PatternOf(run.Seed))}"
                )
                .OrderBy(same => same.Key, StringComparer.Ordinal)
                .Select(same => (Name: same.Key, Runs: same.ToArray()))
                .Append((Name: "all", Runs: runs))
                .Select(row =>
                    new[]
                    {
                        row.Name,
                        $"{Campaign.Broken(row.Runs)}",
                        $"{row.Runs.Count(run => run is { Seconds: >= RandomDrift.Seconds, Fault: Fault.None })}",
                        $"{row.Runs.Count(run => run.Fault == Fault.Cornered)}",
                        $"{row.Runs.Count(run => run.Fault == Fault.LeaseExpired)}",
                        $"{row.Runs.Count(run => run.Status is Status.StartUnsafe or Status.StartNotShownSafe)}",
                        Text.Count(Spread.Of(row.Runs.Select(run => (double)run.Moves)).Median),
                    }
                )
        );
        return NameBroken(runs, output) <= DriftingCampaign.Risk * runs.Length;
    }

    private static int NameBroken(RunResult[] runs, TextWriter output)
    {
        int[] broken = [.. runs.Where(run => run.Violations > 0).Select(run => run.Seed)];
        if (broken.Length > 0)
        {
            output.WriteLine(
                $"First seeds that broke a limit: {string.Join(", ", broken.Take(10))}. Repeat one with --runs 1 --seed."
            );
        }

        return broken.Length;
    }

    private static string[] Outcomes => ["runs that broke a limit (95% interval)", "reached 1%", "reached 0.1%"];

    private static string[] Outcome(RunResult[] runs) =>
        [
            $"{Campaign.Broken(runs)}",
            $"{runs.Count(run => run.Within(0.01) != null)}",
            $"{runs.Count(run => run.Within(0.001) != null)}",
        ];
}
