using System;

namespace Benchmark;

/// <summary>The work that each step of a run took.</summary>
internal sealed class Series
{
    private long[] _steps = new long[64];

    public int Count { get; private set; }

    public long Largest { get; private set; }

    public long Median => MedianOf(0, Count);

    public void Add(long work)
    {
        if (Count == _steps.Length)
        {
            long[] larger = new long[2 * Count];
            Array.Copy(_steps, larger, Count);
            _steps = larger;
        }

        _steps[Count++] = work;
        Largest = Largest < work ? work : Largest;
    }

    /// <summary>The median of the steps from <paramref name="from"/> up to, but not including, <paramref name="to"/>.</summary>
    public long MedianOf(int from, int to)
    {
        Verdict.RequireValid(from < to, "a run had nothing to measure");
        long[] sorted = new long[to - from];
        for (int filled = 0; filled < sorted.Length; filled++)
        {
            long work = _steps[from + filled];
            int at = filled;
            for (; at > 0 && work < sorted[at - 1]; at--)
            {
                sorted[at] = sorted[at - 1];
            }

            sorted[at] = work;
        }

        return sorted[sorted.Length / 2];
    }
}
