using System.CommandLine;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Checks;
using Rfw.Memory;
using Rfw.Peers;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Commands;

/// <summary>`rfw plan`.</summary>
internal static class PlanCommand
{
    private const int Runs = 21;

    public static Command Create()
    {
        Argument<string> file = Cli.PlantArgument();
        var theorems = new Option<bool>("--theorems")
        {
            Description = "Also show the paper's constants, and what its theorems demand.",
        };
        var command = new Command("plan", "Show the time and the memory that a run will need.") { file, theorems };
        command.SetAction(parsed =>
        {
            var problem = new TrueProblem(PlantFile.Load(parsed.GetRequiredValue(file)));
            if (problem.Plant.Drifts())
            {
                PrintADay(problem.Plant, parsed.Out());
            }
            else
            {
                PrintNeeds(problem, parsed.Out());
            }

            if (parsed.GetValue(theorems))
            {
                PrintTheorems(problem, parsed.Out());
            }
        });
        return command;
    }

    private static void PrintLead(Plant plant, string time, TextWriter output)
    {
        var size = FirmwareSize.Of(plant);
        output.WriteLine($"{plant.Name}: {time}");
        output.WriteLine(MemoryCheck.Summary(plant, size));
        foreach (Finding finding in MemoryCheck.Of(plant, size))
        {
            output.WriteLine($"{Text.Word(finding.Severity)}: {finding.Message}");
        }
    }

    private static void PrintADay(Plant plant, TextWriter output)
    {
        var optimum = new MovingOptimum(plant, RunLength.UsualHours * RunLength.SecondsPerHour);
        Course[] courses = [.. Enumerable.Range(0, Runs).Select(_ => new Course(plant, optimum))];
        RunResult[] runs = plant.HasDynamics
            ? Forecast.Runs(plant, Runs, seed => new(plant, seed) { Seconds = optimum.Seconds, Course = courses[seed - 1] })
            : Seeds.Each(1, Runs, seed =>
                new Simulator(plant, seed) { Seconds = optimum.Seconds, Course = courses[seed - 1] }.Run()
            );
        RunResult[] firmware = plant.HasDynamics
            ? runs
            : Forecast.Runs(plant, Runs, seed =>
                new(plant, seed)
                {
                    Seconds = optimum.Seconds,
                    Course = new Course(plant, optimum),
                    Until = referee => referee.Milestones.Any(milestone => milestone.Share == PlantTime.Share),
                }
            );
        PrintLead(plant, "a plant that drifts never finishes.", output);
        output.WriteLine(Arrival(firmware));
        output.WriteLine($"\nWhat adaptive does in {RunLength.UsualHours} simulated hours:\n");
        output.PrintTable(null, new RunSummary(plant, runs) { Course = courses[0] }.Rows());
    }

    private static string Arrival(RunResult[] firmware) =>
        Spread.Seconds(firmware, PlantTime.Share).Median is var seconds && double.IsFinite(seconds)
            ? $"The firmware is within 1% after about {Text.Duration(seconds)}."
            : "Most of the firmware's runs do not come within 1%.";

    private static string Time(Settings settings, double readings, double moves) =>
        Text.Duration(Race.Seconds(settings, readings, moves));

    private static void PrintTheorems(TrueProblem problem, TextWriter output)
    {
        if (!problem.IsAffine || !problem.CanImprove)
        {
            output.WriteLine(
                problem.IsAffine
                    ? "\nThe paper's theorems need a distance to cover."
                    : $"\nThe paper's theorems do not apply: they need limits on affine sensors and a model of the cost, and this plant has {problem.Complication}."
            );
            return;
        }

        Settings settings = problem.Plant.Settings;
        var theorems = new Theorems(problem, settings.Accuracy > 0 ? settings.Accuracy : 0.01 * problem.Distance);
        output.WriteLine(
            "\nThe paper's constants, with the inputs rescaled to equal probes. Extremes are sampled, so the demands are lower bounds.\n"
        );
        output.PrintTable(null, theorems.Constants.Select(constant => new[] { constant.Name, Text.Number(constant.Value, 3) }));
        output.WriteLine("\nWhat the theorems demand. The convex ones apply only if the objective is convex.\n");
        output.PrintTable(
            ["method", "ψ⁻¹", "C1", "C2", "T", "n_t", "readings", "moves", "time"],
            from method in Enum.GetValues<Method>().Skip(1)
            let demand = theorems.For(method)
            let moves = demand.Iterations * ((2 * problem.Inputs) + 1)
            select new[]
            {
                Text.Word(method),
                Text.Count(demand.Radius),
                Text.Number(demand.C1, 2),
                Text.Number(demand.C2, 2),
                Text.Count(demand.Iterations),
                demand.Batch,
                Text.Count(demand.Readings),
                Text.Count(moves),
                Time(settings, demand.Readings, moves),
            }
        );
    }

