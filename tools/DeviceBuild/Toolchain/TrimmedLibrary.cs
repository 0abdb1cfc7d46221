namespace DeviceBuild;

/// <summary>The library as one kind of plant's firmware carries it: without the strategy that such a plant never uses.</summary>
/// <param name="Kind">The plants that it serves, in a word.</param>
/// <param name="Strategy">The unused strategy's file. Its namesake in LeftOut, which refuses set-up, takes its place.</param>
/// <param name="Unused">How the paths of the files that only that strategy needs begin, within the library's folder.</param>
internal sealed record TrimmedLibrary(string Kind, string Strategy, string[] Unused)
{
    public const string Folder = "ReliableFW.Nano/";
    public const string StandIns = Folder + "LeftOut/";

    // The rest of Safety/Curved stays: the gate and the watch call Transient, which needs it.
    public static readonly TrimmedLibrary Affine = new(
        "affine",
        "Optimization/CurvedStrategy.cs",
        [
            "Numerics/Loop.cs",
            "Planning/Curved/",
            "Safety/Curved/FormulaBound.cs",
            "Safety/Curved/CurvedEvidence.cs",
            "Safety/Curved/PlaneFitter.cs",
            "Safety/Curved/StationLog.cs",
            "Safety/Curved/StationRanking.cs",
        ]
    );

    public static readonly TrimmedLibrary Other = new(
        "other",
        "Optimization/AffineStrategy.cs",
        [
            "Numerics/LinearProgram.cs",
            "Numerics/Simplex.cs",
            "Numerics/Vertex.cs",
            "Planning/Affine/",
            "Planning/LinearProblem.cs",
            "Planning/Paper",
            "Planning/StartUp.cs",
            "Safety/Affine/",
        ]
    );

    public static readonly TrimmedLibrary[] Both = [Affine, Other];

    /// <param name="affine">What the library's PlantSpec.Affine says of the plant.</param>
    public static TrimmedLibrary For(bool affine) => affine ? Affine : Other;

    /// <summary>What is compiled for a file of the repository: the file itself, a stand-in, or null for nothing.</summary>
    /// <param name="path">From the repository's root, with forward slashes.</param>
    public string? SourceFor(string path) =>
        path == Folder + Strategy ? StandIns + Path.GetFileName(Strategy)
        : Unused.Any(start => path.StartsWith(Folder + start, StringComparison.Ordinal)) ? null
        : path;

    /// <summary>A project of the repository at a root, and all that it depends on, over this library.</summary>
    public DeviceProject Under(DeviceProject project, string root) =>
        project with
        {
            Sources =
            [
                .. project
                    .Sources.Select(file => SourceFor(Path.GetRelativePath(root, file).Replace(Path.DirectorySeparatorChar, '/')))
                    .OfType<string>()
                    .Select(path => Path.GetFullPath(path, root)),
            ],
            Projects = [.. project.Projects.Select(part => Under(part, root))],
        };
}
