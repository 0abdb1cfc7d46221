using System;
using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

/// <summary>Assertions that the two test frameworks do not share.</summary>
internal static class Check
{
    public static void Near(float expected, float actual, float tolerance) =>
        Assert.IsTrue(
            Scalar.IsWithin(actual, expected - tolerance, expected + tolerance),
            "expected " + expected + ", got " + actual
        );

    public static void Refused(string setting, Action setUp)
    {
        string named = "nothing";
        try
        {
            setUp();
        }
        catch (ArgumentException error)
        {
            named = error.ParamName;
        }

        Assert.AreEqual(setting, named);
    }

    public static bool Throws(Action action)
    {
        try
        {
            action();
            return false;
        }
        catch (Exception)
        {
            return true;
        }
    }
}
