namespace ReliableFW.Nano;

/// <summary>
/// Runs an <see cref="Nano.Optimizer"/> on a plant: move, settle, sample, report. It watches the promise's assumptions,
/// and on a fault returns to the fallback position and waits for a reset, unless <see cref="Settings.Recoveries"/> lets it start
/// over. Call <see cref="Poll"/> often, from the same thread as the commands. Nothing is allocated after the constructor.
/// </summary>
public sealed class Controller
{
    /// <summary>The optimiser, for reading its fit and counts. The controller alone should drive it.</summary>
    public readonly Optimizer Optimizer;

    // A lease is given up this many milliseconds before it ends, and sooner if the polls are slow.
    private const int LeaseNotice = 1000;

    // While nothing is watched, the sensors are still read this often, for display.
    private const int GlanceMilliseconds = 250;

    private readonly IClock _clock;
    private readonly Ramp _ramp;
    private readonly SensorWatch _watch;
    private readonly Sequencer _sequencer;
    private readonly Recovery _recovery;
    private readonly SteadyWait _steady;
    private readonly Record? _record;

    // Null unless a recorded result is still to be gone back to.
    private Retrace? _retrace;
    private ControllerState _state;
    private Fault _fault;
    private int _faultSource = -1;
    private long _glanceAt = long.MinValue;

    /// <summary>Checks the settings and writes the fallback position. Nothing else moves until <see cref="Start"/>.</summary>
    /// <exception cref="System.ArgumentException">A setting cannot work; the message names it.</exception>
    public Controller(Settings settings, IObjective objective, ISensor[] sensors, IActuator[] actuators, IClock clock)
        : this(settings, new Optimizer(settings, objective, Block.Size, true), sensors, actuators, clock) { }

    /// <summary>
    /// The same, with a record that outlasts a power cut. A fault that was latched is latched again, and the first
    /// <see cref="Start"/> takes a steady plant back to its result, if the readings confirm it.
    /// </summary>
    /// <param name="settings">The plant.</param>
    /// <param name="objective">The cost.</param>
    /// <param name="sensors">One for each in the settings.</param>
    /// <param name="actuators">One for each input.</param>
    /// <param name="clock">The time.</param>
    /// <param name="store">It is read here, and written by <see cref="Poll"/> after a change of state.</param>
    /// <param name="build">Names the firmware. Change it with any formula, wiring or calibration; the settings are checked anyway.</param>
    public Controller(
        Settings settings,
        IObjective objective,
        ISensor[] sensors,
        IActuator[] actuators,
        IClock clock,
        IRecordStore store,
        int build
    )
        : this(settings, objective, sensors, actuators, clock)
    {
        SettingsCheck.Require(store != null, "store", null, "is incomplete");
        _record = new Record(settings, Optimizer.Plant, store!, build);
        _fault = _record.Load(_recovery, clock.Milliseconds, out _faultSource);
        _state = _fault == Fault.None ? ControllerState.Idle : ControllerState.Faulted;
        _retrace = _record.Result.Points == 0 ? null : new Retrace(Optimizer, _record, _sequencer, _steady, _ramp);
    }

    /// <summary>Lets a test bring an optimiser with planners or evidence of its own.</summary>
    internal Controller(Settings settings, Optimizer optimizer, ISensor[] sensors, IActuator[] actuators, IClock clock)
    {
        SettingsCheck.Complete(sensors, settings.Sensors.Length, "sensors");
        SettingsCheck.Complete(actuators, settings.Inputs.Length, "actuators");
        SettingsCheck.Require(clock != null, "clock", null, "is incomplete");
        Optimizer = optimizer;
        _clock = clock!;
        _watch = new SensorWatch(settings, Optimizer.Plant, Optimizer.Evidence, sensors);
        _ramp = new Ramp(settings.Inputs, Optimizer.Plant, Optimizer.Gate, actuators);
        var conversions = Conversions.Of(sensors, settings.SampleMilliseconds);
        _sequencer = new Sequencer(Optimizer, _watch, _ramp, _clock, settings.Recoveries != 0, conversions);
        _recovery = new Recovery(settings.Recoveries);
        _steady = new SteadyWait(Optimizer.Plant, _watch, _sequencer);
        _sequencer.Events = ControllerEvents.StateChanged;
    }

