using System.Globalization;
using ReliableFW.Nano;

namespace Rfw.Monitoring;

/// <summary>One line of docs/reference/protocol.md that passed its checksum. Words stay text, so that a newer firmware's can be shown.</summary>
internal abstract record Message
{
    public long Sequence { get; init; }

    public long Milliseconds { get; init; }

    /// <summary>Reads what stands between the version and the checksum. Unknown types and keys are allowed.</summary>
    /// <exception cref="FormatException">A field is missing or out of range.</exception>
    public static Message Parse(string body)
    {
        string[] words = body.Split(' ');
        if (
            words.Length < 3
            || !long.TryParse(words[0], NumberStyles.None, null, out long sequence)
            || !long.TryParse(words[1], NumberStyles.None, null, out long time)
        )
        {
            throw new FormatException();
        }

        var f = new Fields(words);
        Message message = words[2] switch
        {
            "plant" => new PlantMessage(
                f.Text("name"),
                f.Index("inputs", Settings.MaxInputs),
                f.Index("sensors", Settings.MaxSensors),
                f.Text("goal") == "maximize",
                f.Whole("settle_ms"),
                f.Index("parts", 400),
                f.Has("known") ? f.Index("known", Settings.MaxLimits) : 0,
                f.Has("cost") && f.Raw("cost") == "measured",
                f.Has("digest") ? f.Whole("digest") : 0
            )
            {
                HeapFree = f.Has("heap_free") ? f.Whole("heap_free") : 0,
                HeapNeeded = f.Has("heap_needed") ? f.Whole("heap_needed") : 0,
            },
            "input" => new InputMessage(
                f.Index("i", Settings.MaxInputs - 1),
                f.Text("name"),
                f.Text("unit"),
                f.Real("min"),
                f.Real("max"),
                f.Real("start")
            ),
            "sensor" => new SensorMessage(
                f.Index("i", Settings.MaxSensors - 1),
                f.Text("name"),
                f.Text("unit"),
                f.Real("min"),
                f.Real("max"),
                f.Real("noise"),
                f.RealOrZero("curvature")
            )
            {
                Drift = f.RealOrZero("drift"),
                ResponseMilliseconds = f.Has("response_ms") ? f.Whole("response_ms") : 0,
                Overshoot = f.RealOrZero("overshoot"),
                Resolution = f.RealOrZero("resolution"),
            },
            "known" => new KnownMessage(f.Index("i", Settings.MaxLimits - 1), f.Text("name"), f.Real("min"), f.Real("max")),
            "known_at" => new KnownAtMessage(f.Index("i", Settings.MaxLimits - 1), f.Real("value")),
            "objective" => new ObjectiveMessage(f.Index("i", 400), f.Raw("text")),
            "pos" => new PositionMessage(
                f.Whole("run"),
                f.Whole("move"),
                Rfw.Text.FromWord<MoveKind>(f.Raw("kind")) ?? throw new FormatException(),
                f.Whole("total"),
                f.Position(),
                f.Real("cost")
            ),
            "read" => new ReadingsMessage(
                f.Whole("move"),
                f.Whole("n"),
                f.Whole("total"),
                f.Reals("y"),
                f.RealOrNaN("cost")
            ),
            "live" => new LiveMessage(f.Text("activity"), f.Whole("left_ms"), f.Reals("y")),
            "limit" => new LimitMessage(
                f.Index("i", Settings.MaxSensors - 1),
                f.Real("value"),
                f.Real("above_min"),
                f.Real("below_max"),
                f.Real("margin"),
                f.Real("at_start"),
                f.Reals("slopes")
            ),
            "refusal" => new RefusalMessage(f.Whole("count"), f.Whole("sensor"), f.Text("side"), f.BlockingKnown()),
            "status" => new StatusMessage(
                f.Text("state"),
                f.Text("outcome"),
                f.Whole("total"),
                f.Real("gap"),
                f.Whole("blocking"),
                f.Text("side"),
                f.Whole("dropped"),
                f.Position(),
                f.BlockingKnown()
            )
            {
                Pace = f.Has("settle_ms") ? (f.Whole("settle_ms"), f.Whole("sample_ms")) : null,
                Gain = f.RealOrNaN("gain"),
                Unavoidable = f.RealOrNaN("unavoidable"),
            },
            "fault" => new FaultMessage(f.Text("cause"), f.Text("source")),
            "recovery" => new RecoveryMessage(f.Whole("count"), f.Whole("today"), f.Whole("allowed"), f.Text("cause"), f.Text("source")),
            "record" => new RecordMessage(f.Text("status")),
            "ok" => new ReplyMessage(f.Text("command"), null),
            "error" => new ReplyMessage(f.Text("command"), f.Text("reason")),
            "raw" => new RawMessage(f.Index("i", int.MaxValue), f.Reals("counts"), f.Reals("y")),
            _ => new OtherMessage(),
        };
        return message with { Sequence = sequence, Milliseconds = time };
    }

