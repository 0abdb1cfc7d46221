using System.Globalization;
using ReliableFW.Nano.Esp32;
using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <summary>Builds a sensor's table from known inputs that the user applies and types, one point at a time.</summary>
internal sealed class TableInterview(BoardLink link, TextReader answers, TextWriter output)
{
    private const int PointSamples = 64;

    // Neither 50 nor 60 Hz locks onto this spacing.
    private const int PointInterval = 30;

    /// <summary>In a rehearsal, puts a known input on a sensor; null takes it off.</summary>
    public Action<int, double?>? Apply { get; init; }

    public static string Format(IEnumerable<TablePoint> table) => $"[{string.Join(", ", table)}]";

    public void Explain() =>
        output.WriteLine(
            "For each point, give the sensor a known, steady input and type its value. Go past each limit, and cover the range in use.\n"
                + "An empty line ends a table, 'undo' drops the last point, and 'READING = VALUE' enters one that you measured before."
        );

    /// <summary>Asks until the points make a table that is accepted. Null if the user gave none.</summary>
    /// <param name="sensor">The sensor.</param>
    /// <param name="source">What reads it.</param>
    /// <param name="accept">Takes the table, or throws the reason why it will not do.</param>
    public TablePoint[]? Run(SensorMessage sensor, TableSource source, Action<TablePoint[]> accept)
    {
        List<TablePoint> points = [];
        try
        {
            while (true)
            {
                output.Write($"{sensor.Name}, point {points.Count + 1}{(sensor.Unit == "" ? "" : $", in {sensor.Unit}")}: ");
                string? answer = link.ReadLine(answers);
                if (answer is { Length: > 0 })
                {
                    output.WriteLine(Take(answer, points, sensor, source));
                    continue;
                }

                TablePoint[] table = [.. points.OrderBy(point => point.Measured)];
                if (table.Length == 0 || Accepts(accept, table, lastChance: answer == null))
                {
                    points.Clear();
                    return table.Length == 0 ? null : table;
                }
            }
        }
        finally
        {
            Apply?.Invoke(sensor.Index, null);
            if (points.Count > 0)
            {
                output.WriteLine($"\nThese points of {sensor.Name} are in no table yet. Type them next time to go on:");
                points.ForEach(point => output.WriteLine($"{Text.Number(point.Measured, 7)} = {Text.Number(point.Value, 7)}"));
            }
        }
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && Math.Abs(value) <= 1e15
            ? value
            : null;

    private bool Accepts(Action<TablePoint[]> accept, TablePoint[] table, bool lastChance)
    {
        try
        {
            accept(table);
            return true;
        }
        catch (InputException refusal) when (!lastChance)
        {
            output.WriteLine($"That table is refused: {Text.Printable(refusal.Message)}.\nAdd a point, or type undo.");
            return false;
        }
    }

    // Returns what to tell the user.
    private string Take(string answer, List<TablePoint> points, SensorMessage sensor, TableSource source)
    {
        if (answer.Equals("undo", StringComparison.OrdinalIgnoreCase))
        {
            return points.Count > 0 && points[^1] is var last && points.Remove(last)
                ? $"Dropped {last}."
                : "There is no point to drop.";
        }

        double?[] numbers = [.. answer.Split('=', 2).Select(Number)];
        if (numbers.Contains(null))
        {
            return "That is not a number; use a point for decimals, and no unit.";
        }

        if (points.Count == WiringCheck.MostCalibrationPoints)
        {
            return $"A table has at most {points.Count} points; an empty line ends it.";
        }

        double value = numbers[^1]!.Value;
        var point = new TablePoint(
            numbers.Length == 2 ? numbers[0]!.Value : source.FromCounts(source.Require(Measure(sensor.Index, value), sensor.Name)),
            value
        );
        string measured = $"{Text.Number(point.Measured)} {source.Unit}";
        (double low, double high) = source.Span;
        if (point.Measured < low || point.Measured > high)
        {
            return $"{measured} is outside the {Text.Number(low, 4)} to {Text.Number(high, 4)} that an {source.Name} reads well, so the point is left out.";
        }

        // A value that is given again is a second try at the same point.
        bool again = points.RemoveAll(earlier => earlier.Value == value) > 0;
        points.Add(point);
        return again ? $"{measured}, in place of the earlier point of that value" : measured;
    }

    private double Measure(int sensor, double value)
    {
        Apply?.Invoke(sensor, value);
        double[] counts = [.. link.Sample(PointSamples, PointInterval).OfType<RawMessage>().Select(s => s.Counts[sensor])];
        if (counts.Length < PointSamples / 4)
        {
            throw new InputException($"only {counts.Length} of {PointSamples} samples arrived; use a faster com2_baud");
        }

        // Successive readings show the noise even while the level moves.
        double change = MiddleMean(counts[(counts.Length / 2)..]) - MiddleMean(counts[..(counts.Length / 2)]),
            jitter = MiddleMean([.. counts.Zip(counts[1..], (a, b) => Math.Abs(a - b))]);
        if (Math.Abs(change) > 1 + (1.5 * jitter))
        {
            output.WriteLine($"It moved by {Math.Abs(change):F0} counts meanwhile. Type the value again once it is steady.");
        }

        return MiddleMean(counts);
    }

    // The mean of the middle half, which spikes do not reach.
    private static double MiddleMean(double[] values) =>
        values.Order().Skip(values.Length / 4).SkipLast(values.Length / 4).Average();
}

/// <summary>A known input, and what the converter made of it.</summary>
internal sealed record TablePoint(double Measured, double Value)
{
    public override string ToString() => $"[{Text.Number(Measured, 7)}, {Text.Number(Value, 7)}]";
}
