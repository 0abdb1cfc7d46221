using System.Text;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Reports;

/// <summary>The fitted limits after some readings, and where the actuators were.</summary>
internal sealed record FitSnapshot(long Readings, double[] Position, LimitMessage[] Limits);

/// <summary>One run's series, gathered from telemetry in bounded memory.</summary>
internal sealed class RunRecording
{
    public const int MostFaults = 200;

    // Even, so that thinning keeps the latest item.
    private const int Capacity = 2000;

    private readonly int _wantedRun;
    private readonly Plant? _plant;

    // A pass of limit lines can begin at any sensor.
    private readonly HashSet<int> _heardInPass = [];

    // What follows a reboot or a start belongs to the next run, and waits for that run's first position.
    private readonly Dictionary<(Type, int), Message> _held = [];
    private long _began;

    // The board's own number for its present run, and how many runs the recording has had, the unwanted included.
    private long? _runHeard;
    private int _runsHeard;
    private bool _rebooted;
    private bool _restarted;
    private StatusMessage? _statusInRun;

    /// <param name="wantedRun">Counted from 1; 0 is the last.</param>
    /// <param name="plant">Its formulas judge each position.</param>
    public RunRecording(int wantedRun = 0, Plant? plant = null)
    {
        (_wantedRun, _plant, Excesses) = (wantedRun, plant, new(plant));
        Scanner = new LineScanner(Receive, NoteReboot);
    }

    public LineScanner Scanner { get; }

    public PlantView View { get; } = new();

    public Thinned<PositionMessage> Positions { get; private set; } = new(Capacity);

    /// <summary>The tuned position, which a stop or a fault leaves and thinning could drop.</summary>
    public PositionMessage? LastStep { get; private set; }

    /// <summary>The last step whose cost is known. A measured cost is known only where it was read.</summary>
    public PositionMessage? LastCostedStep { get; private set; }

    public Excesses Excesses { get; private set; }

    public Thinned<ReadingsMessage> Readings { get; private set; } = new(Capacity / 2);

    /// <summary>From the run's first position to its last line.</summary>
    public double Seconds { get; private set; }

    /// <summary>How long a simulated plant had been going when this run began, after a recovery or a power cut.</summary>
    public double PlantSecondsBefore { get; set; }

    /// <summary>From the run's first position until it finished, faulted or was stopped; null while it runs.</summary>
    public double? EndedAfter { get; private set; }

    /// <summary>The fault that ended this run, if the board was then reset and is idle.</summary>
    public FaultMessage? ClearedFault =>
        View.Status?.State == "idle" ? Faults.FindLast(fault => fault.Run == View.Run).Fault : null;

    /// <summary>The board rebooted before another run began, so the view is of the time before that.</summary>
    public bool Rebooted { get; private set; }

    public Dictionary<int, Thinned<LimitMessage>> Limits { get; } = [];

    public Dictionary<int, Thinned<KnownAtMessage>> KnownValues { get; } = [];

    public Thinned<FitSnapshot> Fits { get; private set; } = new(Capacity / 10);

    /// <summary>The faults of every run up to this one.</summary>
    public List<(int Run, FaultMessage Fault)> Faults { get; } = [];

    /// <summary>Those of the whole recording.</summary>
    public Interruptions Interruptions { get; } = new();

    /// <summary>A writer that feeds this recording, and another writer if there is one.</summary>
    public TextWriter Tap(TextWriter? also) => new Tee(Scanner, also);

    public double SecondsAt(Message message) => (message.Milliseconds - _began) / 1000.0;

    /// <summary>The `time` of the plant file's formulas.</summary>
    public double PlantSecondsAt(Message message) => PlantSecondsBefore + SecondsAt(message);

    /// <summary>The cost's formula as the board sent it. Null if there is none, or if it names a sensor.</summary>
    public Formula? Objective()
    {
        try
        {
            return View.Formula is { } text ? new Formula(text, [.. View.Position.Select((_, j) => View.InputName(j))]) : null;
        }
        catch (FormatException)
        {
            // Hand-written firmware may send any text.
            return null;
        }
    }

    // A run's status goes out before its first position, and does not name the run.
    private static bool BeginsRun(StatusMessage? before, StatusMessage status) =>
        before != null
        && (
            status.Total < before.Total
            || (before.State, status.State) is ("idle" or "faulted", "running" or "calibrating" or "returning") or ("calibrating" or "recovering" or "returning", "running")
        );

