using System.Globalization;
using System.Text.RegularExpressions;
using DeviceBuild;
using Rfw.Building;
using Rfw.Memory;
using Rfw.Plants;
using Xunit.Abstractions;

namespace Tests;

/// <summary>
/// Holds the estimate against the real nanoCLR, which has no hardware on a PC. So the real image is weighed when it has loaded,
/// and its objects are weighed apart, over the virtual board.
/// </summary>
public class NanoClrHeapTests(ITestOutputHelper output) : Scratch
{
    private const string Loaded = """
        uint before = nanoFramework.Runtime.Native.GC.Run(true);
        System.Console.WriteLine("Bytes " + before);
        """;

    private const string TenFields = """
        uint before = nanoFramework.Runtime.Native.GC.Run(true);
        object[] kept = new object[10];
        uint bytes = before - nanoFramework.Runtime.Native.GC.Run(true);
        System.Console.WriteLine("Bytes " + bytes + " " + kept.Length);
        """;

    private const string SetUp = """
        VirtualBoard.Board board = new(VirtualBoard.Model.Esp32S3, new Nothing(), 1);
        board.Connect(() =>
        {
            uint before = nanoFramework.Runtime.Native.GC.Run(true);
            Application kept = new(Plant.CreateSettings(), Plant.CreateWiring(), new PlantObjective(), PlantObjective.Formula, new Esp32.Esp32Clock(), store: new Nothing());
            uint bytes = before - nanoFramework.Runtime.Native.GC.Run(true);
            System.Console.WriteLine("Bytes " + bytes + " " + kept.Events);
        });
        """;

    private const string Nothing = """
        internal sealed class Nothing : VirtualBoard.IVirtualPlant, IRecordStore
        {
            public int Read(int copy, byte[] buffer) => 0;
            public void Write(int copy, byte[] buffer, int length) { }
            public float Counts(int pin, float[] levels) => 0;
            public void OutputsChanged(float[] levels) { }
        }
        """;

    [SkippableTheory(typeof(UnavailableException), DisplayName = "The heap on the real nanoCLR (needs nanoCLR and nanoFramework's packages)")]
    [InlineData(1, "p", "", "")]
    [InlineData(2, "ai", "curvature = 0.4", SizedPlant.Everything)]
    [InlineData(6, "pppppppp", "curvature = 0.4\ndrift = 0.01\nresponse_ms = 5000", SizedPlant.Everything)]
    public void TheEstimatesAreWithinATenth(int inputs, string parts, string declared, string board)
    {
        Emulator emulator = Emulator.Find();
        Plant plant = PlantFile.Load(Write("plant.toml", SizedPlant.Text(inputs, parts, declared, board)));
        ProjectFolder.Write(In("fw"), FirmwareProject.Of(plant));
        DeviceProject firmware = DeviceProject.Load(In("fw/" + FirmwareProject.Program), []);
        Package[] least = [.. firmware.Packages.Where(package => Regex.IsMatch(package.Id, "CoreLibrary|Runtime.Native"))];
        DeviceProject bare = new("Bare", IsProgram: true, [], [], least);
        Skip.If(Printed(emulator, Build(bare, TenFields)) > 200, "this nanoCLR is a 64-bit one, whose objects are larger than a chip's");

        string[] image = Build(firmware, Loaded);
        int tables = Printed(emulator, Build(bare, Loaded)) - Printed(emulator, image) + least.Sum(p => ClassLibrary.Of(p.Id).Tables),
            heap = tables + Printed(emulator, Build(OverTheVirtualBoard(firmware), SetUp, Nothing)),
            flash = PeBuilder.Image(image.Select(File.ReadAllBytes)).Length;
        var estimate = FirmwareSize.Of(plant);
        output.WriteLine($"{estimate}; measured: heap {heap}, image {flash}");
        Assert.InRange(estimate.Heap, 0.9 * heap, 1.1 * heap);
        Assert.InRange(estimate.Image, 0.9 * flash, 1.1 * flash);
    }

    private static int Printed(Emulator emulator, string[] assemblies)
    {
        string printed = emulator.Run(assemblies);
        Match bytes = Regex.Match(printed, @"(?m)^Bytes (\d+)");
        Assert.True(bytes.Success, printed);
        return int.Parse(bytes.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private static DeviceProject OverTheVirtualBoard(DeviceProject project) =>
        project with
        {
            Projects = [Repository.VirtualBoard, .. project.Projects.Select(OverTheVirtualBoard)],
            Packages = [.. project.Packages.Where(package => !Regex.IsMatch(package.Id, @"Device\.|IO\.Ports|Hardware\."))],
        };

    // Builds a program with other statements as its entry point.
    private string[] Build(DeviceProject program, string statements, string types = "")
    {
        string main = Write(
            "Main.cs",
            $"namespace ReliableFW.Nano.Firmware; internal static class Program {{ static void Main() {{ {statements} }} }} {types}"
        );
        DeviceProject changed = program with { Sources = [.. program.Sources.Where(f => Path.GetFileName(f) != "Program.cs"), main] };
        return DeviceBuildTests.Restored(store => PeBuilder.BuildJoined(changed, store, In(Path.GetRandomFileName()), applyRules: false));
    }
}
