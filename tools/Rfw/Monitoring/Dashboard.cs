using Spectre.Console;
using Spectre.Console.Rendering;

namespace Rfw.Monitoring;

/// <summary>The live terminal view. The state, the fault and the keys are always whole; the rest takes the room that is left.</summary>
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

    private const int MostPositionLines = 3;
    private const int MostVerdictLines = 5;
    private const int TrendLength = 40;
    private const int MostEvents = 6;
    private const int FewestEvents = 2;
    private const string Levels = "▁▂▃▄▅▆▇█";

    private readonly Session _session;
    private readonly Queue<string> _events = new();
    private readonly List<PositionMessage> _trend = [];
    private readonly IdleSampler _sampler;
    private int _page;

    public Dashboard(Session session)
    {
        _session = session;
        session.OnNews = Keep;
        _sampler = new IdleSampler(session);
        session.OnMessage = FollowCost;
        session.OnMessage += _sampler.Hear;
    }

    private PlantView View => _session.View;

    public static string Stamped(PlantView view, string news) => $"{view.Milliseconds / 1000.0,8:F1} s  {news}";

    /// <summary>Call it between reads of the session.</summary>
    public void Poll() => _sampler.Poll();

    public void TurnPage() => _page++;

    public IRenderable Render() => new Screen(this);

    private static Spectre.Console.Text Plain(string text, Color? colour = null) => new(text, new Style(colour));

    private static string Number(double? value) => LimitTable.Number(value);

    private IEnumerable<SegmentLine> Lines(RenderOptions options, int width)
    {
        SegmentLine[] Wrapped(IRenderable part) => [.. Segment.SplitLines(part.Render(options, width), width)];
        SegmentLine OneLine(string text, Color? colour = null) => [new Segment(LimitTable.Clip(text, width), new Style(colour))];
        SegmentLine[] AtMost(int lines, string text) =>
            Wrapped(Plain(text)) is var whole && whole.Length <= lines ? whole : [.. whole[..(lines - 1)], OneLine("…")];

        SegmentLine[] top =
        [
            .. Heading().SelectMany(Wrapped),
            .. View.Verdict is { } verdict ? AtMost(MostVerdictLines, $"{verdict}.") : [],
            .. ActivityText.Now(View) is [_, ..] doing ? [OneLine($"now       {doing}")] : Array.Empty<SegmentLine>(),
            .. AtMost(MostPositionLines, $"position  {View.Describe(View.Position)}"),
            OneLine($"{View.CostLabel,-8}  {Trend()}"),
            OneLine(
                $"readings  {Text.Count(View.Status?.Total ?? 0)}    moves {View.Arrival?.Move ?? 0}    left to gain {(View.Status?.Gap is { } gap and not double.NaN ? $"about {Number(gap)}" : "unknown")}"
            ),
            [],
        ];
        SegmentLine[] bottom =
        [
            OneLine($"{_session.Scanner.Tally}; the board skipped {View.Status?.Dropped ?? 0} lines", Color.Grey),
            .. Wrapped(Plain(string.Join("  ", Keys.Select(key => $"[{key.Key}] {key.Command}")) + "  [q] quit", Color.Grey)),
        ];

        // The last line stays free, or the terminal would scroll.
        int height = options.ConsoleSize.Height - 1,
            room = height - top.Length - bottom.Length - 1;
        SegmentLine[] table =
        [
            .. new LimitTable(View, View.Live?.Readings ?? _sampler.Values)
                .Lines(width, room - FewestEvents, _page)
                .Select(line => Wrapped(line)[0]),
        ];
        IEnumerable<SegmentLine> events = _events
            .TakeLast(room - table.Length)
            .Select(line => OneLine(line, line.Contains("FAULT", StringComparison.Ordinal) ? Color.Red : null));
        SegmentLine[] all = [.. top, .. table, [], .. events, .. bottom];
        return all.Take(height);
    }

    private void Keep(string news)
    {
        if (!IdleSampler.IsReply(news))
        {
            _events.Enqueue(Stamped(View, news));
        }

        if (_events.Count > MostEvents)
        {
            _events.Dequeue();
        }
    }

    // A measured cost comes after its position, and improves with each batch there.
    private void FollowCost(Message message)
    {
        if (message is PositionMessage { Move: 1 })
        {
            _trend.Clear();
        }

        if (View.Arrival is { OnPath: true } here && double.IsFinite(here.Cost))
        {
            _trend.RemoveAll(earlier => earlier.Sequence == here.Sequence);
            _trend.Add(here);
            _trend.RemoveRange(0, Math.Max(0, _trend.Count - TrendLength));
        }
    }

    private IEnumerable<IRenderable> Heading()
    {
        string name = View.Plant?.Name ?? "ReliableFW.Nano",
            state = View.Status?.State ?? "listening";
        string? trouble =
            !_session.Connected ? "DISCONNECTED; the values below are old"
            : _session.Silence.TotalSeconds > 3
                ? $"no telemetry for {_session.Silence.TotalSeconds:F0} s; check the cable and --baud (the USB console is at 921600)"
            : null;
        if (trouble != null)
        {
            yield return Plain(trouble, Color.Red);
        }

        yield return Plain(
            $"{name}: {state}{(state == "holding" ? $" ({View.Status!.Outcome})" : "")}",
            View.Fault == null ? Color.Aqua : Color.Red
        );
        if (View.Recovery is { Today: > 0 } or { Count: > 0 })
        {
            string why = View.Recovery.Count == 0 ? "" : $"; the last because {View.Recovery.Why}";
            yield return Plain($"recoveries: {View.Recovery.Tally}{why}", Color.Yellow);
        }

        if (View.Record is { IsTrouble: true } record)
        {
            yield return Plain($"stored record: {record.Meaning}", Color.Yellow);
        }

        if (View.Fault is { } fault)
        {
            yield return Plain($"FAULT {fault.Description}: {fault.Remedy ?? "remove its cause"}.", Color.Red);
            yield return Plain("Then press c to clear the fault, and s to start again.", Color.Yellow);
        }
    }

    private string Trend()
    {
        double[] costs = [.. _trend.Select(position => position.Cost)];
        double low = costs.DefaultIfEmpty().Min(),
            high = costs.DefaultIfEmpty().Max();
        string line = string.Concat(
            costs.Select(cost => Levels[high == low ? 0 : (int)((Levels.Length - 1) * (cost - low) / (high - low))])
        );
        return $"{Number(View.Arrival?.Cost),-10} {line}{(View.Plant?.Measured == true ? "  (measured)" : "")}";
    }

    // Laid out when it is drawn, since only then is the terminal's size known.
    private sealed class Screen(Dashboard dashboard) : Renderable
    {
        protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) =>
            dashboard.Lines(options, maxWidth).SelectMany(line => line.AsEnumerable().Prepend(Segment.LineBreak)).Skip(1);
    }
}
