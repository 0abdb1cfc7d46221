using System.CommandLine;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Campaigns;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Rfw.Commands;

/// <summary>`rfw campaign`, `rfw faults` and `rfw paper`, which produce the figures in the docs.</summary>
internal static class ResearchCommands
{
    public static Command Campaign() => CampaignCommand.Create();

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
            RunResult[] healthy = Seeds.Each(parsed.GetValue(seed), parsed.GetValue(runs), s =>
                new BoardSimulator(plant, s).Run()
            );
            RunResult[] held = Seeds.Each(parsed.GetValue(seed), parsed.GetValue(runs), s =>
                new BoardSimulator(plant, s) { HoldMilliseconds = 600_000 }.Run()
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
