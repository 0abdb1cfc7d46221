using System.CommandLine;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Calibration;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Commands;

/// <summary>`rfw calibrate`.</summary>
internal sealed class CalibrateCommand
{
    private readonly ConnectionOptions _connection = new();
    private readonly Option<string> _write = new("--write")
    {
        Description = "Go through every sensor's table, the noise and the timing, and update this plant file.",
        HelpName = "PLANT",
    };
    private readonly Option<string> _sensor = new("--sensor")
    {
        Description = "Only build this sensor's table from known inputs.",
        HelpName = "NAME",
    };
    private readonly Option<string> _plant = new("--plant")
    {
        Description = "With --sensor, check the table against this plant file, and leave the file as it is.",
        HelpName = "PLANT",
    };
    private readonly Option<int> _samples = Cli.Ranged(
        "--samples",
        "How many readings to take.",
        1000,
        NoiseAnalysis.FewestReadings,
        20000
    );
    private readonly Option<int> _interval = Cli.Ranged(
        "--interval",
        "The milliseconds between them.",
        10,
        10,
        ReliableFW.Nano.Telemetry.CommandParser.MaxArgument
    );
    private readonly Option<int> _watch = Cli.Ranged(
        "--watch",
        "The seconds to watch for hum, correlation and drift.",
        120,
        10,
        86400
    );
    private readonly Option<bool> _noStep = new("--no-step") { Description = "Stay at the start, and do not time the response." };
    private readonly Option<bool> _reset = new("--reset") { Description = "Clear a latched fault first." };

    private LiveBoard? _board;

    /// <summary>Where the user's answers come from, for a caller that is not a terminal or a pipe.</summary>
    public static AsyncLocal<TextReader?> Answers { get; } = new();

    public static Command Create()
    {
        var self = new CalibrateCommand();
        ConnectionOptions connection = self._connection;
        connection.Virtual.Arity = ArgumentArity.ZeroOrOne;
        connection.Virtual.Description = "Use a virtual board that runs this plant file; with --write, that one by default.";
        var command = new Command(
            "calibrate",
            "Stop the run, and measure each sensor's table, noise, steps, drift and response."
        )
        {
            connection.Port,
            connection.Baud,
            self._write,
            self._sensor,
            self._plant,
            self._samples,
            self._interval,
            self._watch,
            self._noStep,
            self._reset,
            connection.Virtual,
            connection.Speed,
            connection.Inject,
            connection.Seed,
        };
        command.SetAction(self.Run);
        return command;
    }

    private static PlantDocument Open(string path)
    {
        var file = new PlantDocument(path);
        return file.Load().Wiring != null
            ? file
            : throw new InputException(
                $"{path} has no [board] table, so it has no pins or tables to calibrate; rfw new shows one"
            );
    }

    private static SensorMessage Named(string name, PlantView view) =>
        view.Sensors.FirstOrDefault(s => s?.Name == name)
        ?? throw new InputException(
            $"the board has no sensor '{name}'; it has {string.Join(", ", view.Sensors.OfType<SensorMessage>().Select(s => s.Name))}"
        );

    private int Run(ParseResult parsed)
    {
        (string? write, string? check) = (parsed.GetValue(_write), parsed.GetValue(_plant));
        if (check != null && (write != null || parsed.GetValue(_sensor) == null))
        {
            throw new InputException("--plant goes with --sensor, and not with --write");
        }

        PlantDocument? file = (write ?? check) is { } path ? Open(path) : null;
        if (write != null)
        {
            file!.RequireWritable();
        }

        using Session? session = Connect(parsed, file);
        if (session == null)
        {
            return Cli.BadInput;
        }

        using var interrupt = new Interrupt();
        try
        {
            var link = new BoardLink(session, interrupt.Token) { Lockstep = _board != null };
            return Converse(parsed, link, file) ? 0 : Cli.Failed;
        }
        catch (OperationCanceledException)
        {
            parsed.Note(write == null ? "Interrupted." : $"Interrupted. {write} has everything that was shown as saved.");
            return Cli.Failed;
        }
    }

