using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace Rfw.Monitoring;

/// <summary>Finds protocol lines in a stream of anything, in fixed memory, and accounts for those that are missing.</summary>
internal sealed class LineScanner(Action<Message> onMessage, Action? onReboot = null)
{
    public const int MaxLineLength = 4096;

    // " *" and eight hexadecimal digits.
    private const int ChecksumLength = 10;

    private readonly byte[] _line = new byte[MaxLineLength];

    // Of what follows the $; -1 between lines.
    private int _length = -1;
    private Message? _last;

    public long Good { get; private set; }

    /// <summary>Lines that began as the protocol's and were damaged or cut.</summary>
    public long Corrupt { get; private set; }

    /// <summary>Gaps in the sequence: lines that were corrupt, dropped by the device, or sent while nobody listened.</summary>
    public long Lost { get; private set; }

    /// <summary>Sound lines of a protocol version that this program does not know.</summary>
    public long Foreign { get; private set; }

    public long Reboots { get; private set; }

    public string Tally =>
        $"{Good} lines, {Lost} lost, {Corrupt} corrupt, {Reboots} reboots"
        + (Foreign == 0 ? "" : $", {Foreign} of another protocol version");

    public void Feed(ReadOnlySpan<char> text)
    {
        foreach (char c in text)
        {
            if (c is '$' or '\r' or '\n' || _length == MaxLineLength)
            {
                Finish();
                _length = c == '$' ? 0 : -1;
            }
            else if (_length >= 0)
            {
                _line[_length++] = c < 128 ? (byte)c : (byte)'?';
                if (_length > ChecksumLength && _line[_length - 9] == '*' && _line[_length - 10] == ' ')
                {
                    Accept(_line.AsSpan(0, _length));
                    _length = -1;
                }
            }
        }
    }

    /// <summary>The stream ended, or broke off; a line that it cut is corrupt.</summary>
    public void Finish()
    {
        Corrupt += _length > 0 && _line.AsSpan(0, _length).StartsWith("RFW"u8) ? 1 : 0;
        _length = -1;
    }

    /// <summary>Reads a whole recording, which must hold at least one line of the protocol.</summary>
    public void FeedFile(string path)
    {
        using StreamReader reader = TextFiles.Open(path);
        char[] buffer = new char[1 << 16];
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            Feed(buffer.AsSpan(0, count));
        }

        Finish();
        if (Good == 0)
        {
            throw new InputException(
                $"{path}: "
                    + (
                        Foreign > 0
                            ? "it is of another protocol version; update rfw"
                            : $"no telemetry lines ($RFW1 ...) were found ({Tally})"
                    )
            );
        }
    }

    private void Accept(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> body = line[..^ChecksumLength];
        if (
            !uint.TryParse(line[^8..], NumberStyles.AllowHexSpecifier, null, out uint checksum)
            || checksum != Crc32.HashToUInt32(body)
        )
        {
            Corrupt++;
            return;
        }

        if (!body.StartsWith("RFW1 "u8))
        {
            Foreign++;
            return;
        }

        Message message;
        try
        {
            message = Message.Parse(Encoding.ASCII.GetString(body[5..]));
        }
        catch (FormatException)
        {
            Corrupt++;
            return;
        }

        Follow(message);
    }

    private void Follow(Message message)
    {
        if (message.Sequence == _last?.Sequence && message.Milliseconds == _last.Milliseconds)
        {
            return;
        }

        if (message.Sequence <= _last?.Sequence || message.Milliseconds < _last?.Milliseconds)
        {
            Reboots++;
            Lost += message.Sequence;
            onReboot?.Invoke();
        }
        else if (_last != null)
        {
            Lost += message.Sequence - _last.Sequence - 1;
        }

        _last = message;
        Good++;
        onMessage(message);
    }
}
