using System.Text;
using DeviceBuild;
using Rfw.Building;
using Rfw.Plants;

namespace Tests;

public class BuildTests : Scratch
{
    private const string NeedsPackages = "rfw build wrote the project, but made no image without nanoFramework's packages: ";

    // A restore that fails is slow, so it is tried once.
    private static string s_unrestored;

    [SkippableTheory]
    [InlineData("esp32", false)]
    [InlineData("esp32", true)]
    [InlineData("esp32-s3", false)]
    [InlineData("esp32-s3", true)]
    [InlineData("esp32-c3", false)]
    [InlineData("esp32-c3", true)]
    public void EachChipGetsAnImageOfAnAffineAndOfACurvedPlant(string chip, bool curved)
    {
        Skip.If(s_unrestored != null, s_unrestored);
        string folder = In("my firmware");
        (int code, _, string error) = Rfw("build", Plant(chip, curved), "--out", folder);
        s_unrestored = error.Contains("could not restore") ? NeedsPackages + error : null;
        Skip.If(s_unrestored != null, s_unrestored);
        Assert.True(code == 0, error);

        FirmwareImage image = FirmwareImage.Load(folder);
        byte[] bytes = File.ReadAllBytes(Path.Combine(folder, "firmware.bin"));
        bool Holds(byte[] part) => bytes.AsSpan().IndexOf(part) >= 0;
        Assert.True(Holds(BitConverter.GetBytes(image.Digest)));
        Assert.True(Holds(Encoding.ASCII.GetBytes(curved ? "(level - 2)^2" : "(x - 0.9)^2")));
        Assert.Equal((curved, !curved), (Holds("CurvedPlanner"u8.ToArray()), Holds("AffinePlanner"u8.ToArray())));
        Assert.Equal(chip == "esp32", Holds("System.Device.Dac"u8.ToArray()));
        Assert.Equal(
            Workbench
                .RuntimeFor(chip.ToUpperInvariant())
                .Split('\n')[1..^1]
                .Select(line => line.Split(' '))
                .Select(words => $"{words[2]} {words[^1]}")
                .Order(),
            image.Native.Select(assembly => $"{assembly.Key} 0x{assembly.Value:X8}").Order()
        );
    }

    [Fact]
    public void APackageThatCannotBeRestoredIsNamedAndNoOldImageStays()
    {
        Workbench.BuildWithCoreLibrary(Plant("esp32"), In("fw"));
        Directory.CreateDirectory(In("empty"));
        Write(
            "NuGet.Config",
            """<configuration><packageSources><clear /><add key="none" value="empty" /></packageSources></configuration>"""
        );
        Write("Directory.Build.props", "not even XML");
        string[] arguments = [typeof(FirmwareImage).Assembly.Location, "build", Plant("esp32-c3"), "--out", In("fw")];
        (int code, string output) = Terminal.Run(new(Shell.Dotnet, arguments) { Environment = { ["RFW_PACKAGE_SOURCE"] = "" } });
        Assert.Contains("(NU1101)", output);
        Assert.Contains("nanoFramework.System.Device.Adc 1.1.24", output);
        Assert.DoesNotContain("Dac", output);
        Assert.Equal(1, code);
        Assert.Contains("Chip.Esp32C3", File.ReadAllText(In("fw/hardware/Firmware/Plant/Plant.cs")));
        IsRefused("holds no image", "flash", In("fw"), "--port", In("port"));
    }