    private Session? Connect(ParseResult parsed, PlantDocument? file)
    {
        if (parsed.GetResult(_connection.Virtual) == null)
        {
            return _connection.Open(parsed);
        }

        string path =
            parsed.GetValue(_connection.Port) != null
                ? throw new InputException("--port goes with neither --virtual nor --inject")
                : parsed.GetValue(_connection.Virtual)
                    ?? file?.Path
                    ?? throw new InputException("--virtual needs a plant file, or --write");
        _board = _connection.CreateBoard(parsed, path);
        _board.Lockstep = true;
        return new Session(() => _board);
    }

    private bool Converse(ParseResult parsed, BoardLink link, PlantDocument? file)
    {
        (TextWriter output, TextReader answers) = (parsed.Out(), Answers.Value ?? Console.In);
        link.Describe();
        SensorMessage? only = parsed.GetValue(_sensor) is { } name ? Named(name, link.View) : null;
        if (file != null)
        {
            Sitting.RequireSamePlant(file.Load(), link.View);
        }

        link.Park(parsed.GetValue(_reset), output);
        var interview = new TableInterview(link, answers, output) { Apply = _board == null ? null : _board.Apply };
        var plan = new SurveyPlan(
            parsed.GetValue(_samples),
            parsed.GetValue(_interval),
            parsed.GetValue(_watch),
            !parsed.GetValue(_noStep)
        );
        if (parsed.GetValue(_write) != null)
        {
            if (_board != null)
            {
                output.WriteLine(
                    "This is a rehearsal: the virtual board applies each value that you type, and its results fit no real board.\n"
                        + $"The file as it was is kept in {file!.BackUp()}."
                );
            }

            var sitting = new Sitting(link, file!, interview, output);
            sitting.BuildTables(only == null ? link.View.Sensors.OfType<SensorMessage>() : [only]);
            bool complete = only != null || sitting.Measure(plan, answers);
            output.WriteLine(
                complete
                    ? $"\n{file!.Path} is up to date. Build and flash it, since the board still has the old values."
                    : $"\n{file!.Path} has what was saved, but the calibration is not complete. Run this again; an empty line keeps a table."
            );
            return complete;
        }

        if (only != null)
        {
            PrintTable(interview, only, file, output);
            return true;
        }

        Findings findings = new Survey(link, plan, output).Run();
        FindingsText.PrintTable(findings, link.View, output);
        FindingsText.PrintAdvice(findings, link.View, output);
        return true;
    }

    private void PrintTable(TableInterview interview, SensorMessage described, PlantDocument? file, TextWriter output)
    {
        // Telemetry does not name the chip, so with no file the strictest one's range applies.
        Plant? plant = file?.Load() ?? _board?.Plant;
        TableSource source =
            TableSource.Needless(plant, described.Index) is { } reason ? throw new InputException($"{described.Name} {reason}")
            : plant == null ? new TableSource(Chip.Esp32)
            : TableSource.Of(plant, described.Index);
        SensorSettings sensor = plant?.Settings.Sensors[described.Index]
            ?? new SensorSettings(described.Name, (float)described.Noise)
            {
                Min = double.IsNaN(described.Min) ? SensorSettings.NoMin : (float)described.Min,
                Max = double.IsNaN(described.Max) ? SensorSettings.NoMax : (float)described.Max,
                Resolution = (float)described.Resolution,
            };
        output.Write(
            plant == null
                ? "The table is checked as for an esp32 with the least tolerance; --plant PLANT checks it against your file.\n"
                : ""
        );
        interview.Explain();
        Change[] changes = [];
        void Accept(TablePoint[] table)
        {
            changes = Sitting.ChangesFor(table, sensor, source);
            file?.With(changes);
        }

        if (interview.Run(described, source, Accept) == null)
        {
            throw new InputException("a table needs two or more points, and none was given");
        }

        output.WriteLine($"\nPut this in the [[sensor]] table of {sensor.Name}:");
        Array.ForEach(changes, change =>
            output.WriteLine($"{change.Key} = {change.Value}{(change.Key == "calibration" ? "" : " # at least")}")
        );
    }
}
