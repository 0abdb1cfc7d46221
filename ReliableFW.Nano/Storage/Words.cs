using System;

namespace ReliableFW.Nano;

/// <summary>A buffer of little-endian 32-bit words. BitConverter allocates when it writes, so this writes by arithmetic.</summary>
internal sealed class Words
{
    public readonly byte[] Bytes;

    private const int Polynomial = unchecked((int)0xEDB88320);
    private const int NotANumber = 0x7FC00000;

    // A float32 is a whole number from 2^23 to 2^24, or less if it is tiny, times 2 to the power of its exponent less 150.
    private const int Unit = 1 << 23;
    private const int Bias = 150;

    public Words(int count) => Bytes = new byte[4 * count];

    /// <summary>The IEEE 754 bits of a finite number; those of a NaN for any other.</summary>
    public static int BitsOf(float value)
    {
        if (!Scalar.IsFinite(value))
        {
            return NotANumber;
        }

        float size = Scalar.Abs(value);
        int exponent = size == 0 ? 1 : Bias;
        for (; 2 * Unit <= size; exponent++)
        {
            size /= 2;
        }

        for (; size < Unit && 1 < exponent; exponent--)
        {
            size *= 2;
        }

        return (value < 0 ? int.MinValue : 0) | ((exponent - 1) * Unit + (int)size);
    }

    /// <summary>Takes one more word into a CRC-32, in signed arithmetic since the runtime mishandles unsigned casts.</summary>
    public static int Crc(int crc, int word)
    {
        crc = ~crc ^ word;
        for (int bit = 0; bit < 32; bit++)
        {
            crc = ((crc >> 1) & int.MaxValue) ^ (-(crc & 1) & Polynomial);
        }

        return ~crc;
    }

    public int Integer(int at) => BitConverter.ToInt32(Bytes, 4 * at);

    public float Float(int at) => BitConverter.ToSingle(Bytes, 4 * at);

    public void Put(int at, int word)
    {
        for (int i = 0; i < 4; i++)
        {
            Bytes[4 * at + i] = (byte)((word >> (8 * i)) & 255);
        }
    }

    public void Put(int at, float value) => Put(at, BitsOf(value));

    /// <summary>The CRC-32 of the first words.</summary>
    public int Checksum(int count)
    {
        int crc = 0;
        for (int at = 0; at < count; at++)
        {
            crc = Crc(crc, Integer(at));
        }

        return crc;
    }
}
