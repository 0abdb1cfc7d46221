using System;

namespace VirtualBoard;

/// <summary>What a power cut leaves of the file that was being written.</summary>
public enum Tear
{
    /// <summary>The old contents, since littlefs commits a file only when it is closed.</summary>
    OldFile,

    /// <summary>The bytes written so far. This and the next are worse than littlefs should ever be.</summary>
    FirstBytes,

    /// <summary>The bytes written so far, and the old contents after them.</summary>
    FirstBytesThenOld,
}

/// <summary>Two files in a chip's flash. A board that is given the same flash finds them after a power cut.</summary>
public sealed class Flash
{
    /// <summary>A write stops the program for about this long.</summary>
    public const int WriteMilliseconds = 80;

    public readonly byte[][] Files = { new byte[0], new byte[0] };

    private Board? _board;
    private Tear _tear;
    private long _bytesToCut = long.MaxValue;

    public long BytesWritten { get; private set; }

    /// <summary>From a cut until the next board is powered up, nothing is written.</summary>
    public bool PowerIsCut { get; private set; }

    /// <summary>Makes the power fail once this many more bytes have been written.</summary>
    public void CutPowerAfter(int bytes, Tear tear)
    {
        _bytesToCut = bytes;
        _tear = tear;
    }

    public int Read(int file, byte[] buffer)
    {
        int length = Files[file].Length < buffer.Length ? Files[file].Length : buffer.Length;
        Array.Copy(Files[file], buffer, length);
        return length;
    }

    public void Write(int file, byte[] buffer, int length)
    {
        if (PowerIsCut)
        {
            return;
        }

        PowerIsCut = _bytesToCut < length;
        int written = PowerIsCut ? (int)_bytesToCut : length;
        _bytesToCut -= written;
        BytesWritten += written;
        _board?.Advance(WriteMilliseconds);
        if (PowerIsCut && _tear == Tear.OldFile)
        {
            return;
        }

        bool overOld = PowerIsCut && _tear == Tear.FirstBytesThenOld && written < Files[file].Length;
        Files[file] = overOld ? Files[file] : new byte[written];
        Array.Copy(buffer, Files[file], written);
    }

    internal void PowerUp(Board board)
    {
        _board = board;
        _bytesToCut = PowerIsCut ? long.MaxValue : _bytesToCut;
        PowerIsCut = false;
    }
}
