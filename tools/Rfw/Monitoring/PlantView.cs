using ReliableFW.Nano;

namespace Rfw.Monitoring;

/// <summary>What a listener knows of a plant from its latest lines. Its size does not grow with their number.</summary>
internal sealed class PlantView
{
    // A shorter wait is no news.
    private const int LongWaitMilliseconds = 10_000;

    private readonly Dictionary<int, string> _formulaParts = [];

    // The slowest pace that has been told of since the state last changed.
    private (long Settle, long Sample)? _paceTold;
    private bool _waitTold;

    // The device's time at the run's first position; NaN if that was not heard.
    private double _runBegan = double.NaN;

    public PlantMessage? Plant { get; private set; }

    public InputMessage?[] Inputs { get; } = new InputMessage?[Settings.MaxInputs];

    public SensorMessage?[] Sensors { get; } = new SensorMessage?[Settings.MaxSensors];

    public LimitMessage?[] Limits { get; } = new LimitMessage?[Settings.MaxSensors];

    public KnownMessage?[] KnownLimits { get; } = new KnownMessage?[Settings.MaxLimits];

    public KnownAtMessage?[] KnownValues { get; } = new KnownAtMessage?[Settings.MaxLimits];

    public StatusMessage? Status { get; private set; }

    /// <summary>The last position reached. A measured cost is filled in as its readings arrive.</summary>
    public PositionMessage? Arrival { get; private set; }

    public FaultMessage? Fault { get; private set; }

    /// <summary>Null unless the controller may start over by itself.</summary>
    public RecoveryMessage? Recovery { get; private set; }

    public RecordMessage? Record { get; private set; }

    public double[] Position { get; private set; } = [];

    /// <summary>The latest means of the sensors.</summary>
    public double[] Readings { get; private set; } = [];

    /// <summary>Null if the firmware is too old to send it.</summary>
    public LiveMessage? Live { get; private set; }

    /// <summary>The device's time when its present activity was first heard of.</summary>
    public long ActivitySince { get; private set; }

    /// <summary>The runs seen so far, counted across reboots.</summary>
    public int Run { get; private set; }

    public long Milliseconds { get; private set; }

    public bool AtRest => Status?.State is "idle" or "faulted";

    public bool Described =>
        Plant != null
        && Inputs.Take(Plant.Inputs).All(input => input != null)
        && Sensors.Take(Plant.Sensors).All(sensor => sensor != null);

    /// <summary>The objective's formula, once all of it has arrived.</summary>
    public string? Formula =>
        Plant is { Parts: > 0 } && Enumerable.Range(0, Plant.Parts).All(_formulaParts.ContainsKey)
            ? Uri.UnescapeDataString(string.Concat(Enumerable.Range(0, Plant.Parts).Select(part => _formulaParts[part])))
            : null;

    /// <summary>Whether each fit holds only near the position where it was made.</summary>
    public bool FitsAreLocal =>
        Plant is { Measured: true } or { KnownLimits: > 0 }
        || Sensors.Any(sensor => sensor is { Curvature: > 0 } or { Limited: false });

    /// <summary>Why the run ended and what to do, while its result is held.</summary>
    public string? Verdict =>
        Status?.State == "holding"
            ? HeardEnding.Of(this, ((Arrival?.Milliseconds ?? double.NaN) - _runBegan) / 1000)?.Explain(null)
            : null;

    public string CostLabel => Plant?.Maximize == true ? "value" : "cost";

    public string InputName(int index) => Inputs[index]?.Name ?? $"x{index + 1}";

    public string SensorName(long index) =>
        (index is >= 0 and < Settings.MaxSensors ? Sensors[index]?.Name : null) ?? $"sensor {index + 1}";

    public string KnownName(long index) =>
        (index is >= 0 and < Settings.MaxLimits ? KnownLimits[index]?.Name : null) ?? $"known limit {index + 1}";

    public string Describe(double[] position) =>
        string.Join(", ", position.Select((x, j) => $"{InputName(j)} = {Text.Number(x)}"));

    /// <summary>After a reboot nothing that was known can be trusted: the firmware may be another.</summary>
    public void Forget()
    {
        (Plant, Status, Arrival, Fault, Live, Position, Readings) = (null, null, null, null, null, [], []);
        (Recovery, Record) = (null, null);
        Array.Clear(Inputs);
        Array.Clear(Sensors);
        Array.Clear(Limits);
        Array.Clear(KnownLimits);
        Array.Clear(KnownValues);
        _formulaParts.Clear();
    }

