using DeviceBuild;

namespace Tests;

public class DacAssemblyTests : Scratch
{
    [Theory]
    [InlineData("esp32", true)]
    [InlineData("esp32-s3", false)]
    [InlineData("esp32-c3", false)]
    public void OnlyTheOriginalChipsFirmwareRefersToTheDac(string chip, bool hasDac)
    {
        string plant = $"""
            name = "one"
            [objective]
            maximize = "x"
            [board]
            chip = "{chip}"
            [[input]]
            name = "x"
            min = 0
            max = 1
            start = 0.2
            probe = 0.1
            pin = 4
            """;
        Succeeds("generate", Write("plant.toml", plant), "--out", In("out"));
        DeviceProject firmware = Repository.FirmwareFor(In("out"));
        Assert.Equal(hasDac, firmware.AllPackages.Any(package => package.Id.EndsWith(".Dac", StringComparison.Ordinal)));
        Assert.Equal(
            hasDac,
            firmware.WithDependencies.SelectMany(part => part.Sources).Any(file => File.ReadAllText(file).Contains("Device.Dac"))
        );
        Assert.Contains("Firmware", DeviceBuildTests.Restored(store => SourceCheck.Run(store, In("out"), In("check"))));
    }
}
