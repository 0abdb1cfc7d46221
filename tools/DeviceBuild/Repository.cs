using System.Collections.Concurrent;

namespace DeviceBuild;

/// <summary>The checkout that this tool was built in, and its device projects.</summary>
internal static class Repository
{
    private static readonly ConcurrentDictionary<string, DeviceProject> Loaded = new();

    /// <summary>What `rfw generate` writes.</summary>
    public static string[] PlantFiles { get; } = ["Plant.cs", "PlantObjective.cs"];

    public static string Root { get; } = FindRoot();

    public static DeviceProject Library => Load("ReliableFW.Nano/ReliableFW.Nano.nfproj");

    public static DeviceProject Telemetry => Load("ReliableFW.Nano/Telemetry/ReliableFW.Nano.Telemetry.nfproj");

    public static DeviceProject Adapters => Load("hardware/Esp32/ReliableFW.Nano.Esp32.nfproj");

    /// <summary>The adapters for the S3 and C3, whose runtimes have no DAC assembly.</summary>
    public static DeviceProject AdaptersWithoutDac => Load("hardware/Esp32/NoDac/ReliableFW.Nano.Esp32.NoDac.nfproj");

    public static DeviceProject Firmware => Load("hardware/Firmware/Firmware.nfproj");

    public static DeviceProject FirmwareWithoutDac =>
        Firmware with
        {
            Projects = [.. Firmware.Projects.Select(project => project == Adapters ? AdaptersWithoutDac : project)],
            Packages = [.. Firmware.Packages.Except(Adapters.Packages.Except(AdaptersWithoutDac.Packages))],
        };

    public static DeviceProject VirtualBoard => Load("hardware/VirtualBoard/VirtualBoard.nfproj");

    public static DeviceProject Tests => Load("ReliableFW.Nano.Tests/ReliableFW.Nano.Tests.nfproj");

    /// <summary>
    /// The firmware over the virtual board, as the tests have it, with a program in place of the tests. It keeps their name, to
    /// which the library's internals are open.
    /// </summary>
    public static DeviceProject TrimmedRun =>
        Tests with
        {
            IsProgram = true,
            Sources =
            [
                .. Tests.Sources.Where(file => file.StartsWith(Path.Combine(Root, "hardware"), StringComparison.Ordinal)),
                Path.GetFullPath("ReliableFW.Nano.Tests/Support/BenchRig.cs", Root),
                Path.GetFullPath("tools/DeviceBuild/TrimmedRun.cs", Root),
            ],
            Packages = Telemetry.Packages,
        };

    public static DeviceProject Benchmark => Load("tools/Benchmark/Benchmark.nfproj");

    public static string Artifacts(string name) => Path.Combine(Root, "artifacts", name);

    public static PackageStore Store(params IEnumerable<string> extraSources) => new(Artifacts("device-packages"), extraSources);

    /// <summary>The firmware, with the files that `rfw generate` wrote to a folder in place of the bench rig's.</summary>
    public static DeviceProject FirmwareFor(string? plant)
    {
        if (plant == null)
        {
            return Firmware;
        }

        string[] generated = [.. PlantFiles.Select(file => Path.GetFullPath(Path.Combine(plant, file)))];
        return generated.FirstOrDefault(file => !File.Exists(file)) is { } missing
            ? throw new BuildException($"{missing} does not exist; write it with `rfw generate PLANT --out {plant}`")
            : (File.ReadAllText(generated[0]).Contains("new Wiring(chip: Chip.Esp32,") ? Firmware : FirmwareWithoutDac) with
            {
                Sources =
                [
                    .. Firmware.Sources.Where(file => Path.GetFileName(Path.GetDirectoryName(file)) != "Plant"),
                    .. generated,
                ],
            };
    }

    private static DeviceProject Load(string path) => DeviceProject.Load(Path.GetFullPath(path, Root), Loaded);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ReliableFW.Nano.sln")))
        {
            folder = folder.Parent ?? throw new BuildException("run this tool from a checkout, with dotnet run");
        }

        return folder.FullName;
    }
}