    [Theory]
    [InlineData("esp32-s3", "esp32", false)]
    [InlineData("esp32", "esp32-s3", true)]
    public void TheProjectIsCompleteAndPassesTheDeviceCheckWhateverTheFolderHeldBefore(string before, string chip, bool curved)
    {
        WriteProject(Plant(before, !curved));
        WriteProject(Plant(chip, curved));
        DeviceProject firmware = DeviceProject.Load(In("fw/" + FirmwareProject.Program), []);
        string[] Written(string pattern) => [.. Directory.GetFiles(In("fw"), pattern, SearchOption.AllDirectories).Order()];
        Assert.Equal(Written("*.cs"), firmware.WithDependencies.SelectMany(project => project.Sources).Distinct().Order());
        Assert.Equal(
            Written("*.nfproj"),
            Shell
                .RunDotnet("sln", In("fw/Firmware.sln"), "list")
                .Split('\n', StringSplitOptions.TrimEntries)
                .Where(line => line.EndsWith(".nfproj", StringComparison.Ordinal))
                .Select(line => In("fw/" + line))
                .Order()
        );
        Assert.Equal(chip == "esp32", Written("*").Any(file => File.ReadAllText(file).Contains("System.Device.Dac")));
        Assert.Equal((curved, !curved), (Written("CurvedPlanner.cs").Length == 1, Written("AffinePlanner.cs").Length == 1));
        Assert.Contains("Firmware", DeviceBuildTests.Restored(store => SourceCheck.Run(store, firmware, In("check"))));
    }

    [Theory]
    [InlineData("hardware/Firmware/Program.cs", true)]
    [InlineData("hardware/Esp32/DacActuator.cs", true)]
    [InlineData("Firmware.sln", false)]
    [InlineData("firmware.bin", false)]
    public void AFileThatAPersonWroteOrChangedStays(string file, bool builtBefore)
    {
        Directory.CreateDirectory(In("fw"));
        if (builtBefore)
        {
            WriteProject(Plant("esp32"));
        }

        string mine = Write("fw/" + file, "// mine");
        string[] files = Directory.GetFiles(In("fw"), "*", SearchOption.AllDirectories);
        IsRefused($"{file} is not as rfw build wrote it", "build", Plant("esp32-c3"), "--out", In("fw"));
        Assert.Equal("// mine", File.ReadAllText(mine));
        Assert.Equal(files, Directory.GetFiles(In("fw"), "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void BadInputWritesNothing()
    {
        IsRefused("needs a [board] table", "build", Checkout.PlantPath("cutting"), "--out", In("fw"));
        IsRefused("--out needs a folder", "build", Plant("esp32"), "--out", Write("file", ""));
        Assert.False(Path.Exists(In("fw")));
    }

    [Fact]
    public void TheDigestFollowsWhatTheFirmwareDoesAndNotTheFilesComments()
    {
        string text = File.ReadAllText(Plant("esp32"));
        long Digest(string from, string to) =>
            FirmwareProject.Of(PlantFile.Load(Write("plant.toml", text.Replace(from, to)))).Digest;
        long plain = Digest("[board]", "[board]");
        Assert.Equal(plain, Digest("[board]", "[board] # a comment"));
        Assert.Distinct([
            plain,
            Digest("max = 1.5", "max = 1.4"),
            Digest("0.9", "0.8"),
            Digest("pin = 4", "pin = 23"),
            Digest("2400", "2401"),
            Digest("max = 1.5", "max = 1.5\nresponse_ms = 5000"),
            Digest("max = 1.5", "max = 1.5\novershoot = 0.5"),
            Digest("max = 1.5", "max = 1.5\nresolution = 0.01"),
        ]);
    }

    private void WriteProject(string plant) => ProjectFolder.Write(In("fw"), FirmwareProject.Of(PlantFile.Load(plant)));

    private string Plant(string chip, bool curved = false) =>
        Write(
            "plant.toml",
            $"""
            name = "tank"
            [objective]
            minimize = "{(curved ? "(level - 2)^2 + sqrt(1 + x)" : "(x - 0.9)^2")}"
            [board]
            chip = "{chip}"
            heartbeat_pin = {(chip == "esp32" ? 4 : 10)}
            com2_tx = {(chip == "esp32" ? 18 : 5)}
            com2_rx = {(chip == "esp32" ? 19 : 7)}
            [[input]]
            name = "x"
            min = 0
            max = 1
            start = 0.2
            probe = 0.1
            {(chip == "esp32" ? "pin = 25\noutput = \"dac\"" : "pin = 4")}
            [[sensor]]
            name = "level"
            max = 1.5
            noise = 0.004
            tolerance = 0.1
            {(curved ? "curvature = 2" : "")}
            pin = {(chip == "esp32" ? 34 : 1)}
            calibration = [[200, 0], [2400, 2]]
            """
        );
}
