using ReliableFW.Nano;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Rfw.Monitoring;

/// <summary>The live terminal view.</summary>
internal sealed class Dashboard
{
    public static readonly (char Key, string Command)[] Keys =
    [
        ('s', "start"),
        ('p', "pause"),
        ('r', "resume"),
        ('x', "stop"),
        ('c', "reset"),
    ];

    private const int BarWidth = 24;
    private const int TrendLength = 48;
    private const int MostEvents = 6;
    private const string Levels = "▁▂▃▄▅▆▇█";

    private readonly Session _session;
    private readonly Queue<string> _events = new();
    private readonly Queue<double> _costs = new();

    public Dashboard(Session session)
    {
        _session = session;
        session.OnNews = news => Keep(_events, Stamped(session.View, news), MostEvents);
        session.OnMessage = message =>
        {
            if (message is PositionMessage { Move: 1 })
            {
                _costs.Clear();
            }

            if (
                message is PositionMessage position
                && double.IsFinite(position.Cost)
                && (position.Kind == MoveKind.Step || position.Move == 1)
            )
            {
                Keep(_costs, position.Cost, TrendLength);
            }
        };
    }

    private PlantView View => _session.View;

    public static string Stamped(PlantView view, string news) => $"{view.Milliseconds / 1000.0,8:F1} s  {news}";

    public IRenderable Render() =>
        new Rows(
            Heading(),
            Plain($"position  {View.Describe(View.Position)}"),
            Plain($"{View.CostLabel,-8}  {Trend()}"),
            Plain(
                $"readings  {Text.Count(View.Status?.Total ?? 0)}    moves {View.Arrival?.Move ?? 0}    estimated gap {Number(View.Status?.Gap)}"
            ),
            LimitTable(),
            new Rows(_events.Select(line => Plain(line, line.Contains("FAULT", StringComparison.Ordinal) ? Color.Red : null))),
            Plain(""),
            Plain($"{_session.Scanner.Tally}; the device dropped {View.Status?.Dropped ?? 0}", Color.Grey),
            Plain(string.Join("  ", Keys.Select(key => $"[{key.Key}] {key.Command}")) + "  [q] quit", Color.Grey)
        );

    private static void Keep<T>(Queue<T> queue, T item, int most)
    {
        queue.Enqueue(item);
        if (queue.Count > most)
        {
            queue.Dequeue();
        }
    }

    private static Spectre.Console.Text Plain(string text, Color? colour = null) => new(text, new Style(colour));

    private static string Number(double? value) => value is { } known && double.IsFinite(known) ? Text.Number(known, 4) : "-";

    // The slack is the whole bar, and the margin the part of it that the safety test has claimed.
    private static Markup Bar(double slack, double margin)
    {
        int claimed = slack > margin ? (int)Math.Clamp(BarWidth * margin / slack, 0, BarWidth) : BarWidth;
        return new Markup(
            $"[{(slack < margin ? "red" : "yellow")}]{new string('█', claimed)}[/][green]{new string('░', BarWidth - claimed)}[/]"
        );
    }

    private Spectre.Console.Text Heading()
    {
        string name = View.Plant?.Name ?? "ReliableFW.Nano";
        return !_session.Connected ? Plain($"{name}: DISCONNECTED; the values below are old", Color.Red)
            : _session.Silence.TotalSeconds > 3
                ? Plain($"{name}: no telemetry for {_session.Silence.TotalSeconds:F0} s; check the cable and --baud", Color.Red)
            : View.Fault != null ? Plain($"{name}: FAULT {View.Fault.Description}", Color.Red)
            : Plain(
                $"{name}: {View.Status?.State ?? "listening"}{(View.Status?.State == "holding" ? $" ({View.Status.Outcome})" : "")}",
                Color.Aqua
            );
    }

    private string Trend()
    {
        double low = _costs.DefaultIfEmpty().Min(),
            high = _costs.DefaultIfEmpty().Max();
        string line = string.Concat(
            _costs.Select(cost => Levels[high == low ? 0 : (int)((Levels.Length - 1) * (cost - low) / (high - low))])
        );
        return $"{Number(View.Arrival?.Cost),-10} {line}";
    }

    private Table LimitTable()
    {
        Table table = new Table()
            .Border(TableBorder.Simple)
            .AddColumns("limit", "reading", "slack", "margin", "margin's share of slack", "");
        foreach (SensorMessage sensor in View.Sensors.OfType<SensorMessage>())
        {
            LimitMessage? fit = View.Limits[sensor.Index];
            foreach (
                (string side, double level, double? slack) in new[]
                {
                    ("min", sensor.Min, fit?.AboveMin),
                    ("max", sensor.Max, fit?.BelowMax),
                }
            )
            {
                bool blocking = fit != null && View.Status?.Blocking == sensor.Index && View.Status.Side == side;
                if (!double.IsNaN(level))
                {
                    table.AddRow(
                        Plain($"{sensor.Name} {(side == "min" ? "≥" : "≤")} {Number(level)} {sensor.Unit}"),
                        Plain(Number(sensor.Index < View.Readings.Length ? View.Readings[sensor.Index] : null)),
                        Plain(Number(slack)),
                        Plain(Number(fit?.Margin)),
                        slack is { } room && double.IsFinite(room + fit!.Margin) ? Bar(room, fit.Margin) : Plain(""),
                        Plain(blocking ? "blocking" : "", Color.Yellow)
                    );
                }
            }
        }

        return table;
    }
}
