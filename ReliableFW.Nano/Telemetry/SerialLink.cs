namespace ReliableFW.Nano.Telemetry;

/// <summary>A serial port that is already open, with no handshaking.</summary>
public interface IPort
{
    /// <summary>Reads what has arrived, up to the buffer's size, without waiting; returns the count.</summary>
    int Read(byte[] buffer);

    /// <summary>Writes bytes for which the transmit FIFO has room.</summary>
    void Write(byte[] buffer, int offset, int count);
}

/// <summary>Queues lines and feeds a port no faster than its baud rate empties the FIFO, so that a write never blocks.</summary>
public sealed class SerialLink : ILineSink
{
    private const int FifoBytes = 128;
    private const int MostQueueBytes = 2048;

    private readonly IPort _port;
    private readonly IClock _clock;
    private readonly int _baud;
    private readonly byte[] _queue;
    private int _head;
    private int _count;

    // What the FIFO may still hold, in thousandths of a bit; a byte is ten bits on the wire.
    private long _inFlight;
    private long _drainedAt;

    /// <summary>Wraps a port that runs at the given baud rate.</summary>
    public SerialLink(IPort port, int baud, IClock clock)
        : this(port, baud, clock, MostQueueBytes) { }

    /// <summary>With no longer a queue than a plant needs: two of its longest lines, behind what was there when it last had room.</summary>
    internal SerialLink(IPort port, int baud, IClock clock, Settings settings)
        : this(port, baud, clock, FifoBytes + 2 * TelemetryWriter.LongestLine(settings)) { }

    private SerialLink(IPort port, int baud, IClock clock, int queueBytes)
    {
        _queue = new byte[queueBytes < MostQueueBytes ? queueBytes : MostQueueBytes];
        _port = port;
        _baud = baud;
        _clock = clock;
    }

    /// <inheritdoc/>
    public bool HasRoom => _count < FifoBytes;

    /// <inheritdoc/>
    public bool Write(byte[] line, int length)
    {
        if (length > _queue.Length - _count)
        {
            return false;
        }

        int tail = (_head + _count) % _queue.Length,
            first = length < _queue.Length - tail ? length : _queue.Length - tail;
        System.Array.Copy(line, 0, _queue, tail, first);
        System.Array.Copy(line, first, _queue, 0, length - first);
        _count += length;
        return true;
    }

    /// <summary>Reads what has arrived. A port that throws has nothing.</summary>
    public int Read(byte[] buffer)
    {
        try
        {
            return _port.Read(buffer);
        }
        catch
        {
            return 0;
        }
    }

    /// <summary>Moves what fits from the queue to the port. Bytes that the port refuses are lost; the listener sees the gap.</summary>
    public void Pump()
    {
        // The clock counts whole milliseconds, so the one in which the last write fell is not credited.
        long now = _clock.Milliseconds;
        if (_drainedAt < now)
        {
            _inFlight -= (now - _drainedAt) * _baud;
            _inFlight = _inFlight < 0 ? 0 : _inFlight;
            _drainedAt = now;
        }

        int count = FifoBytes - (int)((_inFlight + 9999) / 10000);
        count = _count < count ? _count : count;
        count = _queue.Length - _head < count ? _queue.Length - _head : count;
        if (count == 0)
        {
            return;
        }

        int offset = _head;
        _head = (_head + count) % _queue.Length;
        _count -= count;
        _inFlight += count * 10000L;
        try
        {
            _port.Write(_queue, offset, count);
            _drainedAt = _clock.Milliseconds + 1;
        }
        catch
        {
            _drainedAt = now + 1;
        }
    }
}
