using System.Diagnostics;
using System.Text.RegularExpressions;
using DeviceBuild;

namespace Rfw.Flashing;

/// <summary>The runtime on a board: its target's name, and each native assembly's checksum.</summary>
internal sealed record Runtime(string Target, Dictionary<string, uint> Native);

/// <summary>nanoFramework's flasher, on one port. The options and the text that is read here are those of <see cref="Supported"/>.</summary>
internal sealed partial class Nanoff(string program, string port)
{
    public static readonly Version Supported = new(2, 5, 162);

    private static readonly string Install = $"dotnet tool update --global nanoff --version {Supported} --allow-downgrade";

    /// <summary>Finds the program, and refuses a version whose options may differ. Touches no port.</summary>
    public static Nanoff Find(string? named, string port)
    {
        string program = named ?? Shell.FindTool("nanoff") ?? throw new InputException($"nanoff was not found; run: {Install}");
        if (!File.Exists(program))
        {
            throw new InputException($"--nanoff names {program}, which is not a file");
        }

        var nanoff = new Nanoff(Path.GetFullPath(program), port);
        (int exitCode, string output) = nanoff.Start("--version");
        if (exitCode != 0 || !Version.TryParse(VersionText().Match(output).Value, out Version? found))
        {
            throw new BuildException($"{program} does not tell its version; run: {Install}\n{output}");
        }

        return Supported <= found && (found.Major, found.Minor) == (Supported.Major, Supported.Minor)
            ? nanoff
            : throw new InputException(
                $"nanoff is {found}, and rfw needs {Supported} or a later {Supported.ToString(2)}; run: {Install}"
            );
    }

    /// <summary>Null if no runtime answers.</summary>
    public Runtime? AskRuntime()
    {
        (int exitCode, string output) = Start(OnPort("--nanodevice", "--devicedetails"));

        // Another program has the port, which says nothing about the runtime.
        if (output.Contains("E6002"))
        {
            throw new BuildException($"another program is using {port}; close it, and try again");
        }

        Dictionary<string, uint> native = NativeAssembly()
            .Matches(output)
            .DistinctBy(line => line.Groups[1].Value)
            .ToDictionary(line => line.Groups[1].Value, line => Convert.ToUInt32(line.Groups[2].Value, 16));
        return exitCode == 0 && native.Count > 0 ? new Runtime(TargetName().Match(output).Groups[1].Value, native) : null;
    }

    /// <summary>Asks the boot ROM, so it needs no runtime. Returns a name such as ESP32-S3.</summary>
    public string AskChip()
    {
        string output = Require(
            $"reach a chip on {port}. Check the cable and the port; some boards need BOOT held down as they reset",
            "--platform",
            "esp32",
            "--devicedetails"
        );
        return ChipName().Match(output) is { Success: true } match
            ? match.Groups[1].Value
            : throw new BuildException($"nanoff did not name the chip:\n{output}");
    }

    // At its normal verbosity this step moves the console's cursor, which can fail while the output is captured.
    public void InstallRuntime(string? target, string version) =>
        Require(
            "install the runtime. It downloads one, so check the network, --target and --runtime",
            [
                "--platform",
                "esp32",
                "--update",
                "--verbosity",
                "minimal",
                "--fwversion",
                version,
                .. target == null ? [] : (string[])["--target", target],
            ]
        );

    /// <summary>Writes the image and reboots the board.</summary>
    public void Deploy(string image) =>
        Require(
            "deploy the image. Reset the board, and try again",
            "--nanodevice",
            "--deploy",
            "--image",
            Path.GetFullPath(image)
        );

    [GeneratedRegex(@"\d+\.\d+\.\d+")]
    private static partial Regex VersionText();

    [GeneratedRegex(@"^ +(\S+) v\S+, checksum 0x([0-9A-F]{8})", RegexOptions.Multiline)]
    private static partial Regex NativeAssembly();

    [GeneratedRegex(@"^ +Target: +(\S+)", RegexOptions.Multiline)]
    private static partial Regex TargetName();

    [GeneratedRegex(@"Connected to:\s+(\S+)")]
    private static partial Regex ChipName();

    private string[] OnPort(params string[] options) => [.. options, "--serialport", port, "--suppressnanoffversioncheck"];

    // Options that amount to no operation end with exit code 0.
    private string Require(string purpose, params string[] options)
    {
        (int exitCode, string output) = Start(OnPort(options));
        return exitCode == 0 && !output.Contains("No operation was performed")
            ? output
            : throw new BuildException($"nanoff could not {purpose}.\n> nanoff {string.Join(' ', OnPort(options))}\n{output}");
    }

    // nanoff is built for .NET 8, which a machine with only the .NET 10 SDK lacks.
    private (int ExitCode, string Output) Start(params string[] arguments) =>
        Shell.Run(new ProcessStartInfo(program, arguments) { Environment = { ["DOTNET_ROLL_FORWARD"] = "Major" } });
}
