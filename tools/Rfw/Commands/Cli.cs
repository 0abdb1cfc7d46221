using System.CommandLine;
using System.CommandLine.Help;
using Spectre.Console;

namespace Rfw.Commands;

/// <summary>The command line: its commands, its exit codes, and the options that several commands share.</summary>
internal static class Cli
{
    /// <summary>A limit was broken, a fault was latched, or a check failed.</summary>
    public const int Failed = 1;
    public const int BadInput = 2;

    public static RootCommand Root()
    {
        // In the order of use, which the help keeps.
        Command[] forUsers =
        [
            GenerateCommands.New(),
            FitCommand.Create(),
            CheckCommand.Create(),
            SimulateCommand.Create(),
            BoardCommand.Create(),
            GenerateCommands.Generate(),
            BuildCommand.Create(),
            FlashCommand.Create(),
            CalibrateCommand.Create(),
            MonitorCommand.Create(),
            ReportCommand.Create(),
        ];
        Command[] forResearch =
        [
            PlanCommand.Create(),
            CompareCommand.Create(),
            ResearchCommands.Faults(),
            ResearchCommands.Campaign(),
            ResearchCommands.Paper(),
        ];
        var root = new RootCommand("Tunes a plant toward its best operating point without breaking its limits.");
        Array.ForEach([.. forUsers, .. forResearch], root.Subcommands.Add);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new GroupedHelp((HelpAction)help.Action!, "Research commands:", forResearch[0]);
        return root;
    }

    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        ParseResult parsed = Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && args.Length > 0)
        {
            error.WriteLine($"error: {Text.Printable(parsed.Errors[0].Message)} See --help.");
            return BadInput;
        }

        try
        {
            int code = parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = error,
                    EnableDefaultExceptionHandler = false,
                }
            );
            return parsed.Errors.Count > 0 ? BadInput : code;
        }
        catch (Exception caught) when (Cause(caught) is InputException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {Text.Printable(Cause(caught).Message)}");
            return BadInput;
        }
    }

    public static Argument<string> PlantArgument() => new("PLANT") { Description = "A plant file." };

    public static Option<int> Seed() =>
        Ranged("--seed", "The first run's seed; the same seed gives the same run.", 1, 0, 1_000_000_000);

    public static Option<int> Ranged(string name, string description, int usual, int least, int most)
    {
        var option = new Option<int>(name) { Description = description, DefaultValueFactory = _ => usual };
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => !int.TryParse(token.Value, out int value) || value < least || value > most))
            {
                result.AddError($"{name} must be a whole number from {least} to {most}.");
            }
        });
        return option;
    }

    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var option = new Option<T?>(name) { Description = description, HelpName = string.Join('|', Text.Words<T>()) };
        option.CustomParser = result =>
        {
            T? value = Text.FromSpelling<T>(result.Tokens.Single().Value);
            if (value == null)
            {
                result.AddError($"{name} must be one of {string.Join(", ", Text.Words<T>())}.");
            }

            return value;
        };
        return option;
    }

    public static TextWriter Out(this ParseResult parsed) => parsed.InvocationConfiguration.Output;

    public static void Note(this ParseResult parsed, string message) =>
        parsed.InvocationConfiguration.Error.WriteLine(Text.Printable(message));

    public static bool IsTerminal(TextWriter writer) => writer == Console.Out && !Console.IsOutputRedirected;

    /// <summary>Prints a table of plain text; with no headings, as labels and values.</summary>
    public static void PrintTable(this TextWriter writer, string[]? headings, IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows];
        var table = new Table
        {
            ShowHeaders = headings != null,
            Border = headings == null ? TableBorder.None : TableBorder.Markdown,
        };
        table.AddColumns([.. (headings ?? cells[0]).Select(heading => new TableColumn(new Spectre.Console.Text(heading)))]);
        Array.ForEach(cells, row => table.AddRow(row.Select(cell => new Spectre.Console.Text(Text.Printable(cell)))));
        var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
            }
        );
        console.Profile.Width = short.MaxValue; // the terminal folds long rows; a fold made here would read as a new row
        console.Write(table);
        Array.ForEach(
            text.ToString().Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            writer.WriteLine
        );
    }

    // Parallel runs wrap their errors.
    private static Exception Cause(Exception error) =>
        error is AggregateException { InnerException: { } inner } ? Cause(inner) : error;
}
