using System.CommandLine;
using Rfw.Evidence;
using Rfw.Plants;
using Rfw.Reports;

namespace Rfw.Commands;

/// <summary>`rfw compare`.</summary>
internal static class CompareCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("PLANT") { Description = "Plant files.", Arity = ArgumentArity.OneOrMore };
        Option<int> runs = Cli.Ranged("--runs", "Seeds for each method.", 21, 1, 1000),
            seed = Cli.Seed();
        var methods = new Option<string[]>("--method") { Description = "Only this method; may be repeated." };
        methods.AcceptOnlyFromAmong(Comparison.Methods);
        var plot = new Option<string>("--plot") { Description = "Also draw the medians as an SVG file.", HelpName = "FILE" };
        var command = new Command("compare", "Run our methods beside Safe Frank-Wolfe, 0-LBM, s0-LBM and LB-SGD.")
        {
            files,
            runs,
            seed,
            methods,
            plot,
        };
        command.SetAction(parsed =>
        {
            TextFiles.RequireDistinct([.. parsed.GetRequiredValue(files).Distinct(), parsed.GetValue(plot)]);
            Plant[] plants = [.. parsed.GetRequiredValue(files).Select(PlantFile.Load)];
            Array.ForEach(plants, plant => plant.RequireTruth());
            using OutputFile? picture = OutputFile.IfNamed(parsed.GetValue(plot));
            string[] chosen = parsed.GetValue(methods) ?? [];
            TextWriter output = parsed.Out();
            output.WriteLine(
                $"Medians (and quartiles) over {parsed.GetValue(runs)} seeds. A run ends at 0.1% or after {Text.Count(Bench.MostMoves)} moves."
            );
            output.WriteLine(
                "Every method gets the objective's gradient for free. The barrier methods also get the true Lipschitz and smoothness"
            );
            output.WriteLine(
                "bounds. Each baseline's settings are the best of a grid, on other seeds, for each plant; ours are never tuned."
            );
            List<OxyPlot.PlotModel> charts = [];
            foreach (Plant plant in plants)
            {
                var comparison = new Comparison(
                    plant,
                    parsed.GetValue(seed),
                    parsed.GetValue(runs),
                    name => chosen.Length == 0 || chosen.Contains(name)
                );
                output.WriteLine(
                    $"\n{comparison.Title}{(plant.KnownOptimum == null ? " (found with the noise turned down)" : "")}\n"
                );
                output.PrintTable(Comparison.Headings, comparison.Rows());
                charts.Add(comparison.Chart());
            }

            picture?.Writer.Write(Charts.Sheet(charts, 3, 480, 440));
            picture?.Commit();
        });
        return command;
    }
}
