namespace ReliableFW.Nano.Telemetry;

/// <summary>Encodes the lines of docs/reference/protocol.md, numbers them, and counts those that the sink refuses. Allocates only at set-up.</summary>
public sealed class TelemetryWriter
{
    private readonly string _plant = "# digest=# heap_free=# heap_needed=#";
    private readonly string _described = "#";
    private readonly string _position = "pos run=# move=# kind=# total=# x=# cost=#";
    private readonly string _readings = "read move=# n=# total=# y=#";
    private readonly string _readingsAndCost = "read move=# n=# total=# y=# cost=#";
    private readonly string _live = "live activity=# left_ms=# y=#";
    private readonly string _limit = "limit i=# value=# above_min=# below_max=# margin=# at_start=# slopes=#";
    private readonly string _knownAt = "known_at i=# value=#";
    private readonly string _refusal = "refusal count=# sensor=# side=# known=#";
    private readonly string _status =
        "status state=# outcome=# total=# gap=# blocking=# side=# dropped=# x=# known=# settle_ms=# sample_ms=# gain=# unavoidable=#";
    private readonly string _fault = "fault cause=# source=#";
    private readonly string _recovery = "recovery count=# today=# allowed=# cause=# source=#";
    private readonly string _record = "record status=#";
    private readonly string _ok = "ok command=#";
    private readonly string _error = "error reason=# command=#";
    private readonly string _raw = "raw i=# counts=# y=#";

    // Each list follows the order of its enum.
    private readonly string _sides = "min max";
    private readonly string _kinds = "startup probe step fallback";
    private readonly string _states = "idle running paused holding faulted calibrating recovering returning";
    private readonly string _activities = "none moving settling listening reading rechecking planning";
    private readonly string _commands = CommandParser.Words + " unknown too-long partial refused";
    private readonly string _outcomes =
        "running converged budget-spent precision-floor tolerance-floor start-unsafe start-not-shown-safe model-failed cornered stalled no-slope too-curved return-path-full";
    private readonly string _faults =
        "none sensor-failed clipped stuck spikes noisy contradiction trip start-unsafe start-not-shown-safe model-failed actuator-failed cornered lease-expired drift unsettled correlated pass-fail internal overshoot record-lost";
    private readonly string _records = "none missing foreign damaged sound confirmed unconfirmed store-failed";

    private readonly Optimizer _optimizer;
    private readonly ILineSink _sink;
    private readonly IClock _clock;
    private readonly LineBuilder _line;
    private readonly byte[][] _description;
    private readonly KnownLimit[] _limits;
    private readonly int _inputs;
    private readonly int _sensors;
    private readonly int _settleMilliseconds;
    private readonly int _sampleMilliseconds;
    private readonly int _recoveriesAllowed;
    private long _sequence;
    private int _run;
    private int _move;
    private int _heapFree;
    private int _heapNeeded;

    /// <summary>Prepares every buffer. The formula, if given, lets a report draw the objective's contours.</summary>
    public TelemetryWriter(Settings settings, Optimizer optimizer, string? formula, ILineSink sink, IClock clock)
        : this(settings, optimizer, formula, sink, clock, false) { }

    internal TelemetryWriter(Settings settings, Optimizer optimizer, string? formula, ILineSink sink, IClock clock, bool measured)
    {
        _optimizer = optimizer;
        _sink = sink;
        _clock = clock;
        _line = new LineBuilder(LongestLine(settings));
        _description = Description.Lines(settings, formula, measured, _line);
        _limits = settings.Limits;
        _inputs = settings.Inputs.Length;
        _sensors = settings.Sensors.Length;
        _settleMilliseconds = settings.SettleMilliseconds;
        _sampleMilliseconds = settings.SampleMilliseconds;
        _recoveriesAllowed = settings.Recoveries;
    }

    /// <summary>The lines that the sink has refused.</summary>
    public long Dropped { get; private set; }

    /// <summary>How many lines <see cref="Describe"/> has.</summary>
    public int DescriptionLines => _description.Length;

