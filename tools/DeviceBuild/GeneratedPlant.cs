using System.Reflection;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;

namespace DeviceBuild;

/// <summary>Compiles a generated plant for the desktop, so that the library itself can say which strategy it needs.</summary>
internal static class GeneratedPlant
{
    private const string Namespace = "ReliableFW.Nano.Firmware.";

    /// <param name="folder">For the compiled plant.</param>
    public static TrimmedLibrary LibraryFor(DeviceProject firmware, string folder)
    {
        Assembly[] references =
        [
            typeof(object).Assembly,
            Assembly.Load("System.Runtime"),
            typeof(Settings).Assembly,
            typeof(Wiring).Assembly,
            typeof(ReliableFW.Nano.Telemetry.IBuildDigest).Assembly,
        ];
        string[] sources = [.. firmware.Sources.Where(file => Repository.PlantFiles.Contains(Path.GetFileName(file)))];
        var plant = new DeviceProject("Plant", IsProgram: false, sources, [], []);
        var compiled = Assembly.Load(File.ReadAllBytes(DeviceCompiler.Compile(plant, references.Select(a => a.Location), folder)));
        T Create<T>(string method) => compiled.GetType(Namespace + "Plant")!.GetMethod(method)!.CreateDelegate<Func<T>>()();
        try
        {
            Settings settings = Create<Settings>("CreateSettings");
            Wiring.Prepare(settings, Create<Wiring>("CreateWiring"));
            var objective = (IObjective)compiled.CreateInstance(Namespace + "PlantObjective")!;
            return TrimmedLibrary.For(new PlantSpec(settings, ramped: true, objective).Affine);
        }
        catch (ArgumentException refusal)
        {
            throw new BuildException(
                $"the firmware of {sources[0]} would halt at power-up: {refusal.Message}; "
                    + "correct the plant file and run `rfw generate` again"
            );
        }
    }
}
