using System.Text;
using DeviceBuild;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Building;
using Rfw.Plants;

namespace Tests;

public class SensorBuildTests : SensorScratch
{
    private const string OnTheChip = "pin = 34\ncalibration = [[100, -0.1], [2880, 0.9]]";

    private const string Humidity = """
        using ReliableFW.Nano;
        namespace OwnSensors;
        public sealed class HumiditySensor : ISensor
        {
            public ReadResult Read(out float value)
            {
                value = 56;
                return ReadResult.Ok;
            }
        }
        """;

    [Fact]
    public void TheGeneratedSourceReadsEachSensorAtItsPlace()
    {
        Succeeds("generate", WithOwnClass("out"), "--out", In("out"));
        var wiring = (Wiring)
            GenerateTests
                .Compile(
                    Directory.GetFiles(In("out"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText),
                    typeof(ReliableFW.Nano.Firmware.I2cBus).Assembly,
                    typeof(VirtualBoard.Board).Assembly
                )
                .GetType("ReliableFW.Nano.Firmware.Plant")
                .GetMethod("CreateWiring")
                .Invoke(null, null);
        VirtualBoard.Board board = new VirtualRig(PlantFile.Load(In("plant.toml")), 1).Board;
        board.Advance(1000);
        board.Connect(() =>
        {
            var sensors = new ISensor[3];
            wiring.OpenSensors(sensors);
            foreach ((int i, (double truth, double error)) in new[] { (37, 0.6), (0.18, 0.012), (56, 0) }.Index())
            {
                (sensors[i] as ITriggeredSensor)?.Trigger();
                for (int tick = 0; tick < 5 && sensors[i] is ITriggeredSensor slow && !slow.IsReady(); tick++)
                {
                    board.Advance(10);
                }

                Assert.Equal(ReadResult.Ok, sensors[i].Read(out float counts));
                Assert.Equal(truth, wiring.Sensors[i].ToUnits(counts), error);
            }
        });
    }

    [Theory]
    [InlineData("Ads1115 I2cBus I2cInput I2cPart Ina226")]
    [InlineData("Ads1115 I2cBus I2cInput I2cPart", Ina, OnTheChip)]
    [InlineData("I2cBus I2cInput I2cPart Ina226", Ads, Own)]
    [InlineData("", Ads, Own, Ina, OnTheChip, "i2c_sda = 25\ni2c_scl = 26\n", "")]
    public void AProjectHasOnlyTheDriversThatItsPlantUses(string drivers, params string[] edits)
    {
        IReadOnlyDictionary<string, string> files = FirmwareProject.Of(PlantFile.Load(Plant(edits))).Files;
        Assert.Equal(drivers, string.Join(' ', files.Keys.Where(path => path.Contains("/I2c/")).Select(Path.GetFileNameWithoutExtension)));
        Assert.Equal(drivers != "", files.Values.Any(text => text.Contains("System.Device.I2c")));
    }

    [Fact]
    public void AMissingClassGetsAStartingFileThatIsNeverReplaced()
    {
        IsRefused("HumiditySensor.cs was missing, so a starting file is there now", "build", Plant(), "--out", In("fw"));
        File.AppendAllText(In("fw/Sensors/HumiditySensor.cs"), "// mine");
        IsRefused("HumiditySensor.cs still has its #error line", "build", Plant(), "--out", In("fw"));
        WriteProject(Plant(Own, "pin = 34\ncalibration = [[100, 0], [2880, 100]]"));
        Assert.EndsWith("// mine", File.ReadAllText(In("fw/Sensors/HumiditySensor.cs")));
    }

    [Fact]
    public void AnOwnClassIsCompiledWithTheDriversAndCountsInTheDigest()
    {
        long digest = WriteProject(WithOwnClass("fw"));
        DeviceProject firmware = DeviceProject.Load(In("fw/" + FirmwareProject.Program), []);
        Assert.Contains(In("fw/Sensors/HumiditySensor.cs"), firmware.Sources);
        Assert.Contains("Firmware", DeviceBuildTests.Restored(store => SourceCheck.Run(store, firmware, In("check"))));
        Assert.Equal(digest, WriteProject(Plant()));
        Write("fw/Sensors/HumiditySensor.cs", Humidity.Replace("56", "57"));
        Assert.NotEqual(digest, WriteProject(Plant()));
    }

    [SkippableFact]
    public void TheImageHoldsTheOwnClassAndItsPackage()
    {
        WithOwnClass("fw");
        string plant = Plant(Ina, OnTheChip, "[board]", "[board]\npackages = \"nanoFramework.Runtime.Native 1.7.11\"");
        (int code, _, string error) = Rfw("build", plant, "--out", In("fw"));
        Skip.If(error.Contains("could not restore"), "no image is made without nanoFramework's packages: " + error);
        Assert.True(code == 0, error);
        string image = Encoding.Latin1.GetString(File.ReadAllBytes(In("fw/firmware.bin")));
        Assert.All(["HumiditySensor", "Ads1115", "System.Device.I2c", "Runtime.Native"], name => Assert.Contains(name, image));
        Assert.DoesNotContain("Ina226", image);
    }

    private string WithOwnClass(string folder)
    {
        Directory.CreateDirectory(In($"{folder}/Sensors"));
        Write($"{folder}/Sensors/HumiditySensor.cs", Humidity);
        return Plant();
    }

    private long WriteProject(string plant)
    {
        var project = FirmwareProject.Of(PlantFile.Load(plant), In("fw"));
        ProjectFolder.Write(In("fw"), project);
        return project.Digest;
    }
}