    /// <summary>How many lines <see cref="Limit"/> and <see cref="KnownLimit"/> have together.</summary>
    internal int LimitLines => _sensors + _limits.Length;

    internal long Digest { get; set; }

    internal bool HeapIsShort => _heapFree < _heapNeeded;

    /// <summary>Sends one line of the plant's names, units, limits and objective.</summary>
    public void Describe(int line)
    {
        Begin(line == 0 ? _plant : _described).Text(_description[line]);
        if (line == 0)
        {
            _line.Whole(Digest).Whole(_heapFree).Whole(_heapNeeded);
        }

        Send();
    }

    /// <summary>Makes the next position the first of a new run.</summary>
    public void BeginRun()
    {
        _run++;
        _move = 0;
    }

    /// <summary>The actuators reached a position. The cost may be NaN.</summary>
    public void Position(MoveKind kind, float[] position, float cost)
    {
        Begin(_position)
            .Whole(_run)
            .Whole(++_move)
            .Word(_kinds, (int)kind)
            .Whole(_optimizer.Readings)
            .Floats(position)
            .Float(cost);
        Send();
    }

    /// <summary>The readings used so far at the present position, and the latest means.</summary>
    public void Readings(long here, float[] means)
    {
        Begin(_readings).Whole(_move).Whole(here).Whole(_optimizer.Readings).Floats(means);
        Send();
    }

    /// <summary>One sensor's slacks, margin and fit.</summary>
    public void Limit(int sensor)
    {
        Optimizer optimizer = _optimizer;
        Begin(_limit)
            .Whole(sensor)
            .Float(optimizer.Fitted(sensor))
            .Float(optimizer.Slack(sensor, Side.Min))
            .Float(optimizer.Slack(sensor, Side.Max))
            .Float(optimizer.Margin(sensor))
            .Float(optimizer.FittedAtStart(sensor));
        for (int input = 0; input < _inputs; input++)
        {
            _line.Float(optimizer.FittedSlope(sensor, input), input);
        }

        Send();
    }

    /// <summary>The safety test refused a step or cut it short.</summary>
    public void Refusal()
    {
        Blocking(Begin(_refusal).Whole(_optimizer.Refusals)).Whole(_optimizer.BlockingLimit);
        Send();
    }

    /// <summary>The state, the optimiser's outcome, gap and gain, and where the actuators are.</summary>
    public void Status(ControllerState state, float[] position) =>
        Status(state, position, _settleMilliseconds, _sampleMilliseconds);

    /// <summary>As the public overload, with the pace that a controller has adapted to.</summary>
    internal void Status(ControllerState state, float[] position, long settleMilliseconds, long sampleMilliseconds)
    {
        Begin(_status)
            .Word(_states, (int)state)
            .Word(_outcomes, (int)_optimizer.Status)
            .Whole(_optimizer.Readings)
            .Float(_optimizer.EstimatedGap);
        Blocking(_line).Whole(Dropped).Floats(position).Whole(_optimizer.BlockingLimit);
        _line.Whole(settleMilliseconds).Whole(sampleMilliseconds).Float(_optimizer.EstimatedGain).Float(_optimizer.UnavoidableGap);
        Send();
    }

    /// <summary>A latched fault, with the name of its sensor, input or known limit.</summary>
    public void Fault(Fault fault, int source)
    {
        bool atStart = fault == Nano.Fault.StartUnsafe || fault == Nano.Fault.StartNotShownSafe;
        int owner =
            source >= 0 ? (fault == Nano.Fault.ActuatorFailed ? source : _inputs + source)
            : atStart && _optimizer.BlockingLimit >= 0 ? _inputs + _sensors + _optimizer.BlockingLimit
            : -1;
        Name(Begin(_fault).Word(_faults, (int)fault), owner);
        Send();
    }

    /// <summary>The answer to a command, or to a line that was not one.</summary>
    public void Reply(Command command, bool accepted)
    {
        if (accepted)
        {
            Begin(_ok).Word(_commands, (int)command);
        }
        else if (command < Command.Unknown)
        {
            Begin(_error).Word(_commands, (int)Command.Partial + 1).Word(_commands, (int)command);
        }
        else
        {
            Begin(_error).Word(_commands, (int)command).Text(null);
        }

        Send();
    }