    private void NoteReboot()
    {
        (_rebooted, Rebooted) = (true, Rebooted || (!_restarted && View.Arrival != null));
        Interruptions.Rebooted(_runsHeard);
        _runHeard = null;
    }

    private void Receive(Message message)
    {
        if (message is PositionMessage { Run: var run } && run != _runHeard)
        {
            (_runHeard, _runsHeard) = (run, _runsHeard + 1);
        }

        Interruptions.Hear(_runsHeard, message);
        _restarted |= message is StatusMessage status && BeginsRun(_statusInRun, status);
        bool newRun = message is PositionMessage position && (_rebooted || position.Run != View.Arrival?.Run);
        bool over = newRun || _rebooted || _restarted;
        if (over && _wantedRun != 0 && View.Run == _wantedRun)
        {
            _restarted = true;
        }
        else if (over && message is not PositionMessage)
        {
            Hold(message);
        }
        else
        {
            if (over)
            {
                Release(newRun);
            }

            Collect(message);
        }
    }

    private void Hold(Message message)
    {
        _held[(message.GetType(), (message as ItemMessage)?.Index ?? 0)] = message;

        // A failed actuator may never reach a position.
        if (message is FaultMessage fault)
        {
            NoteFault(View.Run + 1, fault);
        }
    }

    private void Release(bool newRun)
    {
        if (_rebooted)
        {
            View.Forget();
        }

        foreach (Message held in _held.Values.OrderBy(held => held.Sequence))
        {
            View.Apply(held);
        }

        _held.Clear();
        (_rebooted, Rebooted, _restarted, _statusInRun) = (false, false, false, null);
        if (newRun)
        {
            (Positions, Fits, Readings) = (new(Capacity), new(Capacity / 10), new(Capacity / 2));
            (LastStep, LastCostedStep, EndedAfter, Excesses) = (null, null, null, new(_plant));
            Limits.Clear();
            KnownValues.Clear();
        }
    }

    private void Collect(Message message)
    {
        int run = View.Run;
        View.Apply(message);
        _began = View.Run == run ? _began : message.Milliseconds;
        Seconds = View.Arrival == null ? 0 : SecondsAt(message);
        if (message is PositionMessage or ReadingsMessage && View.Arrival is { Kind: MoveKind.Step } step)
        {
            (LastStep, LastCostedStep) = (step, double.IsFinite(step.Cost) ? step : LastCostedStep);
        }

        switch (message)
        {
            case PositionMessage position:
                Positions.Add(position);
                Excesses.Arrived(position, Seconds);
                _heardInPass.Clear();
                break;
            case ReadingsMessage readings when View.Arrival != null:
                Readings.Add(readings);
                Excesses.Read(readings, View);
                Positions.Amend(View.Arrival);
                break;
            case LiveMessage live when View.Arrival != null:
                Excesses.Saw(live, View);
                break;
            case StatusMessage status when View.Arrival != null:
                _statusInRun = status;
                EndedAfter ??= status.State is "holding" or "faulted" or "idle" or "recovering" ? Seconds : null;
                break;
            case FaultMessage fault:
                NoteFault(View.Run, fault);
                Excesses.Faulted(fault);
                break;
            case KnownAtMessage value:
                KnownValues.TryAdd(value.Index, new(Capacity / 4));
                KnownValues[value.Index].Add(value);
                break;
            case LimitMessage limit:
                NoteLimit(limit);
                break;
        }
    }

    // A latched fault is sent again with every status.
    private void NoteFault(int run, FaultMessage fault)
    {
        bool repeated = Faults is [.., var last] && last.Run == run && last.Fault.Description == fault.Description;
        if (!repeated && Faults.Count < MostFaults)
        {
            Faults.Add((run, fault));
        }
    }

    private void NoteLimit(LimitMessage limit)
    {
        Limits.TryAdd(limit.Index, new(Capacity / 4));
        Limits[limit.Index].Add(limit);
        _heardInPass.Add(limit.Index);
        if (_heardInPass.Count >= View.Plant?.Sensors)
        {
            _heardInPass.Clear();
            long readings = Math.Max(View.Arrival?.Total ?? 0, View.Status?.Total ?? 0);
            Fits.Add(new FitSnapshot(readings, View.Position, [.. View.Limits.OfType<LimitMessage>()]));
        }
    }

    private sealed class Tee(LineScanner scanner, TextWriter? also) : TextWriter
    {
        public override Encoding Encoding => Encoding.ASCII;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(string? value)
        {
            scanner.Feed(value);
            also?.Write(value);
        }
    }
}