    private readonly struct Fields(string[] words)
    {
        /// <summary>Older firmware lacks the keys that were added since.</summary>
        public bool Has(string key) => Find(key) != null;

        public string Raw(string key) => Find(key)?[(key.Length + 1)..] ?? throw new FormatException();

        // The one place where a device's text enters, so nothing after it need fear an escape code.
        public string Text(string key) => Rfw.Text.Printable(Uri.UnescapeDataString(Raw(key)));

        public long Whole(string key) =>
            long.TryParse(Raw(key), CultureInfo.InvariantCulture, out long value) ? value : throw new FormatException();

        public int Index(string key, int most) =>
            Whole(key) is var value && value >= 0 && value <= most ? (int)value : throw new FormatException();

        public double Real(string key) => Number(Raw(key));

        public double RealOrZero(string key) => Has(key) ? Real(key) : 0;

        public double RealOrNaN(string key) => Has(key) ? Real(key) : double.NaN;

        public double[] Reals(string key) => Array.ConvertAll(Raw(key).Split(','), Number);

        public double[] Position() =>
            Reals("x") is { Length: <= Settings.MaxInputs } x && x.All(double.IsFinite) ? x : throw new FormatException();

        public long BlockingKnown() => Has("known") ? Whole("known") : -1;

        private static double Number(string text) =>
            float.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture) is var value && float.IsFinite(value)
                ? value
                : double.NaN;

        private string? Find(string key)
        {
            foreach (string word in words)
            {
                if (word.Length > key.Length && word[key.Length] == '=' && word.StartsWith(key, StringComparison.Ordinal))
                {
                    return word;
                }
            }

            return null;
        }
    }
}

internal sealed record PlantMessage(
    string Name,
    int Inputs,
    int Sensors,
    bool Maximize,
    long SettleMilliseconds,
    int Parts,
    int KnownLimits,
    bool Measured,
    long Digest = 0
) : Message
{
    /// <summary>The bytes of heap that set-up left free.</summary>
    public long HeapFree { get; init; }

    /// <summary>The free bytes that a run needs; 0 if the firmware has not measured its heap.</summary>
    public long HeapNeeded { get; init; }

    /// <summary>Why the board will begin no run, and what to do; null if it has room.</summary>
    public string? Shortage =>
        HeapFree < HeapNeeded
            ? $"the board will not begin a run: {Text.Count(HeapFree)} bytes of heap are free, and a run needs {Text.Count(HeapNeeded)}. "
                + "Use a board with more memory, such as one with PSRAM, or fewer inputs and sensors"
            : null;
}

/// <summary>A line about one of several inputs, sensors, limits or parts.</summary>
internal abstract record ItemMessage(int Index) : Message;

internal sealed record InputMessage(int Index, string Name, string Unit, double Min, double Max, double Start)
    : ItemMessage(Index);

/// <summary>A limit that is not set is NaN.</summary>
internal sealed record SensorMessage(int Index, string Name, string Unit, double Min, double Max, double Noise, double Curvature)
    : ItemMessage(Index)
{
    public double Drift { get; init; }

    public long ResponseMilliseconds { get; init; }

    public double Overshoot { get; init; }

    public double Resolution { get; init; }

    public bool Limited => !(double.IsNaN(Min) && double.IsNaN(Max));
}

/// <summary>A limit that is known in advance. A level that is not set is NaN.</summary>
internal sealed record KnownMessage(int Index, string Name, double Min, double Max) : ItemMessage(Index);

/// <summary>A known limit's formula at the present position.</summary>
internal sealed record KnownAtMessage(int Index, double Value) : Message;

/// <summary>A piece of the formula, still escaped, since a cut can fall inside a character.</summary>
internal sealed record ObjectiveMessage(int Index, string Escaped) : ItemMessage(Index);

internal sealed record PositionMessage(long Run, long Move, MoveKind Kind, long Total, double[] Position, double Cost) : Message
{
    /// <summary>Whether it is the start or a step, which show the run's progress as probes do not.</summary>
    public bool OnPath => Kind == MoveKind.Step || Move == 1;
}

/// <summary>The cost is NaN unless it is measured.</summary>
internal sealed record ReadingsMessage(long Move, long Here, long Total, double[] Means, double Cost) : Message;

/// <summary>What the controller waits for, for how much longer (0 if unknown), and single readings (NaN if there is none).</summary>
internal sealed record LiveMessage(string Activity, long LeftMilliseconds, double[] Readings) : Message;

internal sealed record LimitMessage(
    int Index,
    double Value,
    double AboveMin,
    double BelowMax,
    double Margin,
    double AtStart,
    double[] Slopes
) : Message
{
    public double Slack => double.MinNumber(AboveMin, BelowMax);
}

internal sealed record RefusalMessage(long Count, long Sensor, string Side, long Known) : Message;

internal sealed record StatusMessage(
    string State,
    string Outcome,
    long Total,
    double Gap,
    long Blocking,
    string Side,
    long Dropped,
    double[] Position,
    long Known
) : Message
{
    /// <summary>The wait after a move and the time between readings, in milliseconds, if the device sends them.</summary>
    public (long Settle, long Sample)? Pace { get; init; }

    /// <summary>The estimated gain since the start; NaN if the device does not send it.</summary>
    public double Gain { get; init; } = double.NaN;

    /// <summary>The part of the gap that tolerances and steps must cost; NaN likewise.</summary>
    public double Unavoidable { get; init; } = double.NaN;
}

internal sealed record FaultMessage(string Cause, string Source) : Message
{
    public string Description => Source == "" ? Cause : $"{Cause} on {Source}";

    /// <summary>Null for a cause that this version does not know.</summary>
    public string? Remedy => Text.FromWord<Fault>(Cause) is { } fault ? Remedies.For(fault) : null;
}

/// <summary>The error is null when the command was accepted.</summary>
internal sealed record ReplyMessage(string Command, string? Error) : Message;

internal sealed record RawMessage(int Index, double[] Counts, double[] Values) : Message;

internal sealed record OtherMessage : Message;