    /// <summary>One sample for calibration: each converter's counts, and the values that they stand for.</summary>
    public void Raw(int index, float[] counts, float[] values)
    {
        Begin(_raw).Whole(index).Floats(counts).Floats(values);
        Send();
    }

    /// <summary>How often the controller has started over by itself, and why it last did.</summary>
    internal void Recovery(Controller controller)
    {
        int sensor = controller.RecoverySource;
        Begin(_recovery)
            .Whole(controller.Recoveries)
            .Whole(controller.RecentRecoveries)
            .Whole(_recoveriesAllowed)
            .Word(_faults, (int)controller.RecoveryCause);
        Name(_line, sensor < 0 ? -1 : _inputs + sensor);
        Send();
    }

    /// <summary>What became of the stored record.</summary>
    internal void Record(RecordStatus status)
    {
        Begin(_record).Word(_records, (int)status);
        Send();
    }

    /// <summary>The bytes that set-up left free, and those that a run needs, for the plant's line.</summary>
    internal void SetHeap(int free, int needed)
    {
        _heapFree = free;
        _heapNeeded = needed;
    }

    /// <summary>As the public overload, with the cost of all the readings taken here if it is measured.</summary>
    internal void Readings(long here, float[] means, CostMeter cost)
    {
        if (!cost.Measured)
        {
            Readings(here, means);
            return;
        }

        Begin(_readingsAndCost).Whole(_move).Whole(here).Whole(_optimizer.Readings).Floats(means).Float(cost.Value());
        Send();
    }

    /// <summary>What the controller waits for, for how much longer, and each sensor's latest single reading.</summary>
    internal void Live(Activity activity, long leftMilliseconds, float[] readings)
    {
        Begin(_live).Word(_activities, (int)activity).Whole(leftMilliseconds).Floats(readings);
        Send();
    }

    /// <summary>A known limit's formula at a position. One that throws is the controller's to handle.</summary>
    internal void KnownLimit(int limit, float[] position)
    {
        float value;
        try
        {
            value = _limits[limit].Formula.Value(position);
        }
        catch
        {
            value = float.NaN;
        }

        Begin(_knownAt).Whole(limit).Float(value);
        Send();
    }

    /// <summary>The most bytes that a line about this plant can have.</summary>
    internal static int LongestLine(Settings settings)
    {
        int inputs = settings.Inputs.Length,
            sensors = settings.Sensors.Length,
            longest = Description.LongestLabel(settings);

        // Fixed text and single values fit in 352 bytes; a line adds two labels or two lists.
        int lists = (NumberFormatter.LongestFloat + 1) * (inputs > 2 * sensors ? inputs : 2 * sensors);
        return 352 + (lists > 2 * longest ? lists : 2 * longest);
    }

    // The inputs, the sensors and the known limits are counted together, and -1 is none. A name is its line's second value.
    private void Name(LineBuilder line, int owner)
    {
        byte[]? text = owner < 0 ? null : _description[1 + owner];
        int from = text == null ? 0 : After(text, '=', After(text, '=', 0));
        line.Text(text, from, text == null ? 0 : After(text, ' ', from) - 1);
    }

    private static int After(byte[] text, char mark, int from)
    {
        while (text[from++] != mark) { }

        return from;
    }

    private LineBuilder Blocking(LineBuilder line)
    {
        bool blocked = _optimizer.BlockingSensor >= 0 || _optimizer.BlockingLimit >= 0;
        return line.Whole(_optimizer.BlockingSensor).Word(_sides, blocked ? (int)_optimizer.BlockingSide : -1);
    }

    private LineBuilder Begin(string template) => _line.Begin(_sequence++, _clock.Milliseconds, template);

    private void Send()
    {
        if (!_sink.Write(_line.Buffer, _line.End()))
        {
            Dropped++;
        }
    }
}
