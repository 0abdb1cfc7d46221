using System.Diagnostics;

namespace DeviceBuild;

/// <summary>A step failed; the message says which and why.</summary>
internal class BuildException(string message) : Exception(message);

/// <summary>A package or tool is not installed, so the step could not be tried.</summary>
internal sealed class UnavailableException(string message) : BuildException(message);

internal static class Shell
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(15);

    /// <summary>The checkout that this tool was built in.</summary>
    public static string Root { get; } = FindRoot();

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static (int ExitCode, string Output) Run(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Limit))
        {
            process.Kill(entireProcessTree: true);
            throw new BuildException($"{program} did not finish in {Limit.TotalMinutes} minutes");
        }

        return (process.ExitCode, output.Result + errors.Result);
    }

    public static string RunDotnet(params IEnumerable<string> arguments) =>
        Run(Dotnet, arguments) switch
        {
            (0, string output) => output,
            var failed => throw new BuildException($"dotnet {string.Join(' ', arguments)} failed:\n{failed.Output}"),
        };

    /// <summary>Text that MSBuild takes literally.</summary>
    public static string Escape(string text) =>
        string.Concat(text.Select(c => "%$@';?*,".Contains(c) ? $"%{(int)c:X2}" : $"{c}"));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ReliableFW.Nano.sln")))
        {
            folder = folder.Parent ?? throw new BuildException("run this tool from a checkout, with dotnet run");
        }

        return folder.FullName;
    }
}
