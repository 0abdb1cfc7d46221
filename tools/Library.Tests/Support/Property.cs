using CsCheck;

namespace Tests;

internal static class Property
{
    /// <summary>Checks a property on the same cases every time. CsCheck's own seed fixes only the first of a batch.</summary>
    public static void Holds<T>(this Gen<T> cases, int count, Action<T> property)
    {
        for (uint number = 1; number <= count; number++)
        {
            cases.Sample(property, seed: new PCG(1, number * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