    /// <summary>What the controller is doing.</summary>
    public ControllerState State => _state;

    /// <summary>The latched fault.</summary>
    public Fault Fault => _fault;

    /// <summary>The sensor at fault (the input, for <see cref="Fault.ActuatorFailed"/>) by its index in the settings, or -1.</summary>
    public int FaultSource => _faultSource;

    /// <summary>How many times it has started over by itself since it was set up.</summary>
    public int Recoveries => _recovery.Count;

    /// <summary>The recoveries that count against <see cref="Settings.Recoveries"/>: those of the last 24 hours.</summary>
    public int RecentRecoveries => _recovery.Recent;

    /// <summary>The fault that led to the last recovery.</summary>
    public Fault RecoveryCause => _recovery.Cause;

    /// <summary>That fault's sensor, by its index in the settings, or -1.</summary>
    public int RecoverySource => _recovery.Source;

    /// <summary>What became of the stored record.</summary>
    public RecordStatus RecordStatus => _record == null ? RecordStatus.None : _record.Status;

    /// <summary>Why the actuators are where they are, or are going.</summary>
    public MoveKind Kind => _sequencer.Kind;

    /// <summary>The readings given to the optimiser at the present position.</summary>
    public long ReadingsHere => _sequencer.ReadingsHere;

    /// <summary>Whether the actuators are between positions.</summary>
    public bool Moving => _ramp.Moving;

    /// <summary>The wait for sensors with no response: the declared one, or longer if the plant proved slower, or to hold eight readings.</summary>
    public long SettleMilliseconds => _watch.Pacer.Settling.Wait;

    /// <summary>
    /// The time between the readings that are used: the declared one, or longer if their noise proved correlated, plus the
    /// measured delay that slow polls add. The random delay against hum comes on top.
    /// </summary>
    public long SampleMilliseconds => _watch.Pacer.Cadence.Interval + _watch.Pacer.Cadence.Lateness;

    // Early enough that a poll comes before the lease ends. The start needs no lease.
    private long GiveUpAt =>
        _state == ControllerState.Recovering ? long.MaxValue : Optimizer.LeaseEnds - LeaseNotice - 2 * _watch.Pacer.Cadence.Lateness;

    /// <summary>What the controller is busy with, or waiting for.</summary>
    public Activity Activity =>
        _ramp.Moving ? Activity.Moving
        : Learning ? _sequencer.Activity
        : _state is ControllerState.Recovering or ControllerState.Returning ? Activity.Settling
        : Activity.None;

    /// <summary>About how much longer the <see cref="Activity"/> will take; 0 if that is not known.</summary>
    public long ActivityMilliseconds => _ramp.Moving || !Learning ? 0 : _sequencer.ActivityMilliseconds;

    private bool Watching => _state != ControllerState.Idle && _state != ControllerState.Faulted;

    // A drifting plant is still read and planned for while paused, which renews its lease for as long as it has room.
    private bool Learning =>
        _state == ControllerState.Running || (_state == ControllerState.Paused && Optimizer.LeaseEnds != long.MaxValue);

    private bool MayStart => _state is ControllerState.Idle or ControllerState.Calibrating && !_ramp.Moving;

    private bool ReadyToPlan => Learning && _sequencer.ReadyToPlan;

    /// <summary>What an actuator was last told.</summary>
    public float Position(int input) => _ramp.Written(input);

    /// <summary>A sensor's mean over the last block. Valid right after a poll that returned <see cref="ControllerEvents.Sampled"/>.</summary>
    public float Reading(int sensor) => _watch.Block.Means[sensor];

    /// <summary>A sensor's latest single reading, unchecked and for display only; NaN if there is none.</summary>
    public float LatestReading(int sensor) => _watch.HasLatest ? _watch.Latest[sensor] : float.NaN;

