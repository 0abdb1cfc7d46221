namespace DeviceBuild;

/// <summary>Builds what is shipped: the .pe files, the deployment image and the NuGet packages.</summary>
internal static class Release
{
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
        string[] assemblies = PeBuilder.Build(Repository.FirmwareFor(plant), store, folder, applyRules: true);
        long libraryBytes = LibraryBytes(folder);
        if (libraryBytes > MostLibraryBytes)
        {
            throw new BuildException($"the library's .pe files have {libraryBytes} bytes; their budget is {MostLibraryBytes}");
        }

        File.WriteAllBytes(image, PeBuilder.Image(assemblies.Select(File.ReadAllBytes)));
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
            assemblies.Select(Path.GetFileNameWithoutExtension).Contains(Path.GetFileNameWithoutExtension(file))
        );
        foreach (string specification in built.Select(file => Shell.Escape(Path.Combine(Repository.Root, file))))
        {
            Shell.RunDotnet(
                "pack",
                packer,
                "--output",
                folder,
                $"-p:NuspecFile={specification}",
                $"-p:NuspecBasePath={Shell.Escape(folder)}"
            );
        }

        foreach (string file in assemblies.Append(image).Concat(Directory.GetFiles(folder, "*.nupkg").Order()))
        {
            Console.WriteLine($"{new FileInfo(file).Length,8} bytes  {Path.GetFileName(file)}");
        }

        Console.WriteLine($"The image is {image}");
    }
}
