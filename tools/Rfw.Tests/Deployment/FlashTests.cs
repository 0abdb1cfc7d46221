using System.Text.RegularExpressions;
using ReliableFW.Nano;

namespace Tests;

public class FlashTests : Scratch
{
    [SkippableFact]
    public void ABlankBoardGetsItsRuntimeOnceAndEachImageIsConfirmed()
    {
        using Workbench bench = Bench();
        (int code, string output, string error) = Rfw(Flash(bench));
        Assert.True(code == 0, error);
        Assert.Contains("heater on GPIO 18 goes to 20 %", error);
        Assert.Contains("(a new board has none), so a run that is under way is not stopped", error);
        Assert.Contains("No runtime answers. Installing runtime 1.17.0.257", output);
        Assert.Contains($"Confirmed: the board runs 'my-plant', digest {Digest()}, and is idle.", output);

        Build("max = 70", "max = 69");
        Assert.Contains($"digest {Digest()},", Succeeds(Flash(bench)));
        Assert.Equal((1, 2), (bench.Count("--update"), bench.Count("--deploy")));
    }

    [SkippableFact]
    public void APlantWithNoCom2IsConfirmedOnTheUsbConsoleAfterAWarningOfItsAutostart()
    {
        using Workbench bench = Bench(hasRuntime: true);
        Build("autostart = false", "autostart = true");
        Build("com2_", "# com2_");
        (int code, string output, string error) = Rfw("flash", In("fw"), "--port", bench.Usb, "--nanoff", bench.Nanoff, "--yes");
        Assert.True(code == 0, error);
        Assert.Contains("a run begins at once", error);
        Assert.Contains("the USB console takes no commands, so a run that is under way is not stopped", error);
        Assert.Contains("Confirmed", output);
    }

