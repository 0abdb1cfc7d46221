using System.Text.RegularExpressions;
using Rfw.Commands;

namespace Tests;

public partial class HelpTests : Scratch
{
    [Fact]
    public void AUsersCommandsComeFirstInTheOrderOfUseAndTheResearchOnesApart()
    {
        string[] groups = Succeeds("--help").Split("\n\nCommands:\n")[1].Split("\n\nResearch commands:\n");
        string[] inOrderOfUse =
        [
            "new",
            "fit",
            "check",
            "simulate",
            "board",
            "generate",
            "build",
            "flash",
            "calibrate",
            "monitor",
            "report",
        ];
        Assert.Equal(inOrderOfUse, Names(groups[0]).Where(inOrderOfUse.Contains));
        Assert.Equal(["plan", "compare", "faults", "campaign", "paper"], Names(groups[1]));
        Assert.Equal(Cli.Root().Subcommands.Select(command => command.Name), groups.SelectMany(Names));
    }

    [Fact]
    public void NoArgumentsShowTheSameHelpAndFail()
    {
        (int code, string output, _) = Rfw();
        Assert.Contains(Succeeds("--help"), output);
        Assert.Equal(2, code);
    }

    [Fact]
    public void EachCommandsHelpNeedsNoArgumentsAndListsItsOptions() => Assert.All(Cli.Root().Subcommands, command =>
        {
            string help = Succeeds(command.Name, "--help");
            Assert.All(command.Children, child => Assert.Contains(child.Name, help));
            Assert.DoesNotContain("Research commands", help);
        });

    private static IEnumerable<string> Names(string rows) => RowName().Matches(rows).Select(row => row.Groups[1].Value);

    [GeneratedRegex(@"^  (\S+)", RegexOptions.Multiline)]
    private static partial Regex RowName();
}
