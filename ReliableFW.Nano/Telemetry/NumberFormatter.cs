namespace ReliableFW.Nano.Telemetry;

/// <summary>Writes numbers as ASCII without allocating. The runtime's own formatter prints some floats wrongly.</summary>
public static class NumberFormatter
{
    /// <summary>The most bytes that <see cref="Real"/> writes.</summary>
    public const int LongestFloat = 15;

    /// <summary>Writes a whole number and returns the offset after it.</summary>
    public static int Whole(byte[] buffer, int at, long value)
    {
        if (value < 0)
        {
            buffer[at++] = (byte)'-';
        }

        int end = at + 1;
        for (long rest = value / 10; rest != 0; rest /= 10)
        {
            end++;
        }

        for (int place = end - 1; place >= at; place--, value /= 10)
        {
            buffer[place] = (byte)('0' + (int)(value < 0 ? -(value % 10) : value % 10));
        }

        return end;
    }

    /// <summary>Writes a short decimal that reads back as the same float, or "nan" if it is not finite; returns the offset after it.</summary>
    public static int Real(byte[] buffer, int at, float value)
    {
        if (!(value - value == 0))
        {
            buffer[at] = buffer[at + 2] = (byte)'n';
            buffer[at + 1] = (byte)'a';
            return at + 3;
        }

        if (value == 0)
        {
            return Whole(buffer, at, 0);
        }

        if (value < 0)
        {
            buffer[at++] = (byte)'-';
            value = -value;
        }

        int digits = Digits(value, out int exponent);
        for (; digits % 10 == 0; digits /= 10)
        {
            exponent++;
        }

        return Place(buffer, at, digits, exponent);
    }

    // The value is digits × 10^exponent. Doubles carry the scaling, with an error far below half a float's spacing.
    private static int Digits(float value, out int exponent)
    {
        double unit = 1;
        for (exponent = 0; value < unit * 1e5; exponent--)
        {
            unit /= 10;
        }

        for (; unit * 1e6 <= value; exponent++)
        {
            unit *= 10;
        }

        // From six digits up. Nine always suffice; fewer must land clear of the edge between two floats.
        for (int count = 6; ; count++, exponent--, unit /= 10)
        {
            int digits = (int)(value / unit + 0.5);
            double shown = digits * unit;
            if (count == 9 || ((float)(shown * (1 - 1e-12)) == value && (float)(shown * (1 + 1e-12)) == value))
            {
                return digits;
            }
        }
    }

    private static int Place(byte[] buffer, int at, int digits, int exponent)
    {
        int end = Whole(buffer, at, digits),
            count = end - at,
            beforePoint = count + exponent;
        if (beforePoint < -3 || beforePoint > 9)
        {
            end = count == 1 ? end : Insert(buffer, at + 1, end, '.');
            buffer[end] = (byte)'e';
            return Whole(buffer, end + 1, beforePoint - 1);
        }

        for (; beforePoint < 1; beforePoint++)
        {
            end = Insert(buffer, at, end, '0');
        }

        for (; exponent > 0; exponent--)
        {
            buffer[end++] = (byte)'0';
        }

        return exponent == 0 ? end : Insert(buffer, at + beforePoint, end, '.');
    }

    private static int Insert(byte[] buffer, int at, int end, char symbol)
    {
        for (int place = end; place > at; place--)
        {
            buffer[place] = buffer[place - 1];
        }

        buffer[at] = (byte)symbol;
        return end + 1;
    }
}
