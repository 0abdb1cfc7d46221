using System.Diagnostics;
using System.Text;

namespace Rfw.Monitoring;

/// <summary>A conversation with a board that outlives reboots and unplugged cables.</summary>
internal sealed class Session : IDisposable
{
    private const int RetryMilliseconds = 200;
    private const int BufferSize = 4096;

    private readonly Func<IConnection> _connect;
    private readonly FileStream? _record;
    private readonly byte[] _received = new byte[BufferSize];
    private readonly byte[] _buffer = new byte[BufferSize + PacketHeaders.MostHeld];
    private readonly PacketHeaders _headers = new();
    private readonly Stopwatch _sinceLine = Stopwatch.StartNew();
    private IConnection? _connection;

    /// <param name="connect">Opens the connection; the first failure is the caller's to report.</param>
    /// <param name="record">A file that all received text is added to.</param>
    public Session(Func<IConnection> connect, string? record = null)
    {
        _connect = connect;
        Scanner = new LineScanner(
            Receive,
            () =>
            {
                View.Forget();
                OnNews?.Invoke("the device rebooted");
            }
        );
        _connection = connect();
        try
        {
            // Unbuffered, so that a killed monitor loses nothing.
            _record =
                record == null ? null : new FileStream(record, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public PlantView View { get; } = new();

    public LineScanner Scanner { get; }

    public Action<string>? OnNews { get; set; }

    public Action<Message>? OnMessage { get; set; }

    public bool Connected => _connection != null;

    public TimeSpan Silence => _sinceLine.Elapsed;

    /// <summary>Reads what has arrived, or tries to reconnect; either way it returns within a moment.</summary>
    public void Pump()
    {
        int count = 0;
        if (_connection == null)
        {
            Reconnect();
        }
        else
        {
            Use(connection => count = _headers.Remove(_received.AsSpan(0, connection.Read(_received)), _buffer));
        }

        // Boot noise becomes question marks, so that a recording is safe to print.
        foreach (ref byte value in _buffer.AsSpan(0, count))
        {
            value = value is (>= 32 and < 127) or 10 or 13 ? value : (byte)'?';
        }

        _record?.Write(_buffer, 0, count);
        Scanner.Feed(Encoding.ASCII.GetString(_buffer, 0, count));
    }

    /// <summary>Sends a command. One given while disconnected is dropped, lest it act later, when nobody expects it.</summary>
    public void Send(string command)
    {
        // The first line end clears whatever noise the device has taken for the start of a line.
        byte[] line = Encoding.ASCII.GetBytes($"\n{command}\n");
        if (!Use(connection => connection.Write(line, line.Length)))
        {
            OnNews?.Invoke($"not connected; {Text.Printable(command)} was not sent");
        }
    }

    public void Dispose()
    {
        _connection?.Dispose();
        _record?.Dispose();
    }

    private bool Use(Action<IConnection> use)
    {
        if (_connection == null)
        {
            return false;
        }

        try
        {
            use(_connection);
            return true;
        }
        catch (IOException)
        {
            _connection.Dispose();
            _connection = null;
            Scanner.Finish();
            OnNews?.Invoke("disconnected; waiting for the port");
            return false;
        }
    }

    private void Reconnect()
    {
        Thread.Sleep(RetryMilliseconds);
        try
        {
            _connection = _connect();
        }
        catch (IOException)
        {
            return;
        }

        OnNews?.Invoke("reconnected");
    }

    private void Receive(Message message)
    {
        _sinceLine.Restart();
        if (View.Apply(message) is { } news)
        {
            OnNews?.Invoke(news);
        }

        OnMessage?.Invoke(message);
    }
}
