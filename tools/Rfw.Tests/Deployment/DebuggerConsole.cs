namespace Tests;

/// <summary>What the runtime's console sends once a debugger has spoken to it, after nf-interpreter's Info.cpp and WireProtocol.h.</summary>
internal static class DebuggerConsole
{
    private const int BufferSize = 127;
    private const int SendAbove = 80;
    private const uint MonitorMessage = 1;
    private const uint NonCriticalAndNoCaching = 0x2001;

    /// <summary>The text and the line's end are buffered apart, and the buffer goes out when it is long or holds a line's end.</summary>
    public static byte[] WriteLine(byte[] text)
    {
        List<byte[]> pieces = [.. text.Chunk(BufferSize)];
        if (pieces is [] or [.., { Length: > SendAbove }])
        {
            pieces.Add([]);
        }

        pieces[^1] = [.. pieces[^1], .. "\r\n"u8];
        return [.. pieces.SelectMany(Packet)];
    }

    // The checksums and sequence numbers can be any bytes, so they are those that would most upset a reader of lines.
    private static byte[] Packet(byte[] payload) =>
        [
            .. "NFPKTV1\0"u8,
            .. "$\r\nNNF *"u8,
            .. BitConverter.GetBytes(MonitorMessage),
            .. "\n$\0\0"u8,
            .. BitConverter.GetBytes(NonCriticalAndNoCaching),
            .. BitConverter.GetBytes(payload.Length),
            .. payload,
        ];
}
