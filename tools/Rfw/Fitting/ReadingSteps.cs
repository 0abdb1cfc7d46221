namespace Rfw.Fitting;

/// <summary>Finds the steps in which a sensor reads, from the gaps between the values that it gave.</summary>
internal static class ReadingSteps
{
    private const int FewestGaps = 4;

    // Printing to a few digits moves each value a little off its step.
    private const double Slack = 0.2;

    /// <summary>The step, or 0 if the readings have none or the noise drowns it.</summary>
    /// <param name="readings">In any order.</param>
    /// <param name="scatter">Their deviation from the fit, which rounding alone makes 0.29 of a step.</param>
    public static double Of(IEnumerable<double> readings, double scatter)
    {
        double[] values = [.. readings.Distinct().Order()],
            gaps = [.. values.Zip(values.Skip(1), (low, high) => high - low).Order()];
        if (gaps.Length < FewestGaps)
        {
            return 0;
        }

        double guess = gaps.Where(gap => Math.Abs((gap / gaps[gaps.Length / 10]) - 1) < Slack).Average();
        double[] whole = [.. gaps.Where(gap => gap > guess / 2 && Math.Abs((gap / guess) - Math.Round(gap / guess)) < Slack)];
        double step = whole.Sum() / whole.Sum(gap => Math.Round(gap / guess));
        return whole.Length >= 0.9 * gaps.Length && step > scatter && step < 10 * scatter ? step : 0;
    }
}
