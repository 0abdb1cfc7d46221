namespace DeviceBuild;

/// <summary>Builds what is shipped: the .pe files, the deployment image and the NuGet packages.</summary>
internal static class Release
{
    // For the library as any one image carries it.
    private const int MostLibraryBytes = 128 * 1024;

    private static readonly string[] Specifications =
    [
        "ReliableFW.Nano/ReliableFW.Nano.nuspec",
        "ReliableFW.Nano/Telemetry/ReliableFW.Nano.Telemetry.nuspec",
        "hardware/Esp32/ReliableFW.Nano.Esp32.nuspec",
        "hardware/Esp32/NoDac/ReliableFW.Nano.Esp32.NoDac.nuspec",
    ];

    /// <summary>The size of the library's own .pe files, in a folder where they were built.</summary>
    public static long LibraryBytes(string folder) =>
        Repository.Library.WithDependencies.Sum(part => new FileInfo(Path.Combine(folder, part.Name + ".pe")).Length);

    public static void Build(PackageStore store, string? plant, string folder)
    {
        // An image of the last plant must not outlive a failed build of this one.
        string image = Path.Combine(Directory.CreateDirectory(folder).FullName, "firmware.bin");
        File.Delete(image);
        DeviceProject firmware = Repository.FirmwareFor(plant);

        // A package's user may bring any plant, so the packages hold the whole library.
        string whole = Repository.Artifacts("device-whole");
        PeBuilder.Build(firmware, store, whole, applyRules: true);
        PrintSize(LibraryBytes(whole), "the whole library, as its package has it");

        foreach (TrimmedLibrary library in TrimmedLibrary.Both)
        {
            RequireBudget(firmware, library, store, Repository.Artifacts($"device-{library.Kind}"));
        }

        TrimmedLibrary needed = GeneratedPlant.LibraryFor(firmware, Repository.Artifacts("device-plant"));
        string[] assemblies = PeBuilder.BuildJoined(needed.Under(firmware, Repository.Root), store, folder, applyRules: true);
        File.WriteAllBytes(image, PeBuilder.Image(assemblies.Select(File.ReadAllBytes)));
        Pack(firmware, whole, folder);
        foreach (string file in assemblies.Append(image).Concat(Directory.GetFiles(folder, "*.nupkg").Order()))
        {
            PrintSize(new FileInfo(file).Length, Path.GetFileName(file));
        }

        Console.WriteLine($"The image is {image}, with the library for {needed.Kind} plants.");
    }

    private static void RequireBudget(DeviceProject firmware, TrimmedLibrary library, PackageStore store, string folder)
    {
        PeBuilder.BuildStripped(library.Under(firmware, Repository.Root), store, folder, applyRules: true);
        long bytes = LibraryBytes(folder);
        if (bytes > MostLibraryBytes)
        {
            throw new BuildException(
                $"the library's .pe files for {library.Kind} plants have {bytes} bytes; their budget is {MostLibraryBytes}"
            );
        }

        PrintSize(bytes, $"the library for {library.Kind} plants, of a budget of {MostLibraryBytes}");
    }

    private static void Pack(DeviceProject firmware, string whole, string folder)
    {
        string packer = Path.Combine(Directory.CreateDirectory(Repository.Artifacts("device-pack")).FullName, "Pack.csproj");
        File.WriteAllText(
            packer,
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <IsPackable>true</IsPackable>
                <NoPackageAnalysis>true</NoPackageAnalysis>
                <NuspecProperties>version=$(Version)</NuspecProperties>
              </PropertyGroup>
            </Project>
            """
        );
        IEnumerable<string> built = Specifications.Where(file =>
            firmware.WithDependencies.Any(project => project.Name == Path.GetFileNameWithoutExtension(file))
        );
        foreach (string specification in built.Select(file => Shell.Escape(Path.Combine(Repository.Root, file))))
        {
            Shell.RunDotnet(
                "pack",
                packer,
                "--output",
                folder,
                $"-p:NuspecFile={specification}",
                $"-p:NuspecBasePath={Shell.Escape(whole)}"
            );
        }
    }

    private static void PrintSize(long bytes, string of) => Console.WriteLine($"{bytes,8} bytes  {of}");
}
