extern alias HostPorts;

using HostPorts::System.IO.Ports;

namespace Rfw.Monitoring;

/// <summary>A two-way byte stream to a board. Both methods throw <see cref="IOException"/> once it is gone.</summary>
internal interface IConnection : IDisposable
{
    /// <summary>Waits a few milliseconds at most, and returns the count read.</summary>
    int Read(byte[] buffer);

    void Write(byte[] buffer, int count);
}

internal sealed class SerialConnection : IConnection
{
    private readonly SerialPort _port;

    public SerialConnection(string name, int baud)
    {
        // A dev board resets when DTR and RTS differ, and SerialPort sets them one after the other as it opens. So both
        // get the level that they already have: low on Windows, and high on Unix, which raises them together on open.
        bool alreadyHigh = !OperatingSystem.IsWindows() && !IsPseudoTerminal(name);
        _port = new SerialPort
        {
            BaudRate = baud,
            DtrEnable = alreadyHigh,
            RtsEnable = alreadyHigh,
            ReadTimeout = 20,
            WriteTimeout = 500,
        };
        try
        {
            _port.PortName = name;
            _port.Open();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            _port.Dispose();
            bool absent = !OperatingSystem.IsWindows() && !File.Exists(name);
            throw new IOException($"cannot open {name}: {(absent ? "no such port" : (error.InnerException ?? error).Message)}");
        }
    }

    public static string[] Names() => [.. SerialPort.GetPortNames().Order()];

    // BytesToRead fails on a port that has gone, where Read would only time out.
    public int Read(byte[] buffer) => Guard(() => _port.Read(buffer, 0, Math.Clamp(_port.BytesToRead, 1, buffer.Length)));

    public void Write(byte[] buffer, int count) =>
        Guard(() =>
        {
            _port.Write(buffer, 0, count);
            return count;
        });

    public void ChangeSpeed(int baud) => Guard(() => _port.BaudRate = baud);

    public void Dispose()
    {
        try
        {
            _port.Dispose();
        }
        catch (IOException)
        {
            // Closing a port that has gone fails, and there is nothing left to release.
        }
    }

    private static bool IsPseudoTerminal(string name) =>
        File.Exists(name)
        && (File.ResolveLinkTarget(Path.GetFullPath(name), returnFinalTarget: true)?.FullName ?? name) is var path
        && (
            path.StartsWith("/dev/pts/", StringComparison.Ordinal)
            || (OperatingSystem.IsMacOS() && path.StartsWith("/dev/ttys", StringComparison.Ordinal))
        );

    private static int Guard(Func<int> use)
    {
        try
        {
            return use();
        }
        catch (TimeoutException)
        {
            return 0;
        }
        catch (Exception error)
            when (error is InvalidOperationException or OperationCanceledException or UnauthorizedAccessException)
        {
            throw new IOException(error.Message);
        }
    }
}
