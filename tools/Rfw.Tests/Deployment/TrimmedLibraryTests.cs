using System.Reflection;
using DeviceBuild;
using ReliableFW.Nano.Tests;
using Rfw.Building;
using Rfw.Plants;

namespace Tests;

public class TrimmedLibraryTests : Scratch
{
    // The bench rig as its user might edit it. Returns the refusal, and then how often an actuator was written.
    private const string EditedSetUp = """
        namespace ReliableFW.Nano.Firmware;

        public sealed class Edited : IActuator
        {
            private int _writes;

            public static string SetUp(float curvature)
            {
                Settings settings = Plant.CreateSettings();
                settings.Sensors[0].Curvature = curvature;
                Edited actuator = new();
                try
                {
                    _ = new Controller(settings, new PlantObjective(), new ISensor[3], new IActuator[] { actuator, actuator }, null);
                    return "accepted";
                }
                catch (System.NotSupportedException refusal)
                {
                    return refusal.Message + "; writes: " + actuator._writes;
                }
            }

            public void Write(float value) => _writes++;
        }
        """;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AProjectRunsItsKindOfPlantAsTheWholeLibraryDoes(bool affine)
    {
        string whole = TrimmedRun.Outcome(affine);
        Assert.StartsWith("Ended", whole);
        Assert.Equal(whole, Call(BenchRigProject(affine), "Tests.TrimmedRun", "Outcome", affine));
    }

    [Theory]
    [InlineData(true, "built for an affine plant, and has no planner for curvature")]
    [InlineData(false, "describe an affine plant, and this firmware was built without")]
    public void AProjectEditedIntoTheOtherKindIsRefusedBeforeAnActuatorIsWritten(bool affine, string cause)
    {
        string refusal = Call(BenchRigProject(affine), "Firmware.Edited", "SetUp", affine ? 0.5f : 0);
        Assert.Contains(cause, refusal);
        Assert.EndsWith("in the plant file and run rfw build again; writes: 0", refusal);
    }

    [Theory]
    [InlineData("name = \"sum\"", "name = \"total\"", true)]
    [InlineData("name = \"sum\"", "name = \"sum\"\ncurvature = 0.5", false)]
    [InlineData("name = \"sum\"", "name = \"sum\"\ncurvature = [0, 0]", true)]
    [InlineData("name = \"sum\"", "name = \"sum\"\ndrift = 0.01", false)]
    [InlineData("name = \"sum\"", "name = \"sum\"\nresponse_ms = 5000", false)]
    [InlineData("name = \"sum\"", "name = \"sum\"\novershoot = 0.5", false)]
    [InlineData("name = \"sum\"", "name = \"sum\"\nresolution = 0.01", false)]
    [InlineData("(a - 0.9)^2", "(left - 0.9)^2", false)]
    public void BothToolsKeepTheStrategyThatThePlantUses(string from, string to, bool affine)
    {
        string plant = Edited("bench-rig", from, to);
        IEnumerable<string> written = FirmwareProject.Of(PlantFile.Load(plant)).Files.Keys;
        Assert.Equal(affine, written.Contains("ReliableFW.Nano/Safety/Affine/AffineEvidence.cs"));
        Assert.Equal(!affine, written.Contains("ReliableFW.Nano/Safety/Curved/CurvedEvidence.cs"));

        Succeeds("generate", plant, "--out", Folder);
        Assert.Equal(TrimmedLibrary.For(affine), LibraryForGenerated());
    }

    [Fact]
    public void AReleasedPlantCompilesWithTheLibraryForAffinePlants()
    {
        Array.ForEach(Repository.PlantFiles, file => File.Copy(Checkout.PathOf($"tools/Rfw.Tests/Released/{file}.txt"), In(file)));
        Assert.Equal(TrimmedLibrary.Affine, LibraryForGenerated());
        DeviceProject firmware = TrimmedLibrary.Affine.Under(Repository.FirmwareFor(Folder), Repository.Root);
        Assert.Contains("Firmware", DeviceBuildTests.Restored(store => SourceCheck.Run(store, firmware, In("check"))));
    }

    [Fact]
    public void AGeneratedPlantThatTheLibraryRefusesFailsTheBuild()
    {
        Succeeds("generate", Checkout.PlantPath("bench-rig"), "--out", Folder);
        Write("Plant.cs", File.ReadAllText(In("Plant.cs")).Replace("start: 0.2f", "start: 2f"));
        Assert.Contains("would halt at power-up: a.Start", Assert.Throws<BuildException>(LibraryForGenerated).Message);
    }

    // A file that was renamed would otherwise return to both kinds of image unnoticed.
    [Fact]
    public void EveryPathThatIsLeftOutNamesAFile()
    {
        string[] sources = [.. Repository.Library.WithDependencies.SelectMany(project => project.Sources)];
        Assert.All(
            TrimmedLibrary.Both.SelectMany(library => library.Unused.Append(library.Strategy)),
            start =>
                Assert.Contains(sources, file =>
                    file.StartsWith(Path.GetFullPath(TrimmedLibrary.Folder + start, Repository.Root), StringComparison.Ordinal)
                )
        );
    }

    private static string Call(Assembly project, string type, string method, object argument) =>
        (string)project.GetType("ReliableFW.Nano." + type).GetMethod(method).Invoke(null, [argument]);

    private TrimmedLibrary LibraryForGenerated() => GeneratedPlant.LibraryFor(Repository.FirmwareFor(Folder), In("plant"));

    /// <summary>All the source that `rfw build` writes for the bench rig, compiled for the desktop over the virtual board.</summary>
    private Assembly BenchRigProject(bool affine)
    {
        string plant = Edited("bench-rig", "name = \"sum\"", $"name = \"sum\"\ncurvature = {(affine ? "0" : "0.5")}");
        IEnumerable<string> written = FirmwareProject
            .Of(PlantFile.Load(plant))
            .Files.Where(file => file.Key.EndsWith(".cs", StringComparison.Ordinal))
            .Select(file => file.Value);
        IEnumerable<string> rig = Repository
            .VirtualBoard.Sources.Append(Checkout.PathOf("ReliableFW.Nano.Tests/Support/BenchRig.cs"))
            .Append(Checkout.PathOf("hardware/VirtualBoard/Desktop/GC.cs"))
            .Append(Checkout.PathOf("tools/DeviceBuild/TrimmedRun.cs"))
            .Select(file => File.ReadAllText(file).Replace("#if !NANOFRAMEWORK_1_0", "#if true"));
        string compiled = DeviceCompiler.Compile(
            "Project",
            written.Concat(rig).Append(EditedSetUp).Select(source => DeviceCompiler.Parse(source)),
            [typeof(object).Assembly.Location, typeof(Console).Assembly.Location, Assembly.Load("System.Runtime").Location],
            Folder
        );
        return Assembly.Load(File.ReadAllBytes(compiled));
    }
}
