namespace Rfw.Monitoring;

/// <summary>
/// Removes the headers of nanoFramework's wire protocol from a stream. Once a debugger or nanoff has spoken to the runtime,
/// the console's text comes in packets of at most 127 bytes, so a header lands inside every longer line.
/// </summary>
internal sealed class PacketHeaders
{
    /// <summary>The most bytes that <see cref="Remove"/> can hold back from one call, and give out in the next.</summary>
    public const int MostHeld = 7;

    // The signature, two checksums, the command, two sequence numbers, the flags and the payload's size.
    private const int HeaderLength = 32;

    // How much of a header has passed.
    private int _seen;

    private static ReadOnlySpan<byte> Signature => "NFPKTV1\0"u8;

    /// <summary>Copies all but the headers, and returns the count. Each line has its own checksum, so the packets' are not needed.</summary>
    public int Remove(ReadOnlySpan<byte> received, Span<byte> text)
    {
        int count = 0;
        foreach (byte value in received)
        {
            if (_seen < Signature.Length && value != Signature[_seen])
            {
                Signature[.._seen].CopyTo(text[count..]);
                count += _seen;
                _seen = 0;
            }

            if (_seen > 0 || value == Signature[0])
            {
                _seen = (_seen + 1) % HeaderLength;
            }
            else
            {
                text[count++] = value;
            }
        }

        return count;
    }
}
