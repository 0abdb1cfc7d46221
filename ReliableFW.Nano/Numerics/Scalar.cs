using System;

namespace ReliableFW.Nano;

/// <summary>
/// Float helpers that behave alike on nanoCLR, where NaN compares as greater, and on the desktop.
/// Where the order cannot matter their loops count down, which is the interpreter's cheapest loop.
/// </summary>
internal static class Scalar
{
    /// <summary>Half the spacing of floats near 1.</summary>
    public const float Epsilon = 5.9604645e-8f;

    /// <summary>The largest magnitude accepted, so that squares stay finite.</summary>
    public const float Huge = 1e15f;

    /// <summary>The smallest scale accepted, so that squares stay above zero.</summary>
    public const float Tiny = 1e-15f;

    public static bool IsFinite(float x) => x - x == 0;

    public static bool IsWithin(float x, float low, float high) => x - x == 0 && low <= x && x <= high;

    public static bool AreWithin(float[] values, float size)
    {
        for (int i = values.Length; i-- != 0;)
        {
            float x = values[i];
            if (!(x - x == 0 && -size <= x && x <= size))
            {
                return false;
            }
        }

        return true;
    }

    public static bool AreEqual(float[] a, float[] b)
    {
        for (int i = a.Length; i-- != 0;)
        {
            if (a[i] != b[i])
            {
                return false;
            }
        }

        return true;
    }

    public static float Abs(float x) => x < 0 ? -x : x;

    public static float Min(float a, float b) => a < b ? a : b;

    public static float Max(float a, float b) => a < b ? b : a;

    public static float Clamp(float x, float low, float high) =>
        x < low ? low
        : high < x ? high
        : x;

    public static float Sqrt(float x) => (float)Math.Sqrt(x);

    public static float Log(float x) => (float)Math.Log(x);

    public static float Dot(float[] a, float[] b, int count)
    {
        float sum = 0;
        for (int i = 0; i < count; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static float Distance(float[] a, float[] b)
    {
        float squares = 0;
        for (int i = 0; i < a.Length; i++)
        {
            float change = a[i] - b[i];
            squares += change * change;
        }

        return Sqrt(squares);
    }

    /// <summary>The largest size among the first entries.</summary>
    public static float Largest(float[] values, int count)
    {
        float largest = 0;
        for (int i = count; i-- != 0;)
        {
            float value = values[i];
            if (largest < value)
            {
                largest = value;
            }
            else if (largest < -value)
            {
                largest = -value;
            }
        }

        return largest;
    }

    /// <summary>Sets target = factor * direction.</summary>
    public static void Scale(float[] target, float factor, float[] direction)
    {
        for (int i = target.Length; i-- != 0;)
        {
            target[i] = factor * direction[i];
        }
    }

    /// <summary>Sets target = origin + length * direction.</summary>
    public static void Advance(float[] target, float[] origin, float length, float[] direction)
    {
        for (int i = target.Length; i-- != 0;)
        {
            target[i] = origin[i] + length * direction[i];
        }
    }

    public static void Copy(float[] from, float[] to) => Array.Copy(from, to, to.Length);

    public static void Clear(float[] values) => Array.Clear(values, 0, values.Length);
}
