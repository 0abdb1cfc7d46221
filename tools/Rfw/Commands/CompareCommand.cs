using System.CommandLine;
using Rfw.Checks;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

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
        var command = new Command("compare", "Run our methods beside Safe Frank-Wolfe, 0-LBM, s0-LBM, LB-SGD and SafeOpt.")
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
            Array.ForEach(plants, plant => plant.RequireAnEnd("compare"));
            Array.ForEach(plants, RequireRanges);
            using OutputFile? picture = OutputFile.IfNamed(parsed.GetValue(plot));
            string[] chosen = parsed.GetValue(methods) ?? [];
            TextWriter output = parsed.Out();
            output.WriteLine(
                $"""
                Medians (and quartiles) over {parsed.GetValue(
                    runs
                )} seeds. A run ends at 0.1% on an affine plant and 1% on any other, or after {Text.Count(Bench.MostMoves)}
                moves ({SafeOpt.MostMoves} for SafeOpt). Plant time counts each plant's settle_ms a move and sample_ms a reading.
                A cost that is a formula in the inputs is free to every method; a measured one must be read.
                The barrier methods get the true Lipschitz and smoothness bounds. safeopt-true gets kernels fitted to the true plant;
                safeopt-fitted fits them to its own readings. Both are told when their best safe point is within 1%, and step there.
                Each baseline's settings are the best of a grid, on other seeds, for each plant; ours are never tuned.
                """
            );
            if (plants.Any(plant => plant.HasDynamics))
            {
                output.WriteLine(
                    """
                    A plant with a response, an overshoot or steps is raced to 1% by the clock. Ours runs through the controller, and
                    SafeOpt reads the lagging plant after the best of several fixed waits. Both are judged on the true readings.
                    """
                );
            }

            List<OxyPlot.PlotModel> charts = [];
            foreach (Plant plant in plants)
            {
                var comparison = new Comparison(plant, parsed.GetValue(seed), parsed.GetValue(runs), name =>
                    chosen.Length == 0 || chosen.Contains(name)
                );
                output.WriteLine($"\n{comparison.Title}{(plant.KnownOptimum == null ? " (found by a search)" : "")}\n");
                output.PrintTable(comparison.Headings, comparison.Rows());
                Array.ForEach(comparison.LeftOut, line => output.WriteLine($"\n{line}"));
                charts.Add(comparison.Chart());
            }

            picture?.Writer.Write(Charts.Sheet(charts, 3, 480, 440));
            picture?.Commit();
        });
        return command;
    }

    // The baselines scale each input by its range.
    private static void RequireRanges(Plant plant)
    {
        if (plant.Settings.Inputs.FirstOrDefault(input => input.IsHeld()) is { } held)
        {
            throw new InputException(
                $"{plant.Path}: input '{held.Name}' has min = max, which the other methods cannot take. "
                    + "Remove the input, and put its value in the formulas"
            );
        }
    }
}
