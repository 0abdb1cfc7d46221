using System.Xml.Linq;

namespace DeviceBuild;

/// <summary>Builds a project and what it depends on into .pe files, with the real packages.</summary>
internal static class PeBuilder
{
    /// <summary>Returns every .pe file that the project needs to run, mscorlib first and the project's own last.</summary>
    public static string[] Build(DeviceProject project, PackageStore store, string folder, bool applyRules, Action<string>? rewrite = null)
    {
        store.Restore([.. project.AllPackages, Package.MetadataProcessor]);
        List<string> built = Compile(project, store, folder, applyRules, rewrite);
        Process(store, built, [.. store.Files(project.AllPackages, ".dll"), .. built], folder);
        return [.. store.Files(project.AllPackages, ".pe"), .. built.Select(PeOf)];
    }

    /// <summary>As <see cref="Build"/>, with the projects <see cref="JoinedProject">joined</see>, as an image carries them.</summary>
    public static string[] BuildJoined(DeviceProject program, PackageStore store, string folder, bool applyRules)
    {
        store.Restore([.. program.AllPackages, Package.MetadataProcessor]);
        string parts = Path.Combine(folder, "parts");
        Dictionary<string, int> byteCode = Compile(program, store, parts, applyRules, rewrite: null)
            .ToDictionary(assembly => Path.GetFileNameWithoutExtension(assembly), DeviceRules.ByteCode);
        return BuildStripped(JoinedProject.Of(program, part => byteCode[part.Name], parts), store, folder, applyRules: false);
    }

    /// <summary>As <see cref="Build"/>, without the <see cref="NullableMetadata"/> that only a package's user has a use for.</summary>
    public static string[] BuildStripped(DeviceProject project, PackageStore store, string folder, bool applyRules) =>
        Build(project, store, folder, applyRules, assembly => NullableMetadata.Strip(assembly, store.Files(project.AllPackages, ".dll")));

    /// <summary>A deployment image: the .pe files one after another, each padded to four bytes.</summary>
    public static byte[] Image(IEnumerable<byte[]> assemblies) =>
        [.. assemblies.SelectMany(pe => pe.Concat(new byte[-pe.Length & 3]))];

    private static List<string> Compile(DeviceProject project, PackageStore store, string folder, bool applyRules, Action<string>? rewrite)
    {
        List<string> built = [];
        foreach (DeviceProject part in project.WithDependencies)
        {
            built.Add(DeviceCompiler.Compile(part, store.Files(part.Packages, ".dll").Concat(built), folder));
            rewrite?.Invoke(built[^1]);
            if (applyRules)
            {
                DeviceRules.Require(built[^1], store.Files(project.AllPackages, ".dll").Concat(built));
            }
        }

        return built;
    }

    private static string PeOf(string assembly) => Path.ChangeExtension(assembly, ".pe");

    private static void Process(PackageStore store, List<string> assemblies, string[] hints, string folder)
    {
        string task = Directory
            .GetFiles(store.PathOf(Package.MetadataProcessor), Package.MetadataProcessor.Id + ".dll", SearchOption.AllDirectories)
            .First(file => !Path.GetFileName(Path.GetDirectoryName(file))!.StartsWith("net4", StringComparison.Ordinal));
        string project = Path.Combine(folder, "process.proj");
        new XElement(
            "Project",
            new XElement(
                "UsingTask",
                new XAttribute("TaskName", "MetaDataProcessorTask"),
                new XAttribute("AssemblyFile", Shell.Escape(task))
            ),
            new XElement(
                "Target",
                new XAttribute("Name", "Process"),
                assemblies.Select(assembly => new XElement(
                    "MetaDataProcessorTask",
                    new XAttribute("LoadHints", string.Join(';', hints.Select(Shell.Escape))),
                    new XAttribute("Parse", Shell.Escape(assembly)),
                    new XAttribute("Compile", Shell.Escape(PeOf(assembly)))
                ))
            )
        ).Save(project);
        assemblies.Select(PeOf).ToList().ForEach(File.Delete);

        // The processor can print an error and still exit with 0.
        string output = Shell.RunDotnet("msbuild", project, "-nologo", "-verbosity:quiet", "-nodeReuse:false");
        if (output.Contains("error", StringComparison.OrdinalIgnoreCase) || !assemblies.Select(PeOf).All(File.Exists))
        {
            throw new BuildException($"the metadata processor failed:\n{output}");
        }

        File.Delete(project);
    }
}
