using System.CommandLine;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Rfw.Commands;

/// <summary>`rfw simulate`.</summary>
internal sealed class SimulateCommand
{
    private readonly Argument<string> _plant = Cli.PlantArgument();
    private readonly Option<Method?> _method = Cli.Choice<Method>(
        "--method",
        "The method; by default the plant file's, or adaptive."
    );
    private readonly Option<ConfidenceRadius?> _radius = Cli.Choice<ConfidenceRadius>(
        "--radius",
        "The safety test's confidence radius."
    );
    private readonly Option<int> _seed = Cli.Seed();
    private readonly Option<int> _runs = Cli.Ranged("--runs", "How many runs, on successive seeds.", 1, 1, 100_000);
    private readonly Option<double?> _maxReadings = new("--max-readings")
    {
        Description = "The budget of readings for each run.",
        HelpName = "B",
    };
    private readonly Option<double?> _hours = new("--hours")
    {
        Description = $"Run for this long in plant time; {RunLength.UsualHours} by default on a plant that drifts.",
        HelpName = "H",
    };
    private readonly Option<bool> _controller = new("--controller")
    {
        Description = "Run the firmware's controller, with perfect converters and outputs. A plant in motion always does.",
    };
    private readonly Option<Chip?> _board = Cli.Choice<Chip>("--board", "Run the firmware itself on a virtual board.");
    private readonly Option<string> _inject = new("--inject")
    {
        Description = "With --board, a failure to inject.",
        HelpName = Injection.Syntax,
    };
    private readonly Option<double?> _powerCuts = new("--power-cuts")
    {
        Description = "With --board and --hours, cut the power for ten minutes after every so many hours.",
        HelpName = "H",
    };
    private readonly Option<string> _trace = new("--trace") { Description = "Write every position as CSV.", HelpName = "FILE" };
    private readonly Option<string> _telemetry = new("--telemetry")
    {
        Description = "Write what the firmware would send.",
        HelpName = "FILE",
    };
    private readonly Option<string> _report = new("--report")
    {
        Description = "Write an HTML report of the last run.",
        HelpName = "FILE",
    };
    private readonly Option<string> _plot = new("--plot")
    {
        Description = "Draw the last run against the clock, as SVG.",
        HelpName = "FILE",
    };
    private readonly Option<string> _pair = ReportCommand.Pair();
    private readonly Option<bool> _json = new("--json") { Description = "Print the results as JSON, and nothing else." };

