namespace ReliableFW.Nano.Telemetry;

/// <summary>Encodes the lines of docs/reference/protocol.md, numbers them, and counts those that the sink refuses. Allocates only at set-up.</summary>
public sealed class TelemetryWriter
{
    private const int MostNameCharacters = 64;
    private const int MostFormulaCharacters = 4000;
    private const int FormulaChunk = 96;

    private readonly string _plant =
        "plant name=# inputs=# sensors=# goal=# risk=# settle_ms=# parts=# known=# cost=# digest=# heap_free=# heap_needed=#";
    private readonly string _input = "input i=# name=# unit=# min=# max=# start=#";
    private readonly string _sensor =
        "sensor i=# name=# unit=# min=# max=# noise=# tolerance=# curvature=# drift=# response_ms=# overshoot=# resolution=#";
    private readonly string _known = "known i=# name=# min=# max=#";
    private readonly string _objective = "objective i=# text=#";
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
    private readonly string _goals = "minimize maximize";
    private readonly string _costs = "model measured";
    private readonly string _sides = "min max";
    private readonly string _kinds = "startup probe step fallback";
    private readonly string _states = "idle running paused holding faulted calibrating recovering returning";
    private readonly string _activities = "none moving settling listening reading rechecking planning";
    private readonly string _commands = CommandParser.Words + " unknown too-long partial refused";
    private readonly string _outcomes =
        "running converged budget-spent precision-floor tolerance-floor start-unsafe start-not-shown-safe model-failed cornered stalled no-slope too-curved way-back-full";
    private readonly string _faults =
        "none sensor-failed clipped stuck spikes noisy contradiction trip start-unsafe start-not-shown-safe model-failed actuator-failed cornered lease-expired drift unsettled correlated pass-fail internal overshoot record-lost";
    private readonly string _records = "none missing foreign damaged sound confirmed unconfirmed store-failed";

    private readonly Settings _settings;
    private readonly Optimizer _optimizer;
    private readonly ILineSink _sink;
    private readonly IClock _clock;
    private readonly LineBuilder _line;
    private readonly byte[] _formula;
    private readonly bool _measured;

