using System.Runtime.InteropServices;
using Rfw.Monitoring;

namespace Rfw.Boards;

/// <summary>The far end of a Unix pseudo-terminal. Like a wire, it drops what nobody is there to take.</summary>
internal sealed partial class PseudoTerminal : IConnection
{
    private const short CanRead = 1;
    private const short CanWrite = 4;
    private const short HungUp = 16;
    private const int ReadWrite = 2;

    private static readonly Lock NameBuffer = new();

    private readonly int _descriptor;

    public PseudoTerminal()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new InputException("Windows has no pseudo-terminals; give --port, or use rfw monitor --virtual");
        }

        // O_NOCTTY, and on Linux O_NONBLOCK and O_CLOEXEC.
        _descriptor = posix_openpt(ReadWrite | (OperatingSystem.IsLinux() ? 0x100 | 0x800 | 0x80000 : 0x20000));
        if (_descriptor < 0 || grantpt(_descriptor) != 0 || unlockpt(_descriptor) != 0)
        {
            throw new IOException("cannot open a pseudo-terminal");
        }

        lock (NameBuffer)
        {
            Name = Marshal.PtrToStringUTF8(ptsname(_descriptor))!;
        }

        // Without raw mode the terminal would echo the board's lines back as commands.
        byte[] mode = new byte[256];
        if (tcgetattr(_descriptor, mode) == 0)
        {
            cfmakeraw(mode);
            _ = tcsetattr(_descriptor, 0, mode);
        }
    }

    /// <summary>The path that a monitor opens.</summary>
    public string Name { get; }

    public int Read(byte[] buffer) => Ready(CanRead) ? Math.Max(0, (int)read(_descriptor, buffer, buffer.Length)) : 0;

    public void Write(byte[] buffer, int count) => _ = count > 0 && Ready(CanWrite) ? write(_descriptor, buffer, count) : 0;

    public void Dispose() => _ = close(_descriptor);

    [LibraryImport("libc")]
    private static partial int posix_openpt(int flags);

    [LibraryImport("libc")]
    private static partial int grantpt(int descriptor);

    [LibraryImport("libc")]
    private static partial int unlockpt(int descriptor);

    [LibraryImport("libc")]
    private static partial nint ptsname(int descriptor);

    [LibraryImport("libc")]
    private static partial int tcgetattr(int descriptor, [Out] byte[] mode);

    [LibraryImport("libc")]
    private static partial void cfmakeraw([In, Out] byte[] mode);

    [LibraryImport("libc")]
    private static partial int tcsetattr(int descriptor, int when, [In] byte[] mode);

    [LibraryImport("libc")]
    private static partial int poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc")]
    private static partial nint read(int descriptor, [Out] byte[] buffer, nint count);

    [LibraryImport("libc")]
    private static partial nint write(int descriptor, [In] byte[] buffer, nint count);

    [LibraryImport("libc")]
    private static partial int close(int descriptor);

    // A command from a listener that has since hung up is still read.
    private bool Ready(short wanted)
    {
        var request = new PollRequest(_descriptor, wanted, 0);
        return poll(ref request, 1, 0) > 0
            && (request.Happened & wanted) != 0
            && (wanted == CanRead || (request.Happened & HungUp) == 0);
    }

    private record struct PollRequest(int Descriptor, short Wanted, short Happened);
}
