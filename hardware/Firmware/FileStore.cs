using System.IO;

namespace ReliableFW.Nano.Firmware;

/// <summary>Keeps each copy of the controller's record in a file of its own. Opening a file makes garbage.</summary>
public sealed class FileStore : IRecordStore
{
    private readonly string[] _paths;

    /// <param name="folder">With its last separator.</param>
    public FileStore(string folder) => _paths = new[] { folder + "rfw0.rec", folder + "rfw1.rec" };

    /// <summary>On the runtime's drive in the chip's own flash. Null in a firmware that keeps no record.</summary>
    public static IRecordStore? InFlash() => new FileStore("I:\\");

    public int Read(int copy, byte[] buffer)
    {
        if (!File.Exists(_paths[copy]))
        {
            return 0;
        }

        FileStream file = new(_paths[copy], FileMode.Open, FileAccess.Read);
        try
        {
            // The runtime gives -1, and not 0, at the end of a file.
            int length = file.Read(buffer, 0, buffer.Length);
            return length < 0 ? 0 : length;
        }
        finally
        {
            Close(file);
        }
    }

    public void Write(int copy, byte[] buffer, int length)
    {
        FileStream file = new(_paths[copy], FileMode.Create, FileAccess.Write);
        try
        {
            file.Write(buffer, 0, length);
        }
        finally
        {
            Close(file);
        }
    }

    // A file is committed when it is closed. The runtime's Dispose hides a failure of that, and leaves the finaliser due, whose
    // thread takes 600 bytes of heap.
#pragma warning disable CA1816
    private static void Close(FileStream file)
    {
        System.GC.SuppressFinalize(file);
        file.Close();
    }
#pragma warning restore CA1816
}
