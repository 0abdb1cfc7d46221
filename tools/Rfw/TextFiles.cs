using System.Text;

namespace Rfw;

/// <summary>Opens users' text files, and writes results without destroying what a failed run would have replaced.</summary>
internal static class TextFiles
{
    public static readonly Encoding Utf8 = new UTF8Encoding(false);

    /// <summary>Honours a byte-order mark and recognises UTF-16 without one. Bytes that are not UTF-8 become U+FFFD.</summary>
    public static StreamReader Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: {(Directory.Exists(path) ? "is a folder, not a file" : "no such file")}");
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        Encoding encoding = Utf8;
        if (stream.CanSeek)
        {
            byte[] head = new byte[512];
            int count = stream.Read(head);
            stream.Position = 0;
            bool MostlyZero(int parity) => 3 * head.Take(count).Where((b, at) => b == 0 && at % 2 == parity).Count() > count;
            encoding =
                MostlyZero(0) == MostlyZero(1) ? Utf8 : new UnicodeEncoding(bigEndian: MostlyZero(0), byteOrderMark: false);
        }

        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true);
    }

    /// <summary>Refuses an output that is one of the inputs or another output. Null paths are skipped.</summary>
    public static void RequireDistinct(params string?[] paths)
    {
        static string Resolve(string path) =>
            (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
            ?? Path.GetFullPath(path);
        if (paths.Contains(""))
        {
            throw new InputException("a file name is empty");
        }

        if (paths.OfType<string>().GroupBy(Resolve).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException($"{twice.First()} is named twice, so writing it would destroy the other file");
        }
    }

    /// <summary>A file that is built into this program.</summary>
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(TextFiles).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static void Write(string path, string text)
    {
        using var file = new OutputFile(path);
        file.Writer.Write(text);
        file.Commit();
    }
}

/// <summary>A file that takes its content only on <see cref="Commit"/>; until then an older file of that name is untouched.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly FileStream _draft;

    public OutputFile(string path)
    {
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        if (Directory.Exists(path) || !Directory.Exists(folder))
        {
            throw new InputException(
                $"{path}: {(Directory.Exists(path) ? "is a folder, not a file" : "its folder does not exist")}"
            );
        }

        _path = path;
        _draft = new FileStream(
            Path.GetTempFileName(),
            FileMode.Create,
            FileAccess.ReadWrite,
            FileShare.None,
            4096,
            FileOptions.DeleteOnClose
        );
        Writer = new StreamWriter(_draft, TextFiles.Utf8) { NewLine = "\n" };
    }

    public StreamWriter Writer { get; }

    public static OutputFile? IfNamed(string? path) => path == null ? null : new OutputFile(path);

    // Copied and not renamed, so that links, pipes and devices stay what they are.
    public void Commit()
    {
        Writer.Flush();
        _draft.Position = 0;
        using var target = new FileStream(_path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        _draft.CopyTo(target);
    }

    public void Dispose() => Writer.Dispose();
}
