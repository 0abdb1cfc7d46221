using DeviceBuild;

namespace Tests;

public class DeviceBuildTests : Scratch
{
    private static readonly Lock Store = new();

    [Theory]
    [InlineData("public class Box<T> { }", "generics")]
    [InlineData("public static T Same<T>(T x) => x;", "generics")]
    [InlineData("System.Func<int> _f;", "generics")]
    [InlineData("float[,] _grid;", "multi-dimensional")]
    [InlineData(
        "struct P { public int A, B; } public int Sum(int n) { P p = default; p.A = n; return p.A + p.B; }",
        "a struct value (P)"
    )]
    [InlineData("public long Now() => System.DateTime.UtcNow.Ticks;", "a struct value (DateTime)")]
    [InlineData("public int Run() => Helper().Length; static string Helper() => \"x\";", "ldstr x")]
    [InlineData("public object Run(int n) => n;", "box")]
    [InlineData("public int Run(int n) => new float[n].Length;", "newarr")]
    [InlineData("public int Run(float x) => System.BitConverter.GetBytes(x)[0];", "GetBytes allocates")]
    [InlineData("public static string Show(float x) => x.ToString();", "prints some floats wrongly")]
    public void WhatBreaksOrAllocatesOnTheDeviceFailsTheCheck(string member, string problem) =>
        Assert.Contains(Violations(member), found => found.Contains(problem));

    [Fact]
    public void SetUpAndThrowingMayAllocate() =>
        Assert.Empty(
            Violations(
                "float[] _a; public C() => _a = new float[\"abc\".Length]; public float Get(int i) => i < 0 ? throw new System.ArgumentException(\"i\" + i) : _a[i];"
            )
        );

    [Theory]
    [InlineData(7000, false)]
    [InlineData(7500, true)]
    public void MoreByteCodeThanAnAssemblyHoldsFailsTheCheck(int statements, bool fails)
    {
        // Each statement is nine bytes on the device.
        string body = string.Concat(Enumerable.Repeat("_a *= -n;", statements));
        Assert.Equal(fails, Violations($"static int _a; public static void Run(int n) {{ {body} }}").Count != 0);
    }

    [Fact]
    public void AnAllocationInAnotherOfTheLibrarysAssembliesFailsTheCheck()
    {
        List<string> references = Restored(store => SourceCheck.BaseReferences(store, Folder));
        string Compile(string name, string source) => DeviceCompiler.Compile(name, [DeviceCompiler.Parse(source)], references, Folder);
        references.Add(Compile("ReliableFW.Lower", "public static class Lower { public static int[] Make() => new int[3]; }"));
        string caller = Compile("Caller", "public class C { public int Run() => Lower.Make().Length; }");
        Assert.Contains(DeviceRules.Violations(caller, references), found => found.Contains("newarr"));
    }

    [Fact]
    public void ADesktopOnlyApiDoesNotCompile() =>
        Assert.Contains(
            "MathF",
            Assert.Throws<BuildException>(() => Violations("public float Root(float x) => System.MathF.Sqrt(x);")).Message
        );

    [Theory]
    [InlineData("Test passed,a,1\nTest failed,b,boom\n", 2, "1 passed, 1 failed")]
    [InlineData("Test passed,a,1\nTest skipped,b,why\n", 2, "1 passed, 1 failed")]
    [InlineData("Test passed,a,1\nDone.\n", 2, "1 of 2 tests")]
    [InlineData("Test passed,a,1\nTest passed,b,1\n", 1, "2 of 1 tests")]
    [InlineData("Done.\n", 0, "0 of 0 tests")]
    public void AFailedTestASilentCrashOrAWrongCountFailsTheRun(string output, int expected, string message) =>
        Assert.Contains(message, Assert.Throws<BuildException>(() => Emulator.RequirePassed(output, expected)).Message);

