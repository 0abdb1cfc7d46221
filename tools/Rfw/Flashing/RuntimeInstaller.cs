using System.Text.RegularExpressions;
using DeviceBuild;
using Rfw.Building;

namespace Rfw.Flashing;

/// <summary>Sees that the board is the image's chip, and has a runtime that can load the image.</summary>
internal sealed partial class RuntimeInstaller(Nanoff nanoff, FirmwareImage image, TextWriter output)
{
    /// <summary>A release whose native checksums are those of the pinned packages. The latest will not always be one.</summary>
    public const string PinnedVersion = "1.17.0.257";

    // A runtime that has just been reset or installed takes a moment to answer.
    private const int Tries = 3;
    private const int PauseMilliseconds = 1000;

    /// <param name="target">A runtime's target to install in any case, or null for nanoff's choice if one is needed.</param>
    /// <param name="version">A runtime's version to install in any case, or null for the pinned one if one is needed.</param>
    public void Ensure(string? target, string? version)
    {
        Runtime? runtime = AskPatiently();
        string? chip = runtime == null ? null : ChipOf(runtime.Target);
        RequireChip(chip ?? nanoff.AskChip());
        string? reason = (target ?? version) != null ? "A runtime was named" : Lack(runtime);
        if (reason != null)
        {
            output.WriteLine($"{reason}. Installing runtime {version ?? PinnedVersion}, which takes a few minutes.");
            nanoff.InstallRuntime(target, version ?? PinnedVersion);
        }

        // Both asking the boot ROM and installing reset the board.
        runtime = reason != null || chip == null ? AskPatiently() : runtime;
        if (Lack(runtime) is { } lack)
        {
            throw new BuildException(
                $"{lack}, so the image was not deployed. "
                    + (
                        runtime == null
                            ? "Press the board's reset button and try again; a board with two USB sockets may answer on the other."
                            : "Name a 1.17 runtime that has it with --runtime or --target; `nanoff --listtargets --platform esp32` lists them."
                    )
            );
        }

        output.WriteLine($"The runtime, {Text.Printable(runtime!.Target)}, matches the image.");
    }

    // Targets that are named after a board do not tell the chip.
    private static string? ChipOf(string target) =>
        ChipInTarget().Match(target) is { Success: true } match ? $"ESP32-{match.Groups[1].Value}".TrimEnd('-') : null;

    [GeneratedRegex(@"^ESP32_(?:(S3|C3)(?:_|$)|(?:PSRAM_)?REV\d$)")]
    private static partial Regex ChipInTarget();

    private void RequireChip(string chip)
    {
        if (!chip.Equals(Text.Word(image.Chip), StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"the board is an {chip.ToLowerInvariant()}, and the image has the pins of an {Text.Word(image.Chip)}; "
                    + "check --port, or correct the plant file's [board] table and build again"
            );
        }
    }

    private Runtime? AskPatiently()
    {
        Runtime? runtime = nanoff.AskRuntime();
        for (int tried = 1; runtime == null && tried < Tries; tried++)
        {
            Thread.Sleep(PauseMilliseconds);
            runtime = nanoff.AskRuntime();
        }

        return runtime;
    }

    private string? Lack(Runtime? runtime) =>
        runtime == null
            ? "No runtime answers"
            : image
                .Native.Where(needed => runtime.Native.GetValueOrDefault(needed.Key) != needed.Value)
                .Select(needed => $"The board's runtime has no {needed.Key} with checksum 0x{needed.Value:X8}")
                .FirstOrDefault();
}
