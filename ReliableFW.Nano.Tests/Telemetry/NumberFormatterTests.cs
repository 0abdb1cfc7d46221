using System;
using nanoFramework.TestFramework;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class NumberFormatterTests
{
    [TestMethod]
    public void FloatsAreShortAndRight()
    {
        float[] values =
        {
            0,
            1,
            -0.09f,
            150,
            1e10f,
            123456790f,
            0.0001f,
            1.5e-7f,
            36.205395f,
            16777216,
            float.MaxValue,
            -1.17549435e-38f,
            0.99999994f,
        };
        string[] texts =
            "0 1 -0.09 150 1e10 123456790 0.0001 1.5e-7 36.205395 16777216 3.4028235e38 -1.1754944e-38 0.99999994".Split(' ');
        for (int i = 0; i < values.Length; i++)
        {
            Assert.AreEqual(texts[i], Real(values[i]));
        }
    }

    [TestMethod]
    public void WhatIsNotFiniteIsNan() =>
        Assert.AreEqual("nannannan", Real(float.NaN) + Real(float.PositiveInfinity) + Real(float.NegativeInfinity));

    [TestMethod]
    public void WholeNumbersReachBothEnds()
    {
        byte[] buffer = new byte[64];
        int end = NumberFormatter.Whole(
            buffer,
            NumberFormatter.Whole(buffer, NumberFormatter.Whole(buffer, 0, 0), long.MinValue),
            long.MaxValue
        );
        Assert.AreEqual("0-92233720368547758089223372036854775807", Transcript.Ascii(buffer, 0, end));
    }

    [TestMethod]
    public void RandomBitPatternsSurviveTheRoundTrip()
    {
        for (int trial = 0, random = 1; trial < 1500; trial++)
        {
            float value = BitConverter.ToSingle(BitConverter.GetBytes(random = ParkMiller.Next(random)), 0);
            Assert.IsTrue(!Scalar.IsFinite(value) || ReadBack(Real(value)) == value, Real(value));
        }
    }

    private static string Real(float value)
    {
        byte[] buffer = new byte[NumberFormatter.LongestFloat];
        return Transcript.Ascii(buffer, 0, NumberFormatter.Real(buffer, 0, value));
    }

    // In doubles, since the runtime's own parser is not exact either.
    private static float ReadBack(string text)
    {
        string[] parts = text.Split('e');
        int point = parts[0].IndexOf('.'),
            exponent = (parts.Length > 1 ? int.Parse(parts[1]) : 0) - (point < 0 ? 0 : parts[0].Length - point - 1);
        double value = 0;
        foreach (char c in parts[0].ToCharArray())
        {
            value = c == '.' ? value : 10 * value + (c - '0');
        }

        for (; exponent != 0; exponent += exponent < 0 ? 1 : -1)
        {
            value = exponent < 0 ? value / 10 : value * 10;
        }

        return (float)value;
    }
}
