using System.CommandLine;
using Rfw.Plants;
using Rfw.Reports;

namespace Rfw.Commands;

/// <summary>`rfw report`.</summary>
internal static class ReportCommand
{
    public static Option<string> Pair() =>
        new("--pair") { Description = "The two inputs that the report plots against each other; the first two by default.", HelpName = "A,B" };

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A recording, a terminal's log, or a simulation's telemetry." };
        var page = new Option<string>("--out") { Description = "The page to write.", DefaultValueFactory = _ => "report.html" };
        var plant = new Option<string>("--plant") { Description = "A plant file, whose simulate formulas show where the limits truly lie." };
        Option<int> run = Cli.Ranged("--run", "Which run of the recording; 0 is the last.", 0, 0, int.MaxValue);
        Option<string> pair = Pair();
        var command = new Command("report", "Write one self-contained HTML page about a recorded run.")
        {
            file,
            page,
            plant,
            run,
            pair,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file),
                output = parsed.GetRequiredValue(page);
            TextFiles.RequireDistinct(path, output, parsed.GetValue(plant));
            Plant? truth = parsed.GetValue(plant) is { } plantFile ? PlantFile.Load(plantFile) : null;
            var recording = new RunRecording(parsed.GetValue(run), truth);
            recording.Scanner.FeedFile(path);
            if (recording.View.Run < parsed.GetValue(run))
            {
                throw new InputException($"{path} has only {recording.View.Run} runs; give a lower --run, or leave it out for the last");
            }

            List<string> names = [.. recording.View.Position.Select((_, j) => recording.View.InputName(j))];
            if (
                truth != null
                && !(truth.InputNames.SequenceEqual(names) && truth.Settings.Sensors.Length == recording.View.Plant?.Sensors)
            )
            {
                throw new InputException($"{truth.Path} is not the recorded plant, whose inputs are {string.Join(", ", names)}");
            }

            TextFiles.Write(output, ReportPage.Write(recording, truth, ReportPage.ChoosePair(parsed.GetValue(pair), names)));
            if (recording.Excesses.Alarm is { } alarm)
            {
                parsed.Out().WriteLine(Text.Printable(alarm));
            }

            parsed.Out().WriteLine($"Wrote {output}: run {recording.View.Run}; {recording.Scanner.Tally}");
        });
        return command;
    }
}
