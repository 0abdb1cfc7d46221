using System.Xml.Linq;
using DeviceBuild;
using Rfw.Generation;
using Rfw.Plants;
using Rfw.Plants.Parts;

namespace Rfw.Building;

/// <summary>Gives a firmware project the drivers and the packages that its plant's sensors need, and no others.</summary>
internal static class SensorFiles
{
    /// <summary>The folder of a project that holds the user's own classes. Nothing in it is ever replaced or removed.</summary>
    public const string OwnFolder = "Sensors";

    private const string Drivers = "hardware/Firmware/I2c/";
    private const string PackageList = "hardware/Firmware/packages.config";

    private static readonly Package I2c = new("nanoFramework.System.Device.I2c", "1.1.29");

    public static void Fit(SortedDictionary<string, string> files, ExternalSensors external)
    {
        string[] used = [.. external.Parts.OfType<PartInput>().Select(input => $"{Drivers}{input.Driver}.cs")];
        bool Unused(string path) =>
            path.StartsWith(Drivers, StringComparison.Ordinal)
            && (used.Length == 0 || !(used.Contains(path) || path.StartsWith(Drivers + "I2c", StringComparison.Ordinal)));
        files.Keys.Where(Unused).ToList().ForEach(path => files.Remove(path));
        if (!external.Any)
        {
            return;
        }

        (XDocument project, XDocument list) = (XDocument.Parse(files[FirmwareProject.Program]), XDocument.Parse(files[PackageList]));
        XNamespace space = project.Root!.Name.Namespace;
        XElement compile = project.Descendants(space + "Compile").First();
        compile.Attribute("Include")!.Value +=
            (used.Length == 0 ? "" : @";I2c\*.cs") + (external.Parts.Any(part => part is OwnSensor) ? $@";..\..\{OwnFolder}\**\*.cs" : "");
        foreach (Package package in external.Bus == null ? external.Packages : [I2c, .. external.Packages])
        {
            if (list.Root!.Elements().FirstOrDefault(listed => SameId(listed, package)) is { } listed)
            {
                RequireSameVersion(listed, package);
                continue;
            }

            list.Root.Add(
                new XElement(
                    "package",
                    new XAttribute("id", package.Id),
                    new XAttribute("version", package.Version),
                    new XAttribute("targetFramework", "netnano1.0")
                )
            );
            compile.Parent!.Add(
                new XElement(space + "Reference", new XAttribute("Include", $@"..\..\packages\{package.Id}.{package.Version}\lib\*.dll"))
            );
        }

        files[FirmwareProject.Program] = $"{project.Declaration}\n{project}\n";
        files[PackageList] = $"{list.Declaration}\n{list}\n";
    }

    /// <summary>The text of the user's own files in a project's folder, by path; none unless the plant has a sensor of their own.</summary>
    public static IEnumerable<KeyValuePair<string, string>> ReadOwn(Plant plant, string folder) =>
        !plant.External.Parts.Any(part => part is OwnSensor) || !Directory.Exists(Path.Combine(folder, OwnFolder))
            ? []
            : Directory
                .GetFiles(Path.Combine(folder, OwnFolder), "*.cs", SearchOption.AllDirectories)
                .Select(file => KeyValuePair.Create(Path.GetRelativePath(folder, file).Replace('\\', '/'), File.ReadAllText(file)))
                .OrderBy(file => file.Key, StringComparer.Ordinal);

    /// <summary>Writes a starting file for each of the user's own classes that has none.</summary>
    /// <exception cref="InputException">A class is still to be written.</exception>
    public static void RequireOwn(Plant plant, string folder)
    {
        List<string> wanting = [];
        foreach ((int i, SensorPart? part) in plant.External.Parts.Index())
        {
            if (part is not OwnSensor own)
            {
                continue;
            }

            (string name, string path) = (plant.Settings.Sensors[i].Name, Path.Combine(folder, OwnFolder, own.Class + ".cs"));
            if (!Path.Exists(path))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                TextFiles.Write(path, SensorSource.StartingFile(own, plant.Settings.Sensors[i]).ReplaceLineEndings("\n"));
                wanting.Add($"sensor '{name}' is your own, and {path} was missing, so a starting file is there now");
            }
            else if (File.ReadLines(path).Any(line => line.Trim() == SensorSource.Unfinished))
            {
                wanting.Add($"sensor '{name}' is your own, and {path} still has its #error line");
            }
        }

        if (wanting.Count > 0)
        {
            throw new InputException($"{string.Join("; ", wanting)}. Write its Read method, or put your copy there, and run this again");
        }
    }

    private static bool SameId(XElement listed, Package package) =>
        package.Id.Equals((string?)listed.Attribute("id"), StringComparison.OrdinalIgnoreCase);

    private static void RequireSameVersion(XElement listed, Package package)
    {
        if ((string?)listed.Attribute("version") is var version && version != package.Version)
        {
            throw new InputException(
                $"[board] packages has {package.Id} {package.Version}, but the firmware already has its version {version}; leave it out"
            );
        }
    }
}