    [Theory]
    [InlineData(20000, "Firmware: a b c")]
    [InlineData(30000, "Firmware.Part1: a b; Firmware: c")]
    [InlineData(40000, "Firmware.Part1: a; Firmware.Part2: b; Firmware: c")]
    public void AnImageHasAsFewAssembliesAsCanHoldItsByteCode(int bytesEach, string assemblies)
    {
        DeviceProject a = new("A", false, ["a", "AssemblyInfo.cs"], [], []),
            b = new("B", false, ["b"], [a], []),
            joined = JoinedProject.Of(new("Firmware", true, ["c"], [a, b], []), _ => bytesEach, Folder);
        IEnumerable<string> parts = joined.WithDependencies.Select(part => $"{part.Name}: {string.Join(' ', part.Sources[..^1])}");
        Assert.Equal(assemblies, string.Join("; ", parts));
        Assert.Equal(joined, joined.WithDependencies.Single(part => part.IsProgram));
    }

    [Fact]
    public void StrippingTheNullableMetadataLeavesAUsersOwnAttributes()
    {
        const string Source = "public class Mark : System.Attribute { } public class C { public string? Name; [Mark] public string? Get(object? o) => Name; }";
        List<string> references = Restored(store => SourceCheck.BaseReferences(store, Folder));
        string assembly = DeviceCompiler.Compile("Annotated", [DeviceCompiler.Parse(Source)], references, Folder);
        NullableMetadata.Strip(assembly, references);
        using var module = Mono.Cecil.ModuleDefinition.ReadModule(assembly);
        Assert.Equal(["<Module>", "C", "Mark"], module.Types.Select(type => type.Name).Order(StringComparer.Ordinal));
        Assert.Equal("Mark", module.GetType("C").Methods.Single(method => method.Name == "Get").CustomAttributes.Single().AttributeType.Name);
    }

    [Fact]
    public void AnImagePadsEachAssemblyToFourBytes() =>
        Assert.Equal(
            [1, 2, 3, 4, 5, 0, 0, 0, 6, 7, 8, 9],
            PeBuilder.Image([
                [1, 2, 3, 4, 5],
                [6, 7, 8, 9],
            ])
        );

    [Fact]
    public void EveryProjectAndPackagePinsTheSameVersions()
    {
        IEnumerable<string> Files(string pattern) =>
            Directory
                .GetFiles(Repository.Root, pattern, SearchOption.AllDirectories)
                .Where(file => !file.StartsWith(Checkout.PathOf("artifacts"), StringComparison.Ordinal));
        var pins = Files("packages.config")
            .Concat(Files("ReliableFW*.nuspec"))
            .SelectMany(file => System.Xml.Linq.XElement.Load(file).Descendants())
            .Where(item => item.Attribute("id")?.Value.StartsWith("nanoFramework", StringComparison.Ordinal) == true)
            .Select(item => $"{item.Attribute("id").Value}.{item.Attribute("version").Value}")
            .Distinct()
            .Order()
            .ToArray();
        var hints = Files("*.nfproj")
            .SelectMany(File.ReadLines)
            .Where(line => line.Contains("<HintPath>"))
            .Select(line => line.Split('\\')[^3])
            .Distinct()
            .Order();
        Assert.Equal(pins, hints);
        Assert.Equal(14, pins.Length);
    }

    [SkippableFact(
        typeof(UnavailableException),
        DisplayName = "The device tests on the real nanoCLR (needs nanoCLR and nanoFramework's packages)"
    )]
    public void TheDeviceTestsPassOnNanoClr() => Assert.True(Restored(store => DeviceTests.Run(store, Folder)) > 0);

    /// <summary>Two restores into one folder would collide.</summary>
    internal static T Restored<T>(Func<PackageStore, T> use)
    {
        lock (Store)
        {
            return use(Repository.Store());
        }
    }

    private List<string> Violations(string members)
    {
        List<string> references = Restored(store => SourceCheck.BaseReferences(store, Folder));
        return DeviceRules.Violations(
            DeviceCompiler.Compile("Sample", [DeviceCompiler.Parse($"public class C {{ {members} }}")], references, Folder),
            references
        );
    }
}
