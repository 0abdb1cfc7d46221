using System.Diagnostics;
using System.Text.RegularExpressions;
using Rfw.Plants;

namespace Tests;

/// <summary>Follows docs/guides/two-heaters.md as a reader would, and judges the result by the formulas that made its log.</summary>
public partial class WorkedExampleTests : Scratch
{
    private static readonly string Page = File.ReadAllText(Checkout.PathOf("docs/guides/two-heaters.md"));

    [Fact]
    public async Task ItsCommandsLeadFromALogToATunedPlate()
    {
        File.Copy(Checkout.PathOf("docs/guides/two-heaters.csv"), In("two-heaters.csv"));
        Write("plate.toml", Blocks("toml")[0]);
        string[][] commands = [.. Blocks("sh").SelectMany(Lines).Select(line => line.Split(' ')[1..])];
        Assert.Equal(
            ["fit", "check", "simulate", "build", "calibrate", "check", "build", "monitor", "report"],
            commands.Select(words => words[0])
        );
        foreach (string[] words in commands)
        {
            var start = new ProcessStartInfo(DeviceBuild.Shell.Dotnet, [typeof(Plant).Assembly.Location, .. words])
            {
                WorkingDirectory = Folder,
                Environment = { ["MSBUILDDISABLENODEREUSE"] = "1" },
            };
            if (words[0] == "monitor")
            {
                AssertTuned(await MonitorUntilItEnds(start));
            }
            else
            {
                Follow(words[0], start);
            }
        }

        Assert.All(PlantFile.Load(In("plate.toml")).Wiring.Sensors, sensor => Assert.Equal(2 * 11, sensor.Calibration.Length));
        Assert.Contains("<svg", File.ReadAllText(In("run.html")));
    }

    private static string[] Blocks(string language) =>
        [.. from block in CodeBlock().Matches(Page) where block.Groups[1].Value == language select block.Groups[2].Value];

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static void AssertTuned(string output)
    {
        Assert.Contains("converged", output);
        Match last = Position().Matches(output)[^1];
        double front = double.Parse(last.Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture),
            rear = double.Parse(last.Groups[2].Value, System.Globalization.CultureInfo.InvariantCulture);
        Assert.InRange(21 + (0.42 * front) + (0.10 * rear), 53, 55);
        Assert.InRange(21 + (0.12 * front) + (0.36 * rear), 43, 45);
        Assert.InRange(0.12 * (front + rear), 12.9, 13.3);
    }

    // With no terminal, the key s is the command start, and q is the end of the process.
    private static async Task<string> MonitorUntilItEnds(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        using Process monitor = Process.Start(start);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        try
        {
            await monitor.StandardInput.WriteLineAsync("start");
            string output = "";
            while (!output.Contains("holding") && !output.Contains("FAULT"))
            {
                output += (await monitor.StandardOutput.ReadLineAsync(patience.Token) ?? throw new EndOfStreamException(output)) + "\n";
            }

            return output;
        }
        finally
        {
            monitor.Kill();
            await monitor.WaitForExitAsync();
        }
    }

    [GeneratedRegex(@"```(\w+)\s(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"front = ([\d.]+), rear = ([\d.]+)")]
    private static partial Regex Position();

    private void Follow(string verb, ProcessStartInfo start)
    {
        string table = Blocks("text")[1].Replace(' ', '\n') + "\n";
        (int code, string output) = Terminal.Run(start, verb == "calibrate" ? table + table + "\n" : "");

        // The page says that a missing package leaves the project without its image. GettingStartedTests reports that as skipped.
        Assert.True(code == 0 || (verb == "build" && output.Contains("could not restore")), output);
        switch (verb)
        {
            case "fit":
                Assert.Subset(Lines(output).ToHashSet(), Lines(Blocks("toml")[1]).ToHashSet());
                Paste(output.ReplaceLineEndings("\n"));
                break;
            case "check":
                Assert.Contains("0 problems, 0 warnings", output);
                Assert.Contains("about 1.1 °C", output);
                break;
            case "simulate":
                AssertTuned(output);
                break;
            case "build":
                Assert.True(File.Exists(In("firmware/Firmware.sln")), output);
                break;
        }
    }

    private void Paste(string proposals)
    {
        string plant = File.ReadAllText(In("plate.toml"));
        foreach (string part in proposals.Split("\n\n"))
        {
            string name = part.StartsWith("# sensor '", StringComparison.Ordinal) ? $"name = \"{part.Split('\'')[1]}\"" : null;
            plant = name == null ? $"{plant}\n{part}\n" : plant.Replace(name, $"{name}\n{part}");
        }

        Write("plate.toml", plant);
    }
}
