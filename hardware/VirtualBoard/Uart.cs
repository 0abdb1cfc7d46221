using System;

namespace VirtualBoard;

public delegate void BytesSent(byte[] buffer, int offset, int count);

/// <summary>COM2, with its 128-byte transmit FIFO.</summary>
public sealed class Uart
{
    private const int FifoBytes = 128;

    /// <summary>Hears what the firmware sends.</summary>
    public BytesSent? Listener;

    internal int Baud;

    private readonly byte[] _received = new byte[256];
    private int _head;
    private float _inFifo;

    /// <summary>How many writes overran the FIFO; on a board, each would have blocked the control loop.</summary>
    public int BlockedWrites { get; private set; }

    internal int Waiting { get; private set; }

    /// <summary>Delivers a byte to the firmware. False if its buffer is full and the byte is lost.</summary>
    public bool Receive(byte value)
    {
        if (Waiting == _received.Length)
        {
            return false;
        }

        _received[(_head + Waiting++) % _received.Length] = value;
        return true;
    }

    internal void Drain(int milliseconds)
    {
        _inFifo -= milliseconds * (Baud / 10000f);
        _inFifo = _inFifo < 0 ? 0 : _inFifo;
    }

    internal int Read(byte[] buffer, int offset, int count)
    {
        if (count > Waiting)
        {
            throw new TimeoutException("on a board, this read would wait for the full count");
        }

        for (int i = 0; i < count; i++, Waiting--, _head = (_head + 1) % _received.Length)
        {
            buffer[offset + i] = _received[_head];
        }

        return count;
    }

    internal void Write(byte[] buffer, int offset, int count)
    {
        _inFifo += count;
        BlockedWrites += _inFifo > FifoBytes + 0.01f ? 1 : 0;
        Listener?.Invoke(buffer, offset, count);
    }
}