    // The plant's name, then a name and a unit for each input and each sensor, then each known limit's name.
    private readonly byte[][] _labels;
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
        _measured = measured;
        _settings = settings;
        _optimizer = optimizer;
        _sink = sink;
        _clock = clock;
        _formula = LineBuilder.Escape(formula, MostFormulaCharacters);
        _labels = Labels(settings);
        _line = new LineBuilder(LongestLine(settings));
    }

    /// <summary>The lines that the sink has refused.</summary>
    public long Dropped { get; private set; }

    /// <summary>How many lines <see cref="Describe"/> has.</summary>
    public int DescriptionLines => 1 + _settings.Inputs.Length + LimitLines + FormulaParts;

    /// <summary>How many lines <see cref="Limit"/> and <see cref="KnownLimit"/> have together.</summary>
    internal int LimitLines => _settings.Sensors.Length + _settings.Limits.Length;

    internal long Digest { get; set; }

    internal bool HeapIsShort => _heapFree < _heapNeeded;

    private int FirstKnownLabel => 1 + 2 * (_settings.Inputs.Length + _settings.Sensors.Length);

    private int FormulaParts => (_formula.Length + FormulaChunk - 1) / FormulaChunk;

    /// <summary>Sends one line of the plant's names, units, limits and objective.</summary>
    public void Describe(int line)
    {
        int input = line - 1,
            sensor = input - _settings.Inputs.Length,
            known = sensor - _settings.Sensors.Length,
            part = known - _settings.Limits.Length;
        if (input < 0)
        {
            Begin(_plant)
                .Text(_labels[0])
                .Whole(_settings.Inputs.Length)
                .Whole(_settings.Sensors.Length)
                .Word(_goals, _settings.Maximize ? 1 : 0)
                .Float(_settings.Risk)
                .Whole(_settings.SettleMilliseconds)
                .Whole(FormulaParts)
                .Whole(_settings.Limits.Length)
                .Word(_costs, _measured ? 1 : 0)
                .Whole(Digest)
                .Whole(_heapFree)
                .Whole(_heapNeeded);
        }
        else if (sensor < 0)
        {
            InputSettings item = _settings.Inputs[input];
            Begin(_input)
                .Whole(input)
                .Text(_labels[2 * line - 1])
                .Text(_labels[2 * line])
                .Float(item.Min)
                .Float(item.Max)
                .Float(item.Start);
        }
        else if (known < 0)
        {
            SensorSettings item = _settings.Sensors[sensor];
            Begin(_sensor)
                .Whole(sensor)
                .Text(_labels[2 * line - 1])
                .Text(_labels[2 * line])
                .Float(item.Min)
                .Float(item.Max)
                .Float(item.Noise)
                .Float(item.Tolerance)
                .Float(LargestCurvature(item))
                .Float(item.Drift)
                .Whole(item.ResponseMilliseconds)
                .Float(item.Overshoot)
                .Float(item.Resolution);
        }
        else if (part < 0)
        {
            KnownLimit item = _settings.Limits[known];
            Begin(_known).Whole(known).Text(_labels[FirstKnownLabel + known]).Float(item.Min).Float(item.Max);
        }
        else
        {
            Begin(_objective).Whole(part).Text(_formula, part * FormulaChunk, (part + 1) * FormulaChunk);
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
        for (int input = 0; input < _settings.Inputs.Length; input++)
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
        Status(state, position, _settings.SettleMilliseconds, _settings.SampleMilliseconds);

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
        int owner = fault == Nano.Fault.ActuatorFailed ? source : _settings.Inputs.Length + source;
        bool atStart = fault == Nano.Fault.StartUnsafe || fault == Nano.Fault.StartNotShownSafe;
        byte[]? name =
            source >= 0 ? _labels[1 + 2 * owner]
            : atStart && _optimizer.BlockingLimit >= 0 ? _labels[FirstKnownLabel + _optimizer.BlockingLimit]
            : null;
        Begin(_fault).Word(_faults, (int)fault).Text(name);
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
            .Whole(_settings.Recoveries)
            .Word(_faults, (int)controller.RecoveryCause)
            .Text(sensor < 0 ? null : _labels[1 + 2 * (_settings.Inputs.Length + sensor)]);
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
            value = _settings.Limits[limit].Formula.Value(position);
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
            longest = 0;
        foreach (byte[] label in Labels(settings))
        {
            longest = label.Length > longest ? label.Length : longest;
        }

        // Fixed text and single values fit in 352 bytes; a line adds two labels or two lists.
        int lists = (NumberFormatter.LongestFloat + 1) * (inputs > 2 * sensors ? inputs : 2 * sensors);
        return 352 + (lists > 2 * longest ? lists : 2 * longest);
    }

    private static byte[][] Labels(Settings settings)
    {
        int inputs = settings.Inputs.Length,
            named = inputs + settings.Sensors.Length;
        byte[][] labels = new byte[1 + 2 * named + settings.Limits.Length][];
        labels[0] = LineBuilder.Escape(settings.Name, MostNameCharacters);
        for (int i = 0; i < named; i++)
        {
            labels[1 + 2 * i] = LineBuilder.Escape(
                i < inputs ? settings.Inputs[i].Name : settings.Sensors[i - inputs].Name,
                MostNameCharacters
            );
            labels[2 + 2 * i] = LineBuilder.Escape(
                i < inputs ? settings.Inputs[i].Unit : settings.Sensors[i - inputs].Unit,
                MostNameCharacters
            );
        }

        for (int i = 0; i < settings.Limits.Length; i++)
        {
            labels[1 + 2 * named + i] = LineBuilder.Escape(settings.Limits[i].Name, MostNameCharacters);
        }

        return labels;
    }

    private static float LargestCurvature(SensorSettings sensor)
    {
        float largest = sensor.Curvature;
        for (int j = 0; sensor.Curvatures != null && j < sensor.Curvatures.Length; j++)
        {
            largest = largest < sensor.Curvatures[j] ? sensor.Curvatures[j] : largest;
        }

        return largest;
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