    /// <summary>
    /// Begins a new run from the start, or the way back to a recorded result. False, with nothing changed, unless idle or
    /// calibrating, and at rest.
    /// </summary>
    public bool Start()
    {
        if (!MayStart)
        {
            return false;
        }

        if (_retrace == null)
        {
            BeginRun();
        }
        else
        {
            Change(true, ControllerState.Returning);
            _sequencer.GoBack();
        }

        return true;
    }

    /// <summary>Holds the start position so that the sensors can be measured; only failures and trips are watched for.</summary>
    public bool Calibrate()
    {
        if (!Change(MayStart, ControllerState.Calibrating))
        {
            return false;
        }

        _sequencer.Restart(recovering: false);
        return true;
    }

    /// <summary>
    /// Moves one input a probe from the start, as start-up would, so that the settling can be timed. <see cref="Calibrate"/>
    /// goes back. False, with nothing changed, unless calibrating and at rest.
    /// </summary>
    public bool Probe(int input, bool up)
    {
        if (_state != ControllerState.Calibrating || _ramp.Moving || !Optimizer.Gate.TakeProbe(input, up))
        {
            return false;
        }

        _sequencer.Probe();
        return true;
    }

    /// <summary>Finishes the move under way and plans no other. False unless running.</summary>
    public bool Pause()
    {
        if (_state == ControllerState.Running)
        {
            _sequencer.Pause();
        }

        return Change(_state == ControllerState.Running, ControllerState.Paused);
    }

    /// <summary>Goes on from a pause. False unless paused.</summary>
    public bool Resume()
    {
        if (_state == ControllerState.Paused && !Learning)
        {
            _sequencer.Resume();
        }

        return Change(_state == ControllerState.Paused, ControllerState.Running);
    }

    /// <summary>Ends the run and returns to the fallback position. False if faulted, which has done so already.</summary>
    public bool Stop()
    {
        if (Watching)
        {
            _sequencer.Park();
        }

        return Change(_state != ControllerState.Faulted, ControllerState.Idle);
    }

    /// <summary>Clears the fault and the count of recent recoveries, and waits for a start. False unless faulted and at the fallback position.</summary>
    public bool Reset()
    {
        if (!Change(_state == ControllerState.Faulted && _ramp.Parked, ControllerState.Idle))
        {
            return false;
        }

        _fault = Fault.None;
        _faultSource = -1;
        _recovery.Forget();
        return true;
    }

    /// <summary>How long the caller may sleep before the next <see cref="Poll"/>, up to a limit.</summary>
    public int MillisecondsToWork(int limit)
    {
        long wait =
            ReadyToPlan || _sequencer.Events != 0 ? 0
            : !Watching ? limit
            : (GiveUpAt < _watch.Pacer.Cadence.ReadAt ? GiveUpAt : _watch.Pacer.Cadence.ReadAt) - _clock.Milliseconds;
        if (_ramp.Moving && _ramp.MillisecondsToStride() < wait)
        {
            wait = _ramp.MillisecondsToStride();
        }

        return wait < 0 ? 0
            : wait < limit ? (int)wait
            : limit;
    }

    /// <summary>
    /// Does what is due, without waiting: a few strides of a move, one reading, and a short part of a planning round,
    /// with one call to the model at most.
    /// </summary>
    public ControllerEvents Poll()
    {
        long now = _clock.Milliseconds;
        if (Watching && GiveUpAt <= now)
        {
            Latch(Fault.LeaseExpired, Optimizer.BlockingSensor);
        }

        _sequencer.Advance(now);
        if (_ramp.Failed >= 0)
        {
            Latch(Fault.ActuatorFailed, _ramp.Failed);
            _ramp.Failed = -1;
        }

        if (Watching && _watch.Pacer.Cadence.ReadAt <= now)
        {
            Sample(now);
        }
        else if (!Watching && _glanceAt <= now)
        {
            _glanceAt = now + (_sequencer.Glance(now) ? GlanceMilliseconds : Cadence.Tick);
        }

        // Planning waits for a poll of its own, so that the caller sees each event with the state that it belongs to.
        if (_sequencer.Events == 0 && ReadyToPlan)
        {
            Plan();
        }

        // A write stops the program, so it never comes in a round.
        if (_record != null && _record.IsDue(_ramp.Moving, now) && !ReadyToPlan)
        {
            _record.Save(_fault, _faultSource, _recovery, now);
        }

        ControllerEvents events = _sequencer.Events;
        _sequencer.Events = 0;
        return events;
    }

