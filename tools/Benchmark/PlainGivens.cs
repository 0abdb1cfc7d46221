using System;

namespace Benchmark;

/// <summary>The yardstick: one textbook Givens update of a triangular factor with the sensors as extra columns.</summary>
internal static class PlainGivens
{
    /// <summary>The fastest of several trials, in nanoseconds.</summary>
    public static long Time(int inputs, int sensors)
    {
        const int Repeats = 20;
        int rows = inputs + 1,
            columns = rows + sensors;
        float[] factor = new float[rows * columns],
            row = new float[columns],
            sample = new float[columns];
        long fastest = long.MaxValue;
        for (int trial = 0; trial < 15; trial++)
        {
            for (int k = 0; k < columns; k++)
            {
                sample[k] = 1 + (trial + 1) * (k + 1) % 7;
            }

            long start = Meter.Nanoseconds;
            for (int repeat = 0; repeat < Repeats; repeat++)
            {
                Array.Copy(sample, row, columns);
                Update(factor, row, rows, columns);
            }

            long elapsed = (Meter.Nanoseconds - start) / Repeats;
            fastest = elapsed < fastest && trial > rows / 2 ? elapsed : fastest;
        }

        return fastest;
    }

    private static void Update(float[] factor, float[] row, int rows, int columns)
    {
        for (int j = 0; j < rows; j++)
        {
            int first = j * columns;
            float length = (float)Math.Sqrt(factor[first + j] * factor[first + j] + row[j] * row[j] + 1e-20f);
            float cosine = factor[first + j] / length,
                sine = row[j] / length;
            factor[first + j] = length;
            for (int k = j + 1; k < columns; k++)
            {
                float kept = factor[first + k],
                    added = row[k];
                factor[first + k] = cosine * kept + sine * added;
                row[k] = cosine * added - sine * kept;
            }
        }
    }
}
