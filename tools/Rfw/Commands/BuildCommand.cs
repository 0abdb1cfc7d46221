using System.CommandLine;
using System.ComponentModel;
using DeviceBuild;
using Rfw.Building;
using Rfw.Checks;
using Rfw.Memory;
using Rfw.Plants;

namespace Rfw.Commands;

/// <summary>`rfw build`.</summary>
internal static class BuildCommand
{
    public static Command Create()
    {
        Argument<string> file = Cli.PlantArgument();
        var folder = new Option<string>("--out")
        {
            Description = "The folder for the project and its image.",
            Required = true,
            HelpName = "DIR",
        };
        var sources = new Option<string[]>("--source") { Description = "An extra NuGet source: a folder or a URL." };
        var command = new Command("build", "Write a plant's whole firmware project, and build its image.")
        {
            file,
            folder,
            sources,
        };
        command.SetAction(parsed =>
            ReportFailure(parsed, () =>
                Build(parsed, parsed.GetRequiredValue(file), parsed.GetRequiredValue(folder), parsed.GetValue(sources) ?? [])
            )
        );
        return command;
    }

    /// <summary>Runs a step that uses other programs, and returns the exit code.</summary>
    public static int ReportFailure(ParseResult parsed, Action step)
    {
        try
        {
            step();
            return 0;
        }
        catch (Exception error) when (error is BuildException or Win32Exception)
        {
            Array.ForEach($"error: {error.Message}".ReplaceLineEndings("\n").TrimEnd().Split('\n'), parsed.Note);
            return Cli.Failed;
        }
    }

    private static void Build(ParseResult parsed, string file, string folder, string[] sources)
    {
        TextFiles.RequireDistinct(file, folder);
        Plant plant = CheckCommand.LoadAndWarn(parsed, file);
        var size = FirmwareSize.Of(plant);
        RefuseAProblem(MemoryCheck.Of(plant, size));
        string plantHash = FirmwareImage.HashOf(file);
        var project = FirmwareProject.Of(plant, folder);
        ProjectFolder.Write(folder, project);
        parsed
            .Out()
            .WriteLine($"Wrote {Path.Combine(folder, FirmwareProject.Solution)}, for the {Text.Word(plant.Wiring!.Chip)}.");
        GenerateCommands.Advise(parsed, plant);
        SensorFiles.RequireOwn(plant, folder);

        string In(string path) => Path.GetFullPath(Path.Combine(folder, path));
        string[] assemblies = PeBuilder.BuildJoined(
            DeviceProject.Load(In(FirmwareProject.Program), []),
            new PackageStore(In("artifacts/device-packages"), sources),
            In("artifacts/device"),
            applyRules: true
        );
        RefuseAProblem([MemoryCheck.OfImage(plant, PeBuilder.Image(assemblies.Select(File.ReadAllBytes)).Length)]);
        FirmwareImage.Save(folder, plant, plantHash, project.Digest, assemblies);
        string image = Path.Combine(folder, FirmwareImage.FileName);
        parsed.Out().WriteLine($"Built {image}: {new FileInfo(image).Length} bytes, digest {project.Digest}.");
        parsed.Out().WriteLine(MemoryCheck.Summary(plant, size));
        parsed.Out().WriteLine($"Next: rfw flash {folder} --port PORT{(plant.Wiring.UsbConsole ? "" : " --telemetry PORT")}");
    }

    private static void RefuseAProblem(IEnumerable<Finding?> findings)
    {
        if (findings.FirstOrDefault(finding => finding?.Severity == Severity.Problem) is { } problem)
        {
            throw new BuildException($"no image was made, since {problem.Message}");
        }
    }
}