    private void BeginRun()
    {
        Optimizer.Evidence.RiskShare = _recovery.BeginRun();
        _sequencer.Restart(_state == ControllerState.Recovering);
        Change(true, ControllerState.Running);
    }

    private void Sample(long now)
    {
        bool quiet = false;
        Fault fault =
            _state == ControllerState.Recovering ? _steady.AwaitQuiet(_recovery, now, out quiet, out int sensor)
            : _state == ControllerState.Returning ? _retrace!.Sample(now, out sensor)
            : _sequencer.Sample(now, _state == ControllerState.Calibrating, Learning, out sensor);
        if (fault != Fault.None)
        {
            Raise(fault, sensor);
        }
        else if (quiet || _retrace is { BackAtStart: true })
        {
            BeginRun();
        }
        else if ((_sequencer.Events & ControllerEvents.Sampled) != 0)
        {
            NoteBlock(now);
        }
    }

    private void NoteBlock(long now)
    {
        if (_retrace is { AtResult: true })
        {
            _retrace = null;
            Change(true, ControllerState.Holding);
        }

        if (_recovery.Expire(now))
        {
            _record?.NoteChange(now);
        }

        if (_state == ControllerState.Holding && _record != null && _record.Result.CanTake(Optimizer.Gate) && _steady.HasSettled())
        {
            _record.Result.Take(Optimizer, _sequencer.StartMeans, _watch.Block.Means);
            _record.NoteChange(now);
        }
    }

    // An exception must not leave the actuators where they are, whether it is the model's or the library's own.
    private void Plan()
    {
        Fault fault;
        int source = -1;
        try
        {
            fault = _sequencer.Plan(_state == ControllerState.Paused, out source);
        }
        catch
        {
            fault = Optimizer.InModel ? Fault.ModelFailed : Fault.Internal;
        }

        Raise(fault, source);
        Change(_sequencer.Finished, ControllerState.Holding);
    }

    // Whoever paused the plant does not expect it to be tuned again unasked.
    private void Raise(Fault fault, int source)
    {
        if (fault == Fault.None)
        {
            return;
        }

        bool unattended = _state is ControllerState.Running or ControllerState.Holding or ControllerState.Returning;
        if (unattended && _recovery.Take(fault, source, _clock.Milliseconds))
        {
            Change(true, ControllerState.Recovering);
            _sequencer.GoBack();
        }
        else
        {
            Latch(fault, source);
        }
    }

    // The first fault stays latched, except that a failed actuator overrides it: the fallback position is then in doubt.
    private void Latch(Fault fault, int source)
    {
        if (_fault != fault)
        {
            _fault = fault;
            _faultSource = source;
            Change(true, ControllerState.Faulted);
        }

        if (!_ramp.Parking)
        {
            _sequencer.Park();
        }
    }

    private bool Change(bool allowed, ControllerState state)
    {
        if (allowed)
        {
            _state = state;
            _recovery.Runs = state == ControllerState.Idle ? 0 : _recovery.Runs;
            _sequencer.Events |= ControllerEvents.StateChanged;
            NoteState();
        }

        return allowed;
    }

    // The recorded result stands only while the plant is on its way there, or holds it.
    private void NoteState()
    {
        if (_state is not (ControllerState.Returning or ControllerState.Holding))
        {
            _retrace = null;
            _record?.Result.Forget();
            _record?.NoteChange(_clock.Milliseconds);
        }
    }
}
