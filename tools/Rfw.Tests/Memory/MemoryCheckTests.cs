using ReliableFW.Nano.Firmware;
using Rfw.Building;
using Rfw.Memory;
using Rfw.Plants;

namespace Tests;

public class MemoryCheckTests : Scratch
{
    [Fact]
    public void AStockBoardThatIsTooSmallIsAWarningWithARemedy()
    {
        string plant = Write("plant.toml", SizedPlant.Text(6, "pppppppp", "curvature = 0.4"));
        const string Warning = "warning: the firmware will not fit the heap: .* 54,472\\. Use fewer inputs .* heap_bytes in .board.\\n";
        Assert.Matches(Warning, Rfw("check", plant).Output);
    }

    [Theory]
    [InlineData(1.0, null)]
    [InlineData(0.99, "warning: the firmware may not fit")]
    [InlineData(0.9, "problem: the firmware will not fit")]
    public void TheFirmwareAndTheRoomToRunAreHeldAgainstTheUsersOwnHeap(double share, string finding)
    {
        int needed = SizeOf(SizedPlant.Text(2, "pp")).Heap + Application.RoomToRun;
        string plant = Write("plant.toml", SizedPlant.Text(2, "pp", board: $"{SizedPlant.Everything}heap_bytes = {(int)(share * needed)}"));
        string line = Rfw("check", plant).Output.Split('\n').SingleOrDefault(line => line.Contains("fit the heap"));
        Assert.Equal(finding, line?[..line.IndexOf(" the heap", StringComparison.Ordinal)]);
    }

    [Theory]
    [InlineData("heap_bytes = 30000", "heap: .* 30,000.*PSRAM")]
    [InlineData("flash_mb = 2", "flash: .* has 65,536 for it.*more flash")]
    public void FirmwareThatCannotFitTheStatedBoardIsNotBuilt(string key, string cause)
    {
        string plant = Edited("bench-rig", "[board]", "[board]\n" + key);
        (int code, _, string error) = Rfw("build", plant, "--out", In("fw"));
        Assert.Matches("error: no image was made, since .* will not fit the " + cause, error);
        Assert.Equal(1, code);
        Assert.False(Path.Exists(In("fw")));
        Assert.Matches("problem: .* will not fit the " + cause, Succeeds("plan", plant));
    }

    [Fact]
    public void LeavingOutCom2IsOfferedIfThatIsEnough()
    {
        int enough = SizeOf(SizedPlant.Text(2, "pp", board: "heartbeat_pin = 42")).Heap + Application.RoomToRun;
        string Checked(int heap) => Rfw("check", Write("plant.toml", SizedPlant.Text(2, "pp", board: $"{SizedPlant.Everything}heap_bytes = {heap}"))).Output;
        Assert.Contains("would also fit without com2_tx", Checked(enough));
        Assert.DoesNotContain("would also fit", Checked(enough - 1));
    }

    [Fact]
    public void LeavingOutTheRecordIsOfferedAndIsEnoughForASmallCurvedPlantOnAStockC3()
    {
        string text = File.ReadAllText(Checkout.PathOf("tools/Rfw.Tests/Outside/c3-curved.toml"));
        Assert.Contains("would also fit with record = false", Rfw("check", Write("plant.toml", text)).Output);
        Assert.DoesNotContain("not fit", Rfw("check", Write("plant.toml", text.Replace("[board]", "[board]\nrecord = false"))).Output);
    }

    [Fact]
    public void TheBenchRigFitsItsChip() => Assert.DoesNotContain("not fit", Succeeds("check", Checkout.PlantPath("bench-rig")));

    [Theory]
    [InlineData("pp", "com2_tx = 47\ncom2_rx = 48", "Device.Gpio")]
    [InlineData("pp", "heartbeat_pin = 42", "IO.Ports")]
    [InlineData("pp", "record = false", "IO.FileSystem")]
    [InlineData("aa", SizedPlant.Everything, "Device.Adc")]
    public void AProjectHasNoPackageForADriverThatItsPlantDoesNotUse(string parts, string board, string package)
    {
        bool Mentions(string text) => FirmwareProject.Of(Load(text)).Files.Values.Any(file => file.Contains("System." + package));
        Assert.True(Mentions(SizedPlant.Text(2, "pa")));
        Assert.False(Mentions(SizedPlant.Text(2, parts, board: board)));
    }

    [Fact]
    public void AProjectWithEveryDriverLeftOutPassesTheDeviceCheck()
    {
        ProjectFolder.Write(In("fw"), FirmwareProject.Of(Load(SizedPlant.Text(2, "aa", board: "record = false"))));
        var firmware = DeviceBuild.DeviceProject.Load(In("fw/" + FirmwareProject.Program), []);
        Assert.Contains("Firmware", DeviceBuildTests.Restored(store => DeviceBuild.SourceCheck.Run(store, firmware, In("check"))));
    }

    private Rfw.Plants.Plant Load(string text) => PlantFile.Load(Write("weighed.toml", text));

    private FirmwareSize SizeOf(string text) => FirmwareSize.Of(Load(text));
}
