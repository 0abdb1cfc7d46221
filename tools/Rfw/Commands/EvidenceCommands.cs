using System.CommandLine;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Evidence;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Rfw.Commands;

/// <summary>`rfw campaign`, `rfw faults` and `rfw paper`, which produce the figures in the docs.</summary>
internal static class EvidenceCommands
{
    public static Command Campaign()
    {
        Option<int> runs = Cli.Ranged("--runs", "Runs for each risk and shape of noise.", 2000, 1, 100_000),
            seed = Cli.Seed();
        var noMargin = new Option<bool>("--no-margin") { Description = "Remove the margin, to show that the campaign can fail." };
        var command = new Command("campaign", "Count the runs that break a limit, on random plants.") { runs, seed, noMargin };
        command.SetAction(parsed =>
        {
            int next = parsed.GetValue(seed),
                count = parsed.GetValue(runs);
            var cells = (
                from risk in Evidence.Campaign.Risks
                from noise in Enum.GetValues<NoiseShape>()
                select (
                    Risk: risk,
                    Noise: Text.Word(noise),
                    Runs: Evidence.Campaign.Run((next += count) - count, count, risk, noise, !parsed.GetValue(noMargin))
                )
            ).ToList();
            var totals = cells
                .GroupBy(cell => cell.Risk)
                .Select(same => (Risk: same.Key, Noise: "all", Runs: same.SelectMany(cell => cell.Runs).ToArray()))
                .ToList();
            parsed
                .Out()
                .PrintTable(
                    ["risk", "noise", "runs that broke a limit (95% interval)", "reached 1%", "reached 0.1%"],
                    cells
                        .Concat(totals)
                        .Select(cell =>
                            new[]
                            {
                                $"{cell.Risk}",
                                cell.Noise,
                                $"{Evidence.Campaign.Broken(cell.Runs)}",
                                $"{cell.Runs.Count(run => run.Within(0.01) != null)}",
                                $"{cell.Runs.Count(run => run.Within(0.001) != null)}",
                            }
                        )
                );
            bool kept = totals.TrueForAll(total => Evidence.Campaign.Broken(total.Runs).Count <= total.Risk * total.Runs.Length);
            parsed
                .Out()
                .WriteLine(
                    kept ? "Passed: the share is at most the risk." : "FAILED: more runs broke a limit than the risk allows."
                );
            return kept ? 0 : Cli.Failed;
        });
        return command;
    }

    public static Command Faults()
    {
        Argument<string> file = Cli.PlantArgument();
        Option<int> runs = Cli.Ranged("--runs", "Runs for each failure.", 200, 1, 10_000),
            seed = Cli.Seed();
        var command = new Command("faults", "Inject each failure at random times on the virtual board, and measure the delay.")
        {
            file,
            runs,
            seed,
        };
        command.SetAction(parsed =>
        {
            Plant plant = PlantFile.Load(parsed.GetRequiredValue(file));
            plant = BoardFitting.Fit(plant, plant.Wiring?.Chip ?? Chip.Esp32, parsed.Note);
            RunResult[] healthy = Seeds.Each(
                parsed.GetValue(seed),
                parsed.GetValue(runs),
                s => new BoardSimulator(plant, s).Run()
            );
            RunResult[] held = Seeds.Each(
                parsed.GetValue(seed),
                parsed.GetValue(runs),
                s => new BoardSimulator(plant, s) { HoldMilliseconds = 600_000 }.Run()
            );
            parsed
                .Out()
                .WriteLine(
                    $"False alarms in a healthy run and ten minutes' hold: {new Proportion(held.Count(run => run.Fault != Fault.None), held.Length)}\n"
                );
            parsed
                .Out()
                .PrintTable(
                    FaultTrials.Headings,
                    Enum.GetValues<Mishap>()
                        .Where(mishap => FaultTrials.Targets(plant, mishap).Length > 0)
                        .Select(mishap => new FaultTrials(plant, mishap, healthy).Row())
                );
        });
        return command;
    }

    public static Command Paper()
    {
        Option<int> runs = Cli.Ranged("--runs", "Seeds for each method.", 21, 1, 1000),
            seed = Cli.Seed();
        var plot = new Option<string>("--plot") { Description = "Also draw the three panels as an SVG file.", HelpName = "FILE" };
        var command = new Command("paper", "Reproduce the paper's experiment on the cutting machine.") { runs, seed, plot };
        command.SetAction(parsed =>
        {
            TextFiles.RequireDistinct(parsed.GetValue(plot));
            using OutputFile? picture = OutputFile.IfNamed(parsed.GetValue(plot));
            Plant Shipped(string name) => PlantFile.Parse(name, TextFiles.Resource(name));
            var experiment = new PaperExperiment(
                Shipped("cutting.toml"),
                Shipped("cutting-noisy.toml"),
                parsed.GetValue(seed),
                parsed.GetValue(runs)
            );
            parsed.Out().PrintTable(PaperExperiment.Headings, experiment.Rows());
            picture?.Writer.Write(Charts.Sheet(experiment.Panels(), 3, 480, 460));
            picture?.Commit();
        });
        return command;
    }
}