    /// <summary>Takes a line in. Returns what is news in it, in words, or null.</summary>
    public string? Apply(Message message)
    {
        Milliseconds = message.Milliseconds;
        switch (message)
        {
            case PlantMessage plant:
                bool known = Plant != null;
                Plant = plant;
                string limits = plant.KnownLimits > 0 ? $", {plant.KnownLimits} known limits" : "";
                string heap =
                    plant.Shortage != null ? $"; {plant.Shortage}"
                    : plant.HeapNeeded > 0 ? $", {Text.Count(plant.HeapFree)} bytes of heap free"
                    : "";
                return known ? null : $"plant {plant.Name}: {plant.Inputs} inputs, {plant.Sensors} sensors{limits}{heap}";
            case InputMessage input:
                Inputs[input.Index] = input;
                return null;
            case SensorMessage sensor:
                Sensors[sensor.Index] = sensor;
                return null;
            case KnownMessage limit:
                KnownLimits[limit.Index] = limit;
                return null;
            case KnownAtMessage value:
                KnownValues[value.Index] = value;
                return null;
            case ObjectiveMessage part:
                _formulaParts[part.Index] = part.Escaped;
                return null;
            case LimitMessage limit:
                Limits[limit.Index] = limit;
                return null;
            case ReadingsMessage readings:
                return Read(readings);
            case LiveMessage live:
                return Follow(live);
            case PositionMessage arrival:
                return Arrive(arrival);
            case StatusMessage status:
                return Update(status);
            case FaultMessage fault:
                bool same = fault.Description == Fault?.Description;
                Fault = fault;
                return same ? null : $"FAULT {fault.Description}{(fault.Remedy == null ? "" : $": {fault.Remedy}")}";
            case RecoveryMessage recovery:
                bool another = recovery.Count > (Recovery?.Count ?? 0);
                Recovery = recovery;
                return another ? $"recovery {recovery.Count}: starting over, because {recovery.Why}; {recovery.Tally}" : null;
            case RecordMessage record:
                bool told = record.Status == Record?.Status;
                Record = record;
                return told ? null : $"stored record: {record.Meaning}";
            case RefusalMessage refusal:
                return refusal.Sensor >= 0 ? $"step held back by {SensorName(refusal.Sensor)} {refusal.Side}"
                    : refusal.Known >= 0 ? $"step held back by {KnownName(refusal.Known)} {refusal.Side}"
                    : "step refused";
            case ReplyMessage { Error: "refused", Command: "start" or "calibrate" } reply when Plant?.Shortage is { } shortage:
                return $"error refused {reply.Command}: {shortage}";
            case ReplyMessage reply:
                return reply.Error == null ? $"ok {reply.Command}" : $"error {reply.Error} {reply.Command}".TrimEnd();
            default:
                return null;
        }
    }

    private string Arrive(PositionMessage arrival)
    {
        // Slacks and readings belong to a position, and an old one's would mislead.
        Array.Clear(Limits);
        Array.Clear(KnownValues);
        Readings = [];
        (ActivitySince, _waitTold) = (arrival.Milliseconds, false);
        _runBegan = arrival.Move == 1 ? arrival.Milliseconds
            : arrival.Run == Arrival?.Run ? _runBegan
            : double.NaN;
        Run += arrival.Run != Arrival?.Run ? 1 : 0;
        (Arrival, Position) = (arrival, arrival.Position);
        string cost = double.IsNaN(arrival.Cost) ? "" : $"; {CostLabel} {Text.Number(arrival.Cost)}";
        return $"{Text.Word(arrival.Kind)} to {Describe(Position)}{cost}";
    }

    private string? Read(ReadingsMessage readings)
    {
        Readings = readings.Means;

        // After a lost line, these readings may belong to a position that was never heard of.
        if (double.IsNaN(readings.Cost) || readings.Move != Arrival?.Move)
        {
            return null;
        }

        bool first = double.IsNaN(Arrival.Cost);
        Arrival = Arrival with { Cost = readings.Cost };
        return first && Arrival.OnPath ? $"measured {CostLabel} {Text.Number(readings.Cost)}" : null;
    }

    private string? Follow(LiveMessage live)
    {
        if (live.Activity != Live?.Activity)
        {
            (ActivitySince, _waitTold) = (live.Milliseconds, false);
        }

        bool news = !_waitTold && live.LeftMilliseconds >= LongWaitMilliseconds;
        (Live, _waitTold) = (live, _waitTold || news);
        return news ? ActivityText.Announce(live) : null;
    }

    // The pace is measured, so it wavers; only one that is half as slow again is news.
    private string? NotePace((long Settle, long Sample)? pace, bool afresh)
    {
        if (afresh || (pace, _paceTold) is not ({ } now, { } told))
        {
            _paceTold = pace;
            return null;
        }

        static bool Slower(long time, long before) => time > 1.5 * Math.Max(before, 10);
        if (!Slower(now.Settle, told.Settle) && !Slower(now.Sample, told.Sample))
        {
            return null;
        }

        _paceTold = (Math.Max(now.Settle, told.Settle), Math.Max(now.Sample, told.Sample));
        return $"now waiting {now.Settle} ms after a move, and {now.Sample} ms between readings";
    }

    private string? Update(StatusMessage status)
    {
        bool changed = status.State != Status?.State;
        string? slowed = NotePace(status.Pace, afresh: changed);
        (Status, Position) = (status, status.Position);
        Fault = status.State == "faulted" ? Fault : null;
        return !changed ? slowed
            : status.State == "holding" ? $"state holding: {Verdict ?? status.Outcome}"
            : $"state {status.State}";
    }
}
