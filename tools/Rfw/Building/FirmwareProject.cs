using System.Buffers.Binary;
using System.Security.Cryptography;
using DeviceBuild;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Generation;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Building;

/// <summary>The text of a plant's whole firmware solution: the repository's own files, which this program carries, and the plant's.</summary>
/// <param name="Files">By path. The layout is the repository's, so the projects' references hold as they are.</param>
/// <param name="Digest">What the running firmware reports.</param>
internal sealed record FirmwareProject(IReadOnlyDictionary<string, string> Files, long Digest)
{
    public const string Solution = "Firmware.sln";
    public const string Program = "hardware/Firmware/Firmware.nfproj";

    private const string ResourcePrefix = "firmware/";
    private const string PlantFolder = "hardware/Firmware/Plant/";

    /// <param name="plant">The plant.</param>
    /// <param name="folder">Where the project is kept. The user's own sensors there count toward the digest.</param>
    public static FirmwareProject Of(Plant plant, string? folder = null)
    {
        Wiring wiring = SettingsSource.WiringOf(plant);
        SortedDictionary<string, string> files = SourceFor(plant);
        files[Solution] = SolutionFile.Write(
            files.Where(file => file.Key.EndsWith(".nfproj", StringComparison.Ordinal)),
            Program
        );
        files[PlantFolder + "Plant.cs"] = SettingsSource.Write(plant, wiring);
        files[PlantFolder + "PlantObjective.cs"] = ObjectiveSource.Write(plant);
        long digest = DigestOf(files.Concat(folder == null ? [] : SensorFiles.ReadOwn(plant, folder)));
        files[PlantFolder + "PlantObjective.cs"] = ObjectiveSource.Write(plant, digest);
        return new(files, digest);
    }

    /// <summary>Those of the repository's files that a plant's firmware needs.</summary>
    public static SortedDictionary<string, string> SourceFor(Plant plant)
    {
        SortedDictionary<string, string> files = SourceWith(
            TrimmedLibrary.For(new PlantSpec(plant.Settings, ramped: true, FormulaObjective.Of(plant)).Affine)
        );
        UnusedDrivers.Remove(files, plant);
        SensorFiles.Fit(files, plant.External);
        return files;
    }

    private static SortedDictionary<string, string> SourceWith(TrimmedLibrary library)
    {
        Dictionary<string, string> resources = typeof(FirmwareProject)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .ToDictionary(name => name[ResourcePrefix.Length..].Replace('\\', '/'));
        var files = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (string path in resources.Keys.Where(path => !path.StartsWith(TrimmedLibrary.StandIns, StringComparison.Ordinal)))
        {
            if (library.SourceFor(path) is { } source)
            {
                files[path] = TextFiles.Resource(resources[source]);
            }
        }

        return files;
    }

    // 48 bits, so that it survives a tool that reads numbers as doubles; 0 stands for no digest.
    private static long DigestOf(IEnumerable<KeyValuePair<string, string>> files)
    {
        string text = string.Concat(files.Select(file => $"{file.Key}\0{file.Value}\0")).ReplaceLineEndings("\n");
        return 1 + (BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(TextFiles.Utf8.GetBytes(text))) >>> 16);
    }
}
