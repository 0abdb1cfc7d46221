using System.CommandLine;
using ReliableFW.Nano.Esp32;
using Rfw.Building;
using Rfw.Generation;
using Rfw.Plants;

namespace Rfw.Commands;

/// <summary>`rfw new` and `rfw generate`. Neither overwrites a file that a person wrote.</summary>
internal static class GenerateCommands
{
    public static Command New()
    {
        var file = new Argument<string>("FILE") { Description = "The file to write.", DefaultValueFactory = _ => "plant.toml" };
        var command = new Command("new", "Write a commented starter plant file.") { file };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            TextFiles.RequireDistinct(path);
            TextFiles.Write(
                Path.Exists(path) ? throw new InputException($"{path} exists already") : path,
                TextFiles.Resource("Starter.toml")
            );
            parsed.Out().WriteLine($"Wrote {path}. Try: rfw simulate {path}");
        });
        return command;
    }

    public static Command Generate()
    {
        Argument<string> file = Cli.PlantArgument();
        var folder = new Option<string>("--out")
        {
            Description = "The folder for Plant.cs and PlantObjective.cs.",
            Required = true,
            HelpName = "DIR",
        };
        var command = new Command("generate", "Write a plant's settings, wiring and gradient as C# for the firmware.")
        {
            file,
            folder,
        };
        command.SetAction(parsed =>
            Generate(parsed, CheckCommand.LoadAndWarn(parsed, parsed.GetRequiredValue(file)), parsed.GetRequiredValue(folder))
        );
        return command;
    }

    /// <summary>Says where the firmware will do less than the user may expect.</summary>
    public static void Advise(ParseResult parsed, Plant plant)
    {
        if (plant.Wiring!.HeartbeatPin == Wiring.NoPin)
        {
            parsed.Note("warning: there is no heartbeat_pin, so nothing makes the plant safe if the firmware hangs");
        }

        if (plant.GradientNoise != null)
        {
            parsed.Note("note: gradient_noise is for the simulator; the firmware's gradient is exact");
        }
    }

    private static void Generate(ParseResult parsed, Plant plant, string folder)
    {
        TextFiles.RequireDistinct(folder);
        (string Path, string Source)[] files =
        [
            (Path.Combine(folder, "Plant.cs"), SettingsSource.Write(plant, SettingsSource.WiringOf(plant))),
            (Path.Combine(folder, "PlantObjective.cs"), ObjectiveSource.Write(plant)),
        ];
        if (
            files
                .Select(file => file.Path)
                .FirstOrDefault(path => File.Exists(path) && File.ReadLines(path).FirstOrDefault() != SettingsSource.Header) is
            { } foreign
        )
        {
            throw new InputException($"{foreign} was not written by rfw generate, so it is not overwritten");
        }

        Directory.CreateDirectory(folder);
        foreach ((string path, string source) in files)
        {
            TextFiles.Write(path, source.ReplaceLineEndings("\n"));
            parsed.Out().WriteLine($"Wrote {path}");
        }

        Advise(parsed, plant);
        SensorFiles.RequireOwn(plant, folder);
    }
}
