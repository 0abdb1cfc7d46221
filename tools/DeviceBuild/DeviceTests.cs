using ReliableFW.Nano.Tests;

namespace DeviceBuild;

/// <summary>Runs ReliableFW.Nano.Tests on the real nanoCLR.</summary>
internal static class DeviceTests
{
    /// <summary>Returns how many passed. Throws unless all did, and the bench rig's runs match the desktop's.</summary>
    public static int Run(PackageStore store, string folder)
    {
        Emulator emulator = Emulator.Find();
        string[] assemblies = PeBuilder.Build(Repository.Tests, store, folder, applyRules: false);
        int expected = Emulator.CountTests(Path.ChangeExtension(assemblies[^1], ".dll"));
        string output = emulator.Run(assemblies),
            desktop = BenchRig.Fingerprint();
        Emulator.RequirePassed(output, expected);
        string? device = output
            .Split('\n', StringSplitOptions.TrimEntries)
            .FirstOrDefault(line => line.StartsWith("Fingerprint", StringComparison.Ordinal));
        return device == desktop
            ? expected
            : throw new BuildException($"the bench rig's runs differ:\nnanoCLR {device}\ndesktop {desktop}");
    }

    /// <summary>Throws unless a trimmed library runs its own kind of plant as the desktop does, and refuses the other.</summary>
    public static void RunTrimmed(TrimmedLibrary library, PackageStore store, string folder)
    {
        Emulator emulator = Emulator.Find();
        DeviceProject program = library.Under(Repository.TrimmedRun, Repository.Root);
        string output = emulator.Run(PeBuilder.BuildJoined(program, store, folder, applyRules: false)),
            desktop = TrimmedRun.Outcome(affine: library == TrimmedLibrary.Affine);
        if (!output.Contains(desktop, StringComparison.Ordinal) || !output.Contains("Refused: ", StringComparison.Ordinal))
        {
            throw new BuildException(
                $"the library trimmed for {library.Kind} plants should give one refusal and \"{desktop}\". nanoCLR printed:\n{output}"
            );
        }
    }
}
