using Rfw.Commands;

namespace Tests;

/// <summary>A test that runs rfw as a user would, with a folder of its own.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("rfw-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static (int Code, string Output, string Error) Rfw(params string[] args)
    {
        StringWriter output = new(),
            error = new();
        int code = Cli.Run(args, output, error);
        return (code, output.ToString().ReplaceLineEndings("\n"), error.ToString());
    }

    protected static string Succeeds(params string[] args)
    {
        (int code, string output, string error) = Rfw(args);
        Assert.True(code == 0, error + output);
        return output;
    }

    protected static void IsRefused(string cause, params string[] args)
    {
        (int code, _, string error) = Rfw(args);
        Assert.Contains(cause, error);
        Assert.Equal(2, code);
    }

    protected string In(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(In(name), text);
        return In(name);
    }

    /// <summary>A shipped plant with the first occurrence of some text replaced.</summary>
    protected string Edited(string plant, string from, string to)
    {
        string text = Checkout.PlantText(plant);
        int at = text.IndexOf(from, StringComparison.Ordinal);
        return Write("plant.toml", text[..at] + to + text[(at + from.Length)..]);
    }
}
