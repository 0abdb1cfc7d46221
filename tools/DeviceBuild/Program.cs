using System.CommandLine;

namespace DeviceBuild;

internal static class Program
{
    private static readonly Option<string[]> Source = new("--source")
    {
        Description = "An extra NuGet source: a folder or a URL.",
        Recursive = true,
    };
    private static readonly Option<bool> IfInstalled = new("--if-installed")
    {
        Description = "Skip, and say so, if a package or nanoCLR is missing.",
        Recursive = true,
    };
    private static readonly Option<string> Plant = new("--plant")
    {
        Description = "A folder written by `rfw generate`. The default is the bench rig.",
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "Where to write. The default is artifacts/device.",
    };

    private static int Main(string[] args) =>
        new RootCommand("Builds, checks and tests the code that runs on nanoFramework.")
        {
            Source,
            IfInstalled,
            Step(
                new("check", "Compile against the real CoreLibrary and refuse what breaks or allocates on the device.") { Plant },
                Check
            ),
            Step(new("build", "Build the .pe files, the deployment image and the NuGet packages.") { Plant, Out }, Build),
            Step(new("test", "Run ReliableFW.Nano.Tests on the real nanoCLR."), Test),
            Step(new("benchmark", "Count the library's instructions and weigh its heap on the real nanoCLR."), Benchmark),
        }
            .Parse(args)
            .Invoke();

    private static Command Step(Command command, Action<ParseResult, PackageStore> run)
    {
        command.SetAction(parsed =>
        {
            try
            {
                run(parsed, Repository.Store(parsed.GetValue(Source) ?? []));
                return 0;
            }
            catch (UnavailableException missing) when (parsed.GetValue(IfInstalled))
            {
                Console.WriteLine($"SKIPPED device {command.Name}: {missing.Message}");
                return 0;
            }
            catch (Exception error)
                when (error
                        is BuildException
                            or IOException
                            or UnauthorizedAccessException
                            or System.ComponentModel.Win32Exception
                )
            {
                Console.Error.WriteLine($"error: {error.Message}");
                return 1;
            }
        });
        return command;
    }

    private static void Check(ParseResult parsed, PackageStore store)
    {
        string[] passed = SourceCheck.Run(store, parsed.GetValue(Plant), Repository.Artifacts("device-check"));
        Console.WriteLine(
            $"{string.Join(", ", passed)}: compiled against CoreLibrary {Package.CoreLibrary.Version}; no device rule is broken."
        );
        foreach (TrimmedLibrary library in TrimmedLibrary.Both)
        {
            DeviceProject firmware = library.Under(Repository.FirmwareFor(parsed.GetValue(Plant)), Repository.Root);
            SourceCheck.Run(store, firmware, Repository.Artifacts($"device-check/{library.Kind}"));
            Console.WriteLine($"The same holds with the library trimmed for {library.Kind} plants.");
        }

        Console.WriteLine("The other class libraries were stand-ins in this check; `build` uses the real packages.");
    }

    private static void Build(ParseResult parsed, PackageStore store) =>
        Release.Build(store, parsed.GetValue(Plant), Path.GetFullPath(parsed.GetValue(Out) ?? Repository.Artifacts("device")));

    private static void Test(ParseResult parsed, PackageStore store)
    {
        int passed = DeviceTests.Run(store, Repository.Artifacts("device-test"));
        Console.WriteLine("The bench rig's runs end at the same levels, readings and times as on the desktop.");
        foreach (TrimmedLibrary library in TrimmedLibrary.Both)
        {
            DeviceTests.RunTrimmed(library, store, Repository.Artifacts($"device-test/{library.Kind}"));
            Console.WriteLine($"The library for {library.Kind} plants runs one as the desktop does, and refuses the other kind.");
        }

        Console.WriteLine($"nanoCLR: {passed} passed, 0 failed");
    }

    private static void Benchmark(ParseResult parsed, PackageStore store)
    {
        Emulator emulator = Emulator.Find();
        string output = emulator.Run(CountedLibrary.BuildBenchmark(store, Repository.Artifacts("device-benchmark")));
        Console.WriteLine(output[Math.Max(0, output.IndexOf("inputs", StringComparison.Ordinal))..].Trim());
        if (!output.Contains("All targets met.", StringComparison.Ordinal))
        {
            throw new BuildException("the benchmark missed a target or did not finish");
        }
    }
}
