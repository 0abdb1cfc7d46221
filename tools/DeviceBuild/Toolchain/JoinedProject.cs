namespace DeviceBuild;

/// <summary>
/// Packs a program's projects into as few assemblies as can hold their byte code. The runtime keeps a table in the heap for
/// each assembly, with an entry for every type and member that it uses of another, and joining saves most of those.
/// </summary>
internal static class JoinedProject
{
    private const string FriendsFile = "AssemblyInfo.cs";

    /// <param name="program">The program, with the projects that it depends on.</param>
    /// <param name="byteCode">How many bytes of byte code a project has.</param>
    /// <param name="folder">For the file that opens each assembly's internals to those after it.</param>
    public static DeviceProject Of(DeviceProject program, Func<DeviceProject, int> byteCode, string folder)
    {
        List<List<DeviceProject>> groups = [[]];
        foreach (DeviceProject project in program.WithDependencies)
        {
            if (groups[^1].Append(project).Sum(byteCode) > DeviceRules.MostByteCode)
            {
                groups.Add([]);
            }

            groups[^1].Add(project);
        }

        string[] names = [.. Enumerable.Range(1, groups.Count - 1).Select(part => $"{program.Name}.Part{part}"), program.Name];
        string friends = Path.Combine(folder, FriendsFile);
        File.WriteAllLines(
            friends,
            names.Select(name => $"[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"{name}\")]")
        );
        List<DeviceProject> joined = [];
        foreach ((List<DeviceProject> group, string name) in groups.Zip(names))
        {
            IEnumerable<string> sources = group.SelectMany(part => part.Sources).Where(f => Path.GetFileName(f) != FriendsFile);
            joined.Add(new(name, name == program.Name && program.IsProgram, [.. sources, friends], [.. joined], program.AllPackages));
        }

        return joined[^1];
    }
}
