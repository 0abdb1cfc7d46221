using Spectre.Console;
using Spectre.Console.Rendering;

namespace Rfw.Monitoring;

/// <summary>The monitor's table, with one line for each limit. Those that matter most come first if not all fit.</summary>
/// <param name="view">The plant.</param>
/// <param name="samples">Single readings, which outdate the run's means; none if the firmware gives none now.</param>
internal sealed class LimitTable(PlantView view, double[] samples)
{
    private const int NumberWidth = 10;
    private const int ShortestBar = 8;
    private const int LongestBar = 24;
    private const int ClearDeviations = 5;
    private const string Blocking = " blocking";

    public static string Number(double? value) => value is { } known && double.IsFinite(known) ? Text.Number(known, 4) : "-";

    /// <summary>Shortens text to a width in the terminal's cells.</summary>
    public static string Clip(string text, int width)
    {
        if (Width(text) <= width)
        {
            return text;
        }

        string kept = "";
        foreach (System.Text.Rune rune in text.EnumerateRunes())
        {
            if (Width(kept + rune) >= width)
            {
                break;
            }

            kept += rune;
        }

        return kept + "…";
    }

    /// <summary>At most <paramref name="height"/> lines, or three. The pages go round.</summary>
    public IRenderable[] Lines(int width, int height, int page)
    {
        Row[] rows =
        [
            .. view.Sensors.OfType<SensorMessage>().SelectMany(SensorRows),
            .. view.KnownLimits.OfType<KnownMessage>().SelectMany(KnownRows),
        ];
        if (view.Plant is { Sensors: 0, KnownLimits: 0 })
        {
            return [new Paragraph("The inputs' ranges are the only limits.")];
        }

        int spare = width - (3 * (NumberWidth + 1)) - Blocking.Length - 1,
            labelWidth = Math.Max(
                8,
                Math.Min(rows.Select(row => Width(row.Name + row.Rule)).DefaultIfEmpty().Max(), spare - ShortestBar)
            ),
            barWidth = Math.Clamp(spare - labelWidth, 0, LongestBar);
        string Cells(string label, params string[] numbers) =>
            label
            + new string(' ', Math.Max(0, labelWidth - Width(label)) + 1)
            + string.Concat(numbers.Select(number => number.PadRight(NumberWidth) + " "));
        Paragraph Line(Row row)
        {
            string rule = Clip(row.Rule, Math.Max(labelWidth - Width(row.Name), 2 * labelWidth / 3));
            string cells = Cells(
                Clip(row.Name, labelWidth - Width(rule)) + rule,
                Number(row.Reading),
                Number(row.Slack),
                row.Known ? "known" : Number(row.Margin)
            );
            return AppendBar(new Paragraph(cells, new Style(row.Slack < 0 ? Color.Red : null)), row, barWidth)
                .Append(row.Blocks ? Blocking : "", new Style(Color.Yellow));
        }

        var heading = new Paragraph(Cells("limit", "reading", "slack", "margin") + "margin/slack", new Style(Color.Grey));
        if (rows.Length < height)
        {
            return [heading, .. rows.Select(Line)];
        }

        Row[][] pages =
        [
            .. rows.OrderBy(row => (row.Name != view.Fault?.Source, !(row.Slack < 0), !row.Blocks))
                .Chunk(Math.Max(1, height - 2)),
        ];
        int shown = page % pages.Length;
        return
        [
            heading,
            .. pages[shown].Select(Line),
            new Paragraph($"page {shown + 1} of {pages.Length}; [m] more", new Style(Color.Grey)),
        ];
    }

    private static int Width(string text) => new Segment(text).CellCount();

    // The slack is the whole bar, and the margin the part of it that the safety test has claimed.
    private static Paragraph AppendBar(Paragraph line, Row row, int width)
    {
        if (row is not { Slack: { } slack, Margin: { } margin } || !double.IsFinite(slack + margin))
        {
            return line.Append(new string(' ', width));
        }

        int claimed = slack > margin ? (int)Math.Clamp(width * margin / slack, 0, width) : width;
        return line.Append(new string('█', claimed), new Style(slack < margin ? Color.Red : Color.Yellow))
            .Append(new string('░', width - claimed), new Style(Color.Green));
    }

    private static IEnumerable<(string Side, string Rule, double Level)> Sides(double min, double max) =>
        new[] { ("min", "≥", min), ("max", "≤", max) }.Where(side => !double.IsNaN(side.Item3));

    private static double? Slack(string side, double level, double? value) => side == "min" ? value - level : level - value;

    private IEnumerable<Row> SensorRows(SensorMessage sensor)
    {
        bool sampled = samples.Length > 0;
        LimitMessage? fit = sampled && view.AtRest ? null : view.Limits[sensor.Index];
        double[] readings = sampled ? samples : view.Readings;
        double? reading = sensor.Index < readings.Length ? readings[sensor.Index] : null;
        if (!sensor.Limited)
        {
            yield return new Row(sensor.Name, sensor.Unit == "" ? " (no limit)" : $", {sensor.Unit} (no limit)", reading, null);
        }

        foreach ((string side, string rule, double level) in Sides(sensor.Min, sensor.Max))
        {
            // A fit describes the settled plant, so a reading that is clearly past the limit overrules it.
            double? seen = Slack(side, level, reading);
            bool past = seen < -((ClearDeviations * sensor.Noise) + (sensor.Resolution / 2));
            double? slack =
                fit == null || past ? seen
                : side == "min" ? fit.AboveMin
                : fit.BelowMax;
            yield return new Row(sensor.Name, $" {rule} {Number(level)} {sensor.Unit}".TrimEnd(), reading, slack)
            {
                Margin = fit?.Margin,
                Blocks = fit != null && view.Status?.Blocking == sensor.Index && view.Status.Side == side,
            };
        }
    }

    private IEnumerable<Row> KnownRows(KnownMessage limit)
    {
        double? value = view.KnownValues[limit.Index]?.Value;
        foreach ((string side, string rule, double level) in Sides(limit.Min, limit.Max))
        {
            yield return new Row(limit.Name, $" {rule} {Number(level)}", value, Slack(side, level, value))
            {
                Known = true,
                Blocks = value != null && view.Status?.Known == limit.Index && view.Status.Side == side,
            };
        }
    }

    private sealed record Row(string Name, string Rule, double? Reading, double? Slack)
    {
        public double? Margin { get; init; }

        public bool Known { get; init; }

        public bool Blocks { get; init; }
    }
}