    private static void PrintNeeds(TrueProblem problem, TextWriter output)
    {
        Plant plant = problem.Plant.With(copy => copy.Method = Method.Adaptive) with { KnownOptimum = problem.BestValue };
        RunResult[] firmware = Forecast.Runs(plant, Runs, seed => new(plant, seed));
        double seconds = Spread.Of(firmware.Select(run => run.Seconds)).Median;
        string about = seconds < Forecast.Horizon(plant) ? "about" : "more than";
        PrintLead(plant, $"a run stops after {about} {Text.Duration(seconds)} of plant time.", output);
        foreach (string line in Outcome(problem, plant, firmware))
        {
            output.WriteLine(line);
        }

        output.WriteLine($"\nMedians (and quartiles) of {firmware.Length} simulated runs of the firmware's controller:\n");
        PrintSpending(problem, firmware, output);
        if (!plant.HasDynamics)
        {
            output.WriteLine(
                $"\nOf {Runs} runs of the ideal optimiser, with {plant.Settings.SettleMilliseconds} ms for a move "
                    + $"and {plant.Settings.SampleMilliseconds} ms for a reading:\n"
            );
            PrintSpending(problem, Seeds.Each(1, Runs, seed => new Simulator(plant, seed).Run()), output);
        }
    }

    private static void PrintSpending(TrueProblem problem, RunResult[] runs, TextWriter output)
    {
        static string[] Row(string label, Spread readings, Spread moves, Spread seconds) =>
            [label, $"{readings}", $"{moves}", double.IsFinite(seconds.Median) ? Text.Duration(seconds.Median) : ""];
        Spread Of(Func<RunResult, double> figure) => Spread.Of(runs.Select(figure));
        output.PrintTable(
            ["until", "readings", "moves", "time"],
            Referee
                .Shares.Where(_ => problem.CanImprove)
                .Select(share =>
                    Row(
                        $"within {100 * share}%",
                        Spread.Readings(runs, share),
                        Spread.Moves(runs, share),
                        Spread.Seconds(runs, share)
                    )
                )
                .Append(Row("it stops", Of(run => run.Readings), Of(run => run.Moves), Of(run => run.Seconds)))
        );
    }

    private static IEnumerable<string> Outcome(TrueProblem problem, Plant plant, RunResult[] runs)
    {
        if (problem.CanImprove)
        {
            yield return Arrival(runs);
        }

        if (Wired(plant) is { } wired)
        {
            RunResult[] onBoard = Forecast.Runs(wired, Runs, seed => new(wired, seed));
            yield return "That is with the sensors as declared. With an esp32's converter, which raises their tolerances: "
                + $"{PlantTime.Describe(onBoard, problem.CanImprove)}.";
        }

        if (runs.Count(run => run.Violations > 0) is > 0 and var broken)
        {
            yield return $"{broken} of {runs.Length} runs BROKE A LIMIT; rfw check may say why.";
        }

        string ends = string.Join(", ", runs.CountBy(run => Ending.Of(run).Outcome).Select(end => $"{end.Key} ({end.Value})")),
            start = Text.Number(problem.StartValue),
            best = Text.Number(problem.BestValue),
            left = Text.Number(100 * Spread.Of(runs.Select(run => run.Remaining ?? 1)).Median, 2);
        yield return problem.CanImprove
            ? $"Runs end as: {ends}. They leave {left}% of the way from {start} to {best}, the best value known."
            : $"Runs end as: {ends}. A search found nothing safe that beats the start's {start}. It can miss a narrow well.";
    }

    // As `rfw simulate --board esp32` would wire a plant that has no wiring; null if it has, or does not fit that chip.
    private static Plant? Wired(Plant plant)
    {
        try
        {
            return plant.Wiring == null && plant.Settings.Sensors.Length > 0
                ? BoardFitting.Fit(plant, Chip.Esp32, _ => { })
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
