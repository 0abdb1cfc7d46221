using System.Xml.Linq;

namespace DeviceBuild;

/// <summary>The nanoFramework packages, restored by NuGet into the checkout's artifacts folder.</summary>
internal sealed class PackageStore(IEnumerable<string> extraSources)
{
    private static readonly string Folder = Path.Combine(Shell.Root, "artifacts", "device-packages");

    public static string PathOf(Package package) => Path.Combine(Folder, package.Id.ToLowerInvariant(), package.Version);

    /// <summary>The files directly in each package's lib folder that have one of the extensions.</summary>
    public static string[] Files(IEnumerable<Package> packages, params string[] extensions) =>
        [
            .. packages
                .SelectMany(package => Directory.GetFiles(Path.Combine(PathOf(package), "lib")).Order())
                .Where(file => extensions.Contains(Path.GetExtension(file))),
        ];

    public void Restore(params IEnumerable<Package> packages)
    {
        static bool IsMissing(Package package) => !File.Exists(Path.Combine(PathOf(package), ".nupkg.metadata"));
        Package[] wanted = [.. packages.Distinct().Where(IsMissing)];
        if (wanted.Length == 0)
        {
            return;
        }

        IEnumerable<string> sources = extraSources
            .Append(Environment.GetEnvironmentVariable("RFW_PACKAGE_SOURCE") ?? "")
            .Where(source => source != "")
            .Select(source => Directory.Exists(source) ? Path.GetFullPath(source) : source);
        string project = Path.Combine(Directory.CreateDirectory(Folder).FullName, "Download.csproj");
        new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement(
                "PropertyGroup",
                new XElement("RestorePackagesPath", Shell.Escape(Folder)),
                new XElement("RestoreAdditionalProjectSources", string.Join(';', sources.Select(Shell.Escape)))
            ),
            new XElement(
                "ItemGroup",
                wanted.Select(p => new XElement(
                    "PackageDownload",
                    new XAttribute("Include", p.Id),
                    new XAttribute("Version", $"[{p.Version}]")
                ))
            )
        ).Save(project);
        string output = Shell.Run(Shell.Dotnet, "restore", project, "--nologo", "--force").Output;
        if (wanted.Any(IsMissing))
        {
            string codes = string.Join(
                ", ",
                output
                    .Split([' ', ':'])
                    .Where(word => word.Length == 6 && word.StartsWith("NU1", StringComparison.Ordinal))
                    .Distinct()
            );
            throw new UnavailableException(
                $"NuGet could not restore ({codes}) {string.Join(", ", wanted.Where(IsMissing).Select(p => $"{p.Id} {p.Version}"))}; "
                    + "give a source that has them with --source or RFW_PACKAGE_SOURCE"
            );
        }
    }
}
