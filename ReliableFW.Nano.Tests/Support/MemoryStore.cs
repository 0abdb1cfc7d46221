using System;

namespace ReliableFW.Nano.Tests;

/// <summary>Two copies of a record, which a test may read and spoil.</summary>
internal sealed class MemoryStore : IRecordStore
{
    public readonly byte[][] Copies = { new byte[0], new byte[0] };
    public int Writes;
    public bool Throws;

    /// <summary>If set, a write in the middle of one of its rounds is counted.</summary>
    public Optimizer Optimizer;
    public int WritesInARound;

    public int Read(int copy, byte[] buffer)
    {
        int length = Copies[copy].Length < buffer.Length ? Copies[copy].Length : buffer.Length;
        Array.Copy(Copies[copy], buffer, length);
        return Throws ? throw new InvalidOperationException() : length;
    }

    public void Write(int copy, byte[] buffer, int length)
    {
        Writes++;
        WritesInARound += Optimizer != null && Optimizer.MidRound ? 1 : 0;
        Copies[copy] = new byte[Throws ? length / 2 : length];
        Array.Copy(buffer, Copies[copy], Copies[copy].Length);
        if (Throws)
        {
            throw new InvalidOperationException();
        }
    }
}