    [SkippableTheory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void TheConsoleConfirmsAnImageInDebuggerModeAndAtAPicosSpeed(bool debuggerMode, bool slow)
    {
        using Workbench bench = Bench(hasRuntime: true);
        Build("autostart = false", "autostart = true");
        Build("com2_", "# com2_");
        (bench.DebuggerMode, bench.SlowConsole) = (debuggerMode, slow);
        string[] flash = ["flash", In("fw"), "--port", bench.Usb, "--nanoff", bench.Nanoff, "--yes"];
        if (slow)
        {
            Fails("at 921600 baud (0 lines", [.. flash, "--baud", "921600", "--wait", "1"]);
        }

        Assert.Contains($"digest {Digest()},", Succeeds(flash));
    }

    [SkippableFact]
    public void ARunIsStoppedAndItsOutputsAreParkedBeforeADeployment()
    {
        using Workbench bench = Running();
        (int code, string output, string error) = Rfw(Flash(bench));
        Assert.True(code == 0, error);
        Assert.Contains("The board is running now", error);
        Assert.Contains("Stopped: the outputs are at their fallback position", output);
        Assert.True(SpinWait.SpinUntil(() => bench.Halted != null, TimeSpan.FromSeconds(30)));
        Assert.Equal((ControllerState.Idle, true), bench.Halted);
    }

    [SkippableFact]
    public void ABoardThatWillNotStopIsFlashedOnlyWithNoStop()
    {
        using Workbench bench = Running();
        bench.HearsCommands = false;
        Fails("does not obey stop, and is still running", Flash(bench, "--wait", "1"));
        Assert.Equal(1, bench.Count("--deploy"));

        Build("max = 70", "max = 69");
        Assert.Contains("--no-stop was given, so a run that is under way is not stopped", Rfw(Flash(bench, "--no-stop")).Error);
        Assert.Equal(ControllerState.Running, bench.Halted?.State);
    }

    [SkippableFact]
    public void NeitherSilenceNorTheSamePlantWithAnotherTableConfirmsAnImage()
    {
        using Workbench bench = Bench(hasRuntime: true);
        bench.Boots = false;
        Fails("did not report it in 1 s", Flash(bench, "--wait", "1"));
        bench.Boots = true;
        Succeeds(Flash(bench));
        long old = Digest();

        bench.Boots = false;
        Build(", 110]]", ", 109]]");
        Fails($"reports 'my-plant' with digest {old}, not this image's {Digest()}", Flash(bench, "--wait", "5"));
    }

    [SkippableFact]
    public void AnImageIsDeployedOnlyOnARuntimeWithItsChecksums()
    {
        using Workbench bench = Bench();
        string other = "ESP32_REV0\n  mscorlib v100.22.0.4, checksum 0x00000001\n";
        bench.Set("runtime", other);
        bench.Set("runtime-1.17.0.257", other);
        Fails("has no mscorlib with checksum 0x", Flash(bench));
        Fails("E9005", Flash(bench, "--runtime", "1.17.0.1"));
        Assert.Equal((2, 0), (bench.Count("--update"), bench.Count("--deploy")));

        bench.Set("runtime-1.17.0.1", Workbench.RuntimeFor("ESP32"));
        Assert.Contains("ESP32_PICO, matches", Succeeds(Flash(bench, "--runtime", "1.17.0.1", "--target", "ESP32_PICO")));
    }

    [SkippableTheory]
    [InlineData("ESP32-S3", null)]
    [InlineData("ESP32-S3", "ESP32_S3_OCTAL")]
    [InlineData("ESP32-S3", "AtomS3")]
    [InlineData("ESP32-C3", "ESP32_C3")]
    public void NothingIsWrittenToAnotherChip(string chip, string target)
    {
        using Workbench bench = Bench(chip);
        if (target != null)
        {
            bench.Set("runtime", $"{target}\n{Workbench.RuntimeFor(chip).Split('\n', 2)[1]}");
        }

        IsRefused($"the board is an {chip.ToLowerInvariant()}, and the image has the pins of an esp32;", Flash(bench));
        Assert.Equal(0, bench.Count("--update") + bench.Count("--deploy"));
    }

    [SkippableFact]
    public void ABusyPortIsNotTakenForABlankBoard()
    {
        using Workbench bench = Bench(hasRuntime: true);
        bench.Set("busy", "");
        Fails("another program is using", Flash(bench));
        Assert.Equal(0, bench.Count("--update"));
    }

    [SkippableFact]
    public void WhatCanBeRefusedIsRefusedBeforeTheBoardIsTouched()
    {
        using Workbench bench = Bench();
        IsRefused("with --telemetry", "flash", In("fw"), "--port", bench.Usb, "--nanoff", bench.Nanoff, "--yes");
        IsRefused("no such port", [.. Flash(bench).Select(word => word == bench.Com2 ? In("absent") : word)]);
        IsRefused("is not a file", [.. Flash(bench).Select(word => word == bench.Nanoff ? In("absent") : word)]);
        IsRefused("--target needs a value", Flash(bench, "--target=--masserase"));
        Assert.All(["2.5.158", "3.0.0"], version =>
        {
            bench.Set("version", version);
            IsRefused($"nanoff is {version}, and rfw needs 2.5.162", Flash(bench));
        });

        File.AppendAllText(In("plant.toml"), "\n");
        IsRefused("has changed since the image was built", Flash(bench));
        File.AppendAllText(In("fw/firmware.bin"), "x");
        IsRefused("is not what firmware.json describes", Flash(bench));
        Write("fw/firmware.json", "{}");
        IsRefused("is not what firmware.json describes", Flash(bench));
        File.Delete(In("fw/firmware.bin"));
        IsRefused("holds no image", Flash(bench));
        Build("autostart = false", "autostart = true");
        Build("com2_", "# com2_");
        Build("[board]", "[board]\nusb_console = false");
        IsRefused("sends no telemetry", Flash(bench));
        Assert.All(bench.Calls, call => Assert.Equal("--version", call));
    }

    [SkippableTheory]
    [InlineData("")]
    [InlineData("no\n")]
    public void WithoutAYesTheBoardIsNotTouched(string answer)
    {
        using Workbench bench = Bench();
        string[] arguments = [typeof(global::Rfw.Commands.Cli).Assembly.Location, .. Flash(bench).Where(word => word != "--yes")];
        (int code, string output) = Terminal.Run(new(DeviceBuild.Shell.Dotnet, arguments), answer);
        Assert.Contains("the outputs can move", output);
        Assert.Contains("the board was not touched", output);
        Assert.Equal(1, code);
        Assert.Equal(["--version"], bench.Calls);
    }

    [SkippableTheory]
    [InlineData("--nanodevice --devicedetails --port P", 9000)]
    [InlineData("--nanodevice --devicedetails", 6001)]
    [InlineData("--nanodevice --platform esp32 --devicedetails --serialport P", 9000)]
    [InlineData("--platform esp32s3 --update --serialport P", 9000)]
    [InlineData("--update --serialport P --fwversion", 9000)]
    [InlineData("--nanodevice --deploy --serialport P", 2002)]
    public void TheStandInRefusesWhatNanoffRefuses(string arguments, int error)
    {
        using Workbench bench = Bench(hasRuntime: true);
        Assert.Equal(error % 256, DeviceBuild.Shell.Run(bench.Nanoff, arguments.Replace("P", bench.Usb).Split(' ')).ExitCode);
    }

    private static void Fails(string cause, string[] args)
    {
        (int code, string output, string error) = Rfw(args);
        Assert.Contains(cause, error);
        Assert.DoesNotContain("Confirmed", output);
        Assert.Equal(1, code);
    }

    private Workbench Bench(string chip = "ESP32", bool hasRuntime = false)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        Succeeds("new", In("plant.toml"));
        Workbench.BuildWithCoreLibrary(In("plant.toml"), In("fw"));
        var bench = new Workbench(In("bench"), chip);
        if (hasRuntime)
        {
            bench.Set("runtime", Workbench.RuntimeFor(chip));
        }

        return bench;
    }

    // The wait after a move outlasts the test, so the run neither ends nor faults on the bench's constant readings.
    private Workbench Running()
    {
        Workbench bench = Bench(hasRuntime: true);
        Write("plant.toml", Regex.Replace(File.ReadAllText(In("plant.toml")), @"(?m)^settle_ms = \d+", "settle_ms = 3000000"));
        Build("autostart = false", "autostart = true");
        Assert.Contains("and is running", Succeeds(Flash(bench)));
        return bench;
    }

    private void Build(string from, string to) =>
        Workbench.BuildWithCoreLibrary(Write("plant.toml", File.ReadAllText(In("plant.toml")).Replace(from, to)), In("fw"));

    private long Digest() => global::Rfw.Building.FirmwareImage.Load(In("fw")).Digest;

    private string[] Flash(Workbench bench, params string[] more) =>
        ["flash", In("fw"), "--port", bench.Usb, "--telemetry", bench.Com2, "--nanoff", bench.Nanoff, "--yes", .. more];
}