    public static Command Create()
    {
        var self = new SimulateCommand();
        var command = new Command("simulate", "Optimise a simulated plant, and judge the run against the plant's truth.")
        {
            self._plant,
            self._method,
            self._radius,
            self._seed,
            self._runs,
            self._maxReadings,
            self._hours,
            self._controller,
            self._board,
            self._inject,
            self._powerCuts,
            self._trace,
            self._telemetry,
            self._report,
            self._plot,
            self._pair,
            self._json,
        };
        command.SetAction(self.Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        Plant plant = Load(parsed);
        TextFiles.RequireDistinct(
            plant.Path,
            parsed.GetValue(_trace),
            parsed.GetValue(_telemetry),
            parsed.GetValue(_report),
            parsed.GetValue(_plot)
        );
        (int First, int Second) pair = ReportPage.ChoosePair(parsed.GetValue(_pair), [.. plant.InputNames]);
        using OutputFile? traceFile = OutputFile.IfNamed(parsed.GetValue(_trace));
        using OutputFile? telemetryFile = OutputFile.IfNamed(parsed.GetValue(_telemetry));
        using OutputFile? reportFile = OutputFile.IfNamed(parsed.GetValue(_report));
        using OutputFile? plotFile = OutputFile.IfNamed(parsed.GetValue(_plot));
        MovingOptimum? optimum = Hours(parsed, plant) is { } hours ? new(plant, hours * RunLength.SecondsPerHour) : null;
        Course? course = optimum == null ? null : new(plant, optimum);
        plant = optimum == null ? OptimumSearch.WithOptimum(plant) : plant;
        var recording = new RunRecording();

        // Held back, so that a broken limit can be the first thing said.
        var steps = new StringWriter();
        Progress? progress = parsed.GetValue(_json) ? null : new Progress(plant, parsed.GetValue(_runs), steps, parsed.Note);
        RunResult[] results;
        using (TraceWriter? trace = traceFile == null ? null : new TraceWriter(traceFile.Writer, plant.InputNames))
        {
            results = RunAll(
                parsed,
                plant,
                course,
                progress,
                trace,
                reportFile == null && plotFile == null ? telemetryFile?.Writer : recording.Tap(telemetryFile?.Writer)
            );
        }

        bool interrupted = results[^1].Recoveries.Count + results[^1].PowerCuts > 0;
        recording.PlantSecondsBefore = interrupted ? results[^1].Seconds - recording.Seconds : 0;
        var summary = new RunSummary(plant, results) { Course = course };
        reportFile?.Writer.Write(ReportPage.Write(recording, plant, pair, summary));
        plotFile?.Writer.Write(new RunPlot(recording, course).ToSvg());
        traceFile?.Commit();
        telemetryFile?.Commit();
        reportFile?.Commit();
        plotFile?.Commit();
        if (parsed.GetValue(_json))
        {
            parsed.Out().WriteLine(summary.ToJson());
        }
        else
        {
            string? alarm = summary.Alarm is { } words ? Text.Printable(words) : null;
            parsed.Out().Write(alarm == null ? "" : $"{alarm}\n\n");
            parsed.Out().Write(steps);
            if (course != null)
            {
                parsed.Out().WriteLine($"The truth over time, on seed {results[^1].Seed}:");
                parsed.Out().PrintTable(CourseTable.Headings(plant), CourseTable.Rows(plant, course));
                parsed.Out().WriteLine();
            }

            parsed.Out().PrintTable(null, summary.Rows());
            parsed.Out().Write(alarm == null ? "" : $"\n{alarm}\n");
        }

        return summary.Failed ? Cli.Failed : 0;
    }

    private bool UsesController(ParseResult parsed, Plant plant) => parsed.GetValue(_controller) || plant.NeedsController();

    private double? Hours(ParseResult parsed, Plant plant)
    {
        double? hours = parsed.GetValue(_hours);
        if (hours == null && plant.Drifts())
        {
            parsed.Note(
                $"A plant that drifts never finishes, so this runs for {RunLength.UsualHours} hours; --hours sets another length."
            );
            return RunLength.UsualHours;
        }

        double longest = Math.Floor(RunLength.MostSamples / plant.SamplesASecond() / RunLength.SecondsPerHour);
        if (UsesController(parsed, plant) && hours > longest && hours <= RunLength.MostHours)
        {
            throw new InputException(
                $"--hours may be at most {longest} for this plant, since every sample is simulated; "
                    + "ask for less, or raise sample_ms"
            );
        }

        return hours is null or (>= 0.001 and <= RunLength.MostHours)
            ? hours
            : throw new InputException($"--hours must be a number from 0.001 to {RunLength.MostHours}");
    }

    private Plant Load(ParseResult parsed)
    {
        double? budget = parsed.GetValue(_maxReadings);
        if (budget is { } readings && !(double.IsInteger(readings) && readings is >= 1 and <= 1e15))
        {
            throw new InputException("--max-readings must be a whole number from 1 to 1e15");
        }

        if (parsed.GetValue(_powerCuts) is { } hours)
        {
            RequireSoundPowerCuts(parsed, hours);
        }

        Plant plant = CheckCommand
            .LoadAndWarn(parsed, parsed.GetRequiredValue(_plant))
            .With(settings =>
            {
                settings.Method = parsed.GetValue(_method) ?? settings.Method;
                settings.Radius = parsed.GetValue(_radius) ?? settings.Radius;
                settings.MaxReadings = (long?)budget ?? settings.MaxReadings;
            });
        plant.RequireTruth();
        double length = parsed.GetValue(_hours) is > 0 and <= RunLength.MostHours and var given ? given : RunLength.UsualHours;
        return parsed.GetValue(_board) is { } chip ? BoardFitting.Fit(plant, chip, parsed.Note, length)
            : parsed.GetValue(_inject) == null ? plant
            : throw new InputException("--inject needs --board");
    }

    private void RequireSoundPowerCuts(ParseResult parsed, double hours)
    {
        string? problem =
            parsed.GetValue(_board) == null || parsed.GetValue(_hours) == null ? "needs --board, and --hours for the run's length"
            : parsed.GetValue(_inject) != null ? "would undo an injected failure; leave out --inject"
            : hours is >= 0.001 and <= RunLength.MostHours ? null
            : $"must be a number of hours from 0.001 to {RunLength.MostHours}";
        if (problem != null)
        {
            throw new InputException($"--power-cuts {problem}");
        }
    }

    private RunResult[] RunAll(
        ParseResult parsed,
        Plant plant,
        Course? last,
        Progress? progress,
        TraceWriter? trace,
        TextWriter? telemetry
    )
    {
        int first = parsed.GetValue(_seed),
            count = parsed.GetValue(_runs);
        Injection? injection = parsed.GetValue(_inject) is { } text ? Injection.Parse(text, plant) : null;
        RunResult One(int seed)
        {
            void OnVisit(Visit visit)
            {
                trace?.Write(seed - first + 1, visit);
                progress?.Visited(visit);
            }

            Course? course = last == null || seed == first + count - 1 ? last : new(plant, last.Optimum);
            ControllerSimulator? firmware =
                parsed.GetValue(_board) != null ? new BoardSimulator(plant, seed) { Injection = injection, HoursToPowerCut = parsed.GetValue(_powerCuts) }
                : UsesController(parsed, plant) ? new ControllerSimulator(plant, seed)
                : null;
            double? seconds = course?.Optimum.Seconds;
            RunResult result =
                firmware == null
                    ? new Simulator(plant, seed)
                    {
                        OnVisit = OnVisit,
                        Telemetry = telemetry,
                        Seconds = seconds,
                        Course = course,
                    }.Run()
                    : (firmware with { OnVisit = OnVisit, Telemetry = telemetry, Seconds = seconds, Course = course }).Run();
            progress?.Finished();
            return result;
        }

        return trace == null && telemetry == null
            ? Seeds.Each(first, count, One)
            : [.. Enumerable.Range(first, count).Select(One)];
    }
}
