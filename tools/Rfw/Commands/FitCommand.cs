using System.CommandLine;
using Rfw.Fitting;

namespace Rfw.Commands;

/// <summary>`rfw fit`. All that it prints is TOML.</summary>
internal static class FitCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("LOG")
        {
            Description = $"A CSV file of up to {PlantLog.MaxBytes / 1_000_000} MB, with a column for each input and sensor.",
        };
        var plantFile = new Option<string>("--plant")
        {
            Description = "A plant file. Only its names and its inputs' ranges need be there.",
            HelpName = "PLANT",
            Required = true,
        };
        var columns = new Option<string[]>("--column")
        {
            Description = "The heading or number of an input's, a sensor's or the time's column. May be repeated.",
            HelpName = "NAME=HEADING",
        };
        Option<DecimalMark?> mark = Cli.Choice<DecimalMark>("--decimal", "The log's decimal mark, if its numbers leave a doubt.");
        Option<TimeUnit?> timeUnit = Cli.Choice<TimeUnit>("--time-unit", "The time column's unit, if its heading has none.");
        var settled = new Option<bool>("--settled") { Description = "Every row is a settled reading, so look for no lag." };
        var command = new Command("fit", "Propose each sensor's simulate formula, noise, curvature and response from a log.")
        {
            file,
            plantFile,
            columns,
            mark,
            timeUnit,
            settled,
        };
        command.SetAction(parsed =>
        {
            DraftPlant plant = DraftPlant.Load(parsed.GetRequiredValue(plantFile));
            string path = parsed.GetRequiredValue(file);
            Dictionary<string, string> headings = Headings(parsed.GetValue(columns) ?? []);
            var log = new PlantLog(path, plant, headings, parsed.GetValue(mark), parsed.GetValue(timeUnit));
            SensorProposal[] proposals = LogFit.Run(plant, log, parsed.GetValue(settled));
            if (proposals.All(proposal => proposal is { Simulate: null, IsDoubtful: false }))
            {
                throw new InputException(
                    $"{path}: no sensor can be fitted. '{proposals[0].Sensor.Name}': {string.Join(' ', proposals[0].Warnings.Concat(log.LeftOut))}"
                );
            }

            foreach (string line in ProposalText.Lines(proposals, plant, log))
            {
                parsed.Out().WriteLine(Text.Printable(line));
            }

            return proposals.All(proposal => proposal.IsComplete) ? 0 : Cli.Failed;
        });
        return command;
    }

    private static Dictionary<string, string> Headings(string[] pairs)
    {
        Dictionary<string, string> headings = [];
        foreach (string pair in pairs)
        {
            if (
                pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var heading]
                || !headings.TryAdd(name, heading)
            )
            {
                throw new InputException($"--column {pair}: write NAME=HEADING, once for each name");
            }
        }

        return headings;
    }
}
