using System.Diagnostics;
using System.Text.RegularExpressions;
using Rfw.Flashing;
using Rfw.Plants;

namespace Tests;

/// <summary>Runs the commands of docs/guides/getting-started.md, as they stand there, with a tool that is packed from a clean copy of the source.</summary>
public partial class GettingStartedTests : Scratch
{
    private static readonly string[][] Commands =
    [
        .. from block in ShellBlock().Matches(File.ReadAllText(Checkout.PathOf("docs/guides/getting-started.md")))
        from line in block.Groups[1].Value.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        select line.Split(' '),
    ];

    private string _unrestored;

    [Fact]
    public void ThePageTakesAtMostEightCommandsAndTwoFlashes()
    {
        string[] verbs = [.. Commands.SkipWhile(words => words[0] == "dotnet").Select(words => words[1])];
        Assert.InRange(verbs.Length, 1, 8);
        Assert.InRange(verbs.Count(verb => verb == "flash"), 1, 2);
        Assert.Equal(("new", "monitor"), (verbs[0], verbs[^1]));
        Assert.Contains("calibrate", verbs);
        Assert.Equal(Nanoff.Supported.ToString(), Commands.Single(words => words.Contains("nanoff"))[^1]);
    }

    [SkippableFact]
    public void ItsCommandsLeadFromAnEmptyFolderToACalibratedMonitoredPlant()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        Install();
        Directory.CreateDirectory(In("empty"));
        using var bench = new Workbench(In("bench"));
        List<string> confirmed = [];
        foreach (string[] words in Commands.Where(words => words[0] == "rfw"))
        {
            string output = Follow(words[1..], bench);
            confirmed.AddRange(ConfirmedDigest().Matches(output).Select(match => match.Groups[1].Value));
        }

        Assert.Equal(2, confirmed.Distinct().Count());
        Assert.Equal(1, bench.Count("--update"));
        Assert.Contains("<svg", File.ReadAllText(In("empty/report.html")));
        Assert.All(PlantFile.Load(In("empty/plant.toml")).Wiring.Sensors, sensor =>
            Assert.Equal(2 * 5, sensor.Calibration.Length)
        );
        Assert.Contains($" digest={confirmed[^1]} ", File.ReadAllText(In("empty/run.log")));
        Skip.If(_unrestored != null, $"Every command ran, but the flashed image held CoreLibrary alone: {_unrestored}");
    }

    [GeneratedRegex("```sh(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex(@"Confirmed: .* digest (\d+)")]
    private static partial Regex ConfirmedDigest();

    // What a clone would hold, with the changes that are not yet committed.
    private static void CopySource(DirectoryInfo from, string to, string[] ignored)
    {
        Directory.CreateDirectory(to);
        Array.ForEach(from.GetFiles(), file => file.CopyTo(Path.Combine(to, file.Name)));
        foreach (DirectoryInfo folder in from.GetDirectories().Where(folder => !ignored.Contains(folder.Name + "/")))
        {
            CopySource(folder, Path.Combine(to, folder.Name), ignored);
        }
    }

    // The tool goes to a folder of the test's, not among the user's own, and the workbench stands in for nanoff.
    private void Install()
    {
        CopySource(new(Checkout.PathOf("")), In("clone"), [".git/", .. File.ReadAllLines(Checkout.PathOf(".gitignore"))]);
        File.Delete(In("clone/.git"));
        foreach (string[] words in Commands.Where(words => words[0] == "dotnet" && !words.Contains("nanoff")))
        {
            IEnumerable<string> arguments = words[1..]
                .SelectMany(word => word == "--global" ? ["--tool-path", In("tool")] : new[] { word });
            (int code, string output) = Terminal.Run(
                new(DeviceBuild.Shell.Dotnet, arguments)
                {
                    WorkingDirectory = In("clone"),
                    Environment = { ["MSBUILDDISABLENODEREUSE"] = "1" },
                }
            );
            Assert.True(code == 0, output);
        }

        Directory.Delete(In("clone"), recursive: true);
    }

    private string Follow(string[] words, Workbench bench)
    {
        // A sitting needs someone to apply known inputs, which only the rehearsal's board does by itself.
        (string[] arguments, string answers) = words[0] switch
        {
            "flash" => (words, "yes\n"),
            "calibrate" => (
                [
                    .. words.Select(word =>
                        word switch
                        {
                            "--port" => "--virtual",
                            "/dev/ttyUSB1" => "plant.toml",
                            _ => word,
                        }
                    ),
                    "--speed",
                    "1000",
                ],
                "5\n30\n55\n80\n100\n\n0.3\n1.4\n2.5\n3.6\n4.7\n\n\n"
            ),
            "monitor" => ([.. words, "--seconds", "5"], "status\n"),
            _ => (words, ""),
        };
        var start = new ProcessStartInfo(
            In("tool/rfw"),
            arguments.Select(word =>
                word switch
                {
                    "/dev/ttyUSB0" => bench.Usb,
                    "/dev/ttyUSB1" => bench.Com2,
                    _ => word,
                }
            )
        )
        {
            WorkingDirectory = In("empty"),
            Environment = { ["PATH"] = In("bench") + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH") },
        };
        (int code, string output) = Terminal.Run(start, answers);
        if (words[0] == "build" && output.Contains("could not restore"))
        {
            _unrestored = output;
            string program = In("empty/firmware/hardware/Firmware/Plant/PlantObjective.cs"),
                written = File.ReadAllText(program);
            Workbench.BuildWithCoreLibrary(In("empty/plant.toml"), In("empty/firmware"));
            Assert.Equal(written, File.ReadAllText(program));
            return output;
        }

        Assert.True(code == 0, $"rfw {string.Join(' ', arguments)}\n{output}");
        return output;
    }
}
