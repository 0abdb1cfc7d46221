using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Rfw.Calibration;

/// <summary>The evenly spaced levels of a sensor that reads in steps.</summary>
/// <param name="Step">Their spacing, in the sensor's unit.</param>
/// <param name="Counts">Their spacing, in the converter's counts.</param>
/// <param name="Levels">How many of them were seen.</param>
internal sealed record Staircase(double Step, double Counts, int Levels)
{
    // A level is where successive readings stay this often, which spikes and a passing ramp do not.
    private const int FewestStays = 5;

    // A count that is this much rarer than one nearby is only the tail of the converter's noise.
    private const int Rarity = 30;
    private const int Nearby = 4;

    /// <summary>Two levels could as well be a pass/fail signal, or interference that comes and goes.</summary>
    public bool Certain => Levels >= 3;

    /// <summary>Null if the readings fill the space between their levels, or the levels are uneven.</summary>
    /// <param name="records">Each taken while the actuators stood still.</param>
    public static Staircase? Find(IReadOnlyList<(int Counts, double Value)[]> records)
    {
        Dictionary<int, int> runOf = Runs(records.SelectMany(record => record.Select(reading => reading.Counts)));
        int[][] visits = [.. records.Select(record => record.Select(r => runOf.GetValueOrDefault(r.Counts, -1)).ToArray())];
        HashSet<int> held =
        [
            .. visits
                .SelectMany(runs => runs.Where((run, at) => run >= 0 && at > 0 && run == runs[at - 1]))
                .CountBy(run => run)
                .Where(stays => stays.Value >= FewestStays)
                .Select(stays => stays.Key),
        ];
        Level[] levels =
        [
            .. records
                .SelectMany(record => record)
                .GroupBy(reading => runOf.GetValueOrDefault(reading.Counts, -1))
                .Where(run => held.Contains(run.Key))
                .Select(run => new Level(
                    run.Average(r => r.Counts),
                    run.Average(r => r.Value),
                    run.Max(r => r.Counts) - run.Min(r => r.Counts),
                    run.Count()
                ))
                .OrderBy(level => level.Counts),
        ];

        // A quick plant also jumps from level to level, but only once for each move.
        bool Climbs(int[] runs)
        {
            int[] visited = [.. runs.Where(held.Contains)];
            return visited.Skip(1).Where((run, at) => run != visited[at]).Count() >= 2;
        }

        if (levels.Length < 2 || levels.Sum(level => level.Readings) < 0.9 * records.Sum(r => r.Length) || !visits.Any(Climbs))
        {
            return null;
        }

        double[] gaps = [.. levels.Skip(1).Select((level, at) => level.Counts - levels[at].Counts)];
        double least = gaps.Min(),
            spacing = gaps.Where(gap => gap < 1.6 * least).Average();
        double StepsIn(double gap) => Math.Round(gap / spacing);
        bool even = gaps.All(gap => Math.Abs(gap - (StepsIn(gap) * spacing)) <= 1 + (0.05 * gap));
        double steps = gaps.Sum(StepsIn);
        return even && levels.All(level => level.Width < spacing)
            ? new Staircase(Math.Abs(levels[^1].Value - levels[0].Value) / steps, gaps.Sum() / steps, levels.Length)
            : null;
    }

    /// <summary>
    /// The most noise that can lie behind some scatter of rounded readings. Rounding hides the most when the true value is in
    /// the middle of a step, so that is assumed.
    /// </summary>
    public static double NoiseBefore(double scatter, double step)
    {
        static double Variance(double noise) =>
            Enumerable.Range(1, 8).Sum(k => ((2 * k) - 1) * 2 * Normal.CDF(0, noise, 0.5 - k));

        // Once noise blurs the steps, rounding adds a twelfth of a step's square (Sheppard's correction).
        double seen = Math.Pow(scatter / step, 2);
        return step * (seen > 0.5 ? Math.Sqrt(seen - (1.0 / 12)) : FindRoots.OfFunction(x => Variance(x) - seen, 0.01, 1));
    }

    // Numbers each unbroken run of counts that are in use.
    private static Dictionary<int, int> Runs(IEnumerable<int> counts)
    {
        var times = counts.CountBy(count => count).ToDictionary();
        int MostNear(int count) => Enumerable.Range(count - Nearby, (2 * Nearby) + 1).Max(times.GetValueOrDefault);
        Dictionary<int, int> runOf = [];
        foreach (int count in times.Keys.Where(count => Rarity * times[count] >= MostNear(count)).Order())
        {
            runOf[count] = runOf.GetValueOrDefault(count - 1, runOf.Count);
        }

        return runOf;
    }

    private sealed record Level(double Counts, double Value, int Width, int Readings);
}
