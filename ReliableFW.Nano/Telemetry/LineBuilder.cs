using System.Text;

namespace ReliableFW.Nano.Telemetry;

/// <summary>
/// Builds one protocol line at a time in a fixed buffer. A template holds the fixed text, with a # for each value;
/// templates are kept in fields, because the runtime allocates whenever it evaluates a string literal. Their text stays in flash.
/// </summary>
internal sealed class LineBuilder
{
    public readonly byte[] Buffer;

    private readonly string _prefix = "$RFW1 # # ";
    private readonly Encoding _encoding = Encoding.UTF8;
    private readonly int[] _crcTable = new int[16];
    private string _template;
    private int _templateAt;
    private int _length;

    public LineBuilder(int capacity)
    {
        Buffer = new byte[capacity];
        _template = _prefix;
        for (int nibble = 0; nibble < 16; nibble++)
        {
            int crc = nibble;
            for (int bit = 0; bit < 4; bit++)
            {
                crc = ((crc >> 1) & int.MaxValue) ^ ((crc & 1) == 0 ? 0 : unchecked((int)0xEDB88320));
            }

            _crcTable[nibble] = crc;
        }
    }

    public static byte[] Ascii(string text)
    {
        byte[] bytes = new byte[text.Length];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)text[i];
        }

        return bytes;
    }

    /// <summary>A user's text as percent-encoded UTF-8, so that it can never end a field or a line.</summary>
    public static byte[] Escape(string? text, int mostCharacters)
    {
        char[] characters = (text ?? "").ToCharArray();
        int count = characters.Length < mostCharacters ? characters.Length : mostCharacters,
            length = 0;
        int plain = 0;
        for (int i = 0; i < count; i++)
        {
            plain += characters[i] < 0x80 ? 1 : 0;
        }

        // A long formula's worst case would not fit a small heap.
        byte[] bytes = new byte[3 * plain + 9 * (count - plain) + 3];
        for (int i = 0; i < count; i++)
        {
            int code = characters[i];
            if (code > ' ' && code < 127 && code != '%' && code != '$')
            {
                bytes[length++] = (byte)code;
                continue;
            }

            if (code >> 10 == 0x36 && i + 1 < characters.Length)
            {
                code = 0x10000 + ((code & 0x3FF) << 10) + (characters[++i] & 0x3FF);
            }

            int tail =
                code < 0x80 ? 0
                : code < 0x800 ? 1
                : code < 0x10000 ? 2
                : 3;
            for (int left = tail; left >= 0; left--)
            {
                int bits = code >> (6 * left);
                bytes[length] = (byte)'%';
                length = Hex(
                    bytes,
                    length + 1,
                    tail == 0 ? bits
                        : left == tail ? (0xF80 >> tail) | bits
                        : 0x80 | (bits & 0x3F),
                    2
                );
            }
        }

        byte[] exact = new byte[length];
        System.Array.Copy(bytes, exact, length);
        return exact;
    }

    public LineBuilder Begin(long sequence, long milliseconds, string template)
    {
        Begin(_prefix).Whole(sequence).Whole(milliseconds).CopyToNextValue();
        _template = template;
        _templateAt = 0;
        return this;
    }

    /// <summary>Begins text that has no sequence or time yet, for <see cref="Copy"/>.</summary>
    public LineBuilder Begin(string template)
    {
        _template = template;
        _length = _templateAt = 0;
        return this;
    }

    public LineBuilder Whole(long value)
    {
        CopyToNextValue();
        _length = NumberFormatter.Whole(Buffer, _length, value);
        return this;
    }

    /// <summary>A float; one beyond 1e38 in size stands for a level that is not set, and is written as nan.</summary>
    public LineBuilder Float(float value, int itemInList = 0)
    {
        if (itemInList == 0)
        {
            CopyToNextValue();
        }
        else
        {
            Buffer[_length++] = (byte)',';
        }

        _length = NumberFormatter.Real(Buffer, _length, -1e38f < value && value < 1e38f ? value : float.NaN);
        return this;
    }

    /// <summary>A list; an empty one is written as nan, since a listener expects a number.</summary>
    public LineBuilder Floats(float[] values)
    {
        if (values.Length == 0)
        {
            return Float(float.NaN);
        }

        for (int i = 0; i < values.Length; i++)
        {
            Float(values[i], i);
        }

        return this;
    }

    /// <summary>Bytes from..to of escaped text, or none for null.</summary>
    public LineBuilder Text(byte[]? text, int from = 0, int to = int.MaxValue)
    {
        CopyToNextValue();
        if (text != null && from < text.Length)
        {
            int count = (to < text.Length ? to : text.Length) - from;
            System.Array.Copy(text, from, Buffer, _length, count);
            _length += count;
        }

        return this;
    }

    /// <summary>One of a list of words that are separated by spaces.</summary>
    public LineBuilder Word(string words, int index)
    {
        CopyToNextValue();
        int at = 0;
        for (int word = 0; word < index && at < words.Length; word++)
        {
            int space = words.IndexOf(' ', at);
            at = space < 0 ? words.Length : space + 1;
        }

        if (index >= 0)
        {
            CopyUpTo(' ', words, at);
        }

        return this;
    }

    /// <summary>The text so far, in an array of its own. It allocates, so it is for set-up.</summary>
    public static byte[] Copy(LineBuilder line)
    {
        byte[] text = new byte[line._length];
        System.Array.Copy(line.Buffer, text, text.Length);
        return text;
    }

    /// <summary>Adds the checksum and the line end, and returns the line's length.</summary>
    public int End()
    {
        CopyToNextValue();
        Buffer[_length] = (byte)' ';
        Buffer[_length + 1] = (byte)'*';
        int end = Hex(Buffer, _length + 2, Checksum(_length), 8);
        Buffer[end] = (byte)'\r';
        Buffer[end + 1] = (byte)'\n';
        return end + 2;
    }

    private static int Hex(byte[] bytes, int at, int value, int digits)
    {
        for (int shift = 4 * digits - 4; shift >= 0; shift -= 4)
        {
            int digit = (value >> shift) & 15;
            bytes[at++] = (byte)(digit < 10 ? '0' + digit : 'A' - 10 + digit);
        }

        return at;
    }

    // CRC-32 of what follows the $, in signed arithmetic, since the runtime mishandles unsigned casts.
    private int Checksum(int end)
    {
        int[] table = _crcTable;
        byte[] bytes = Buffer;
        int crc = -1;
        for (int i = 1; i < end; i++)
        {
            crc ^= bytes[i];
            crc = ((crc >> 4) & 0x0FFFFFFF) ^ table[crc & 15];
            crc = ((crc >> 4) & 0x0FFFFFFF) ^ table[crc & 15];
        }

        return ~crc;
    }

    private void CopyToNextValue() => _templateAt = CopyUpTo('#', _template, _templateAt);

    // Returns the offset after the mark, or the text's length if there is no mark left.
    private int CopyUpTo(char mark, string text, int from)
    {
        int found = text.IndexOf(mark, from),
            to = found < 0 ? text.Length : found;
        _length += _encoding.GetBytes(text, from, to - from, Buffer, _length);
        return found < 0 ? to : to + 1;
    }
}
