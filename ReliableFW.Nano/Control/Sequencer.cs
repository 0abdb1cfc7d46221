namespace ReliableFW.Nano;

/// <summary>
/// Carries out the optimiser's requests on the plant: move, settle, read the batch, plan. Between two rounds it may put in a
/// recheck. It reports faults, and leaves the commands and the latch to the <see cref="Controller"/>.
/// </summary>
internal sealed class Sequencer
{
    // The time allowed for planning is the longest of late: each round keeps this share of it.
    private const float PlanningMemory = 0.9f;

    /// <summary>What has happened since the controller last cleared this.</summary>
    public ControllerEvents Events;

    /// <summary>The means of the last block that was used at the start.</summary>
    public readonly float[] StartMeans;

    private readonly Optimizer _optimizer;
    private readonly SensorWatch _watch;
    private readonly Ramp _ramp;
    private readonly Recheck _recheck;
    private readonly IClock _clock;

    // Null unless the controller may recover.
    private readonly DetachedDetector? _detached;

    // Null unless the plant lags.
    private readonly RestTimer? _rest;

    // Null unless a sensor takes time to convert.
    private readonly Conversions? _conversions;
    private long _owed;
    private long _roundBeganAt;

    // When the run would have begun, had there been no pauses; and when the last pause did.
    private long _runBeganAt;
    private long _pausedAt;

    // The start has just passed, so the slopes that start-up found are about to lead to a step.
    private bool _startUpEnded;

    public Sequencer(Optimizer optimizer, SensorWatch watch, Ramp ramp, IClock clock, bool recovers, Conversions? conversions)
    {
        _optimizer = optimizer;
        _watch = watch;
        _ramp = ramp;
        _clock = clock;
        StartMeans = new float[optimizer.Plant.Sensors];
        _detached = recovers ? new DetachedDetector(optimizer.Plant.Sensors) : null;
        _conversions = conversions;
        _recheck = new Recheck(optimizer.Plant, optimizer.Gate, watch.Allowance);
        _rest = watch.Envelope == null ? null : new RestTimer(watch.Envelope, optimizer.Evidence.Transient!, watch.Block);
    }

    /// <summary>Why the actuators are where they are, or are going.</summary>
    public MoveKind Kind { get; private set; } = MoveKind.Fallback;

    public long ReadingsHere { get; private set; }

    /// <summary>The optimiser has ended its run, and the last recheck is done.</summary>
    public bool Finished { get; private set; }

    /// <summary>What the plant is at rest for.</summary>
    public Activity Activity =>
        !_watch.Pacer.Settling.Settled || (RestLeft != 0 && !ReadyToPlan) ? Activity.Settling
        : _watch.Pacer.Listening ? Activity.Listening
        : _recheck.UnderWay ? Activity.Rechecking
        : 0 < _owed ? Activity.Reading
        : Activity.Planning;

    /// <summary>About how much longer the activity will take; 0 if that is not known.</summary>
    public long ActivityMilliseconds
    {
        get
        {
            long settling = _watch.Pacer.Settling.Left(_clock.Milliseconds);
            return Activity switch
            {
                Activity.Settling => settling < RestLeft ? RestLeft : settling,
                Activity.Reading => _owed * _watch.Pacer.Cadence.Period,
                _ => 0,
            };
        }
    }

    public bool ReadyToPlan => _owed <= 0 && !_recheck.UnderWay && !_ramp.Moving;

    // The latest sample is no reading of a position at rest.
    private bool OnTheWay => _ramp.Moving || _conversions is { BeganOnTheWay: true };

    private long RestLeft => _rest == null ? 0 : _rest.Left(_clock.Milliseconds);

    /// <summary>Begins a new run by going to the start.</summary>
    /// <param name="recovering">The sensors must still answer as they did in the runs before.</param>
    public void Restart(bool recovering)
    {
        if (!recovering)
        {
            _detached?.Restart();
        }

        _runBeganAt = _clock.Milliseconds;
        _optimizer.Evidence.Transient?.Forget();
        _watch.Restart();
        _recheck.Restart();
        BeginStartUp();
    }

    /// <summary>Goes to the gate's position, which calibration has set to a probe.</summary>
    public void Probe() => BeginMove(Destination.Position, MoveKind.Startup);

    public void Pause() => _pausedAt = _clock.Milliseconds;

    /// <summary>A pause that held the work up is no part of the time that the run takes, nor of the time that planning does.</summary>
    public void Resume()
    {
        _roundBeganAt = _clock.Milliseconds;
        _runBeganAt += _roundBeganAt - _pausedAt;
    }

    public void Park() => BeginMove(Destination.Fallback, MoveKind.Fallback);

    /// <summary>Ends the run, and goes back to the start.</summary>
    public void GoBack()
    {
        BeginMove(Destination.Start, MoveKind.Fallback);
        ObserveAfresh();
    }

    /// <summary>Walks toward the gate's position, on a new line or the same one, and halts at a share of it.</summary>
    public void WalkTo(float share, bool newLine)
    {
        if (newLine)
        {
            BeginMove(Destination.Position, MoveKind.Step);
        }

        _watch.Covered = true;
        _ramp.WalkTo(share, _clock.Milliseconds);
    }

    /// <summary>Drops all that the watch has seen. Nothing bounds what a lag has still to come, so its rest is not timed.</summary>
    public void ObserveAfresh()
    {
        _watch.Restart();
        _watch.Covered = false;
        _rest?.Depart();
        _watch.Arrived(_clock.Milliseconds, SettlingTest.Routine);
    }

    /// <summary>Reads the sensors once, outside any run. The watch's block is new if <paramref name="blockEnded"/>.</summary>
    public Fault Observe(long now, out bool blockEnded, out int sensor)
    {
        blockEnded = false;
        if (!Converted(now, out long takenAt, out sensor))
        {
            return sensor < 0 ? Fault.None : Fault.SensorFailed;
        }

        WatchMode mode = OnTheWay ? WatchMode.Moving : WatchMode.Rechecking;
        Fault fault = _watch.Sample(mode, _optimizer.Here, takenAt, out blockEnded, out sensor);
        Events |= blockEnded ? ControllerEvents.Sampled : 0;
        return fault;
    }

    /// <summary>Takes the strides of a move that are due.</summary>
    public void Advance(long now)
    {
        if (_ramp.Moving && _ramp.Advance(now))
        {
            Arrive();
        }
    }

    /// <summary>Reads the sensors while nothing is watched. False while they are still converting.</summary>
    public bool Glance(long now)
    {
        int failed = -1;
        if (_conversions != null && !_conversions.Poll(now, out failed) && failed < 0)
        {
            return false;
        }

        _watch.Glance();
        if (failed < 0)
        {
            NoteRest(now);
        }

        return true;
    }

    /// <summary>Reads the sensors once.</summary>
    /// <param name="now">The time.</param>
    /// <param name="calibrating">The declared noise is not yet to be trusted.</param>
    /// <param name="learning">A block may be used, and not only watched.</param>
    /// <param name="sensor">The sensor at fault.</param>
    public Fault Sample(long now, bool calibrating, bool learning, out int sensor)
    {
        if (!Converted(now, out long takenAt, out sensor))
        {
            return sensor < 0 ? Fault.None : Fault.SensorFailed;
        }

        WatchMode mode =
            calibrating ? WatchMode.Calibrating
            : OnTheWay ? WatchMode.Moving
            : _recheck.UnderWay ? WatchMode.Rechecking
            : WatchMode.AtPosition;
        Fault fault = _watch.Sample(mode, _optimizer.Here, takenAt, out bool blockEnded, out sensor);
        NoteRest(now);

        // Start-up can be done again with a longer response, but a fit that has led to a step cannot be taken back.
        bool stillMoving = fault is Fault.Unsettled or Fault.Contradiction or Fault.Noisy && 0 <= sensor;
        if (stillMoving && _rest != null && !_watch.Covered && _optimizer.Evidence.Transient!.Lengthen(sensor))
        {
            _recheck.Restart();
            StartOver();
            return Fault.None;
        }

        bool heard = blockEnded && !_watch.Pacer.Listening && (_rest == null || _rest.Left(_watch.Block.BeganAt) == 0);
        if (fault == Fault.None && heard && _recheck.UnderWay)
        {
            fault = _recheck.Check(_watch.Block, out sensor);
        }
        else if (fault == Fault.None && mode == WatchMode.AtPosition && _watch.Frozen is { } frozen)
        {
            frozen.NoteAtRest(_watch.Allowance, _optimizer.Scaled, now, blockEnded);
            fault = blockEnded && !_optimizer.MidRound ? frozen.Check(_watch.Allowance, _watch.Block, _optimizer.Scaled, out sensor) : fault;
        }

        if (fault != Fault.None)
        {
            return _watch.Explain(fault, sensor);
        }

        Events |= blockEnded ? ControllerEvents.Sampled : 0;
        if (heard && learning)
        {
            Use(_watch.Block);
        }

        return Fault.None;
    }

    /// <summary>Does a short part of a round, and acts on its answer when that is in.</summary>
    /// <param name="paused">The round may only read the plant where it is.</param>
    /// <param name="source">The sensor at fault, or -1.</param>
    public Fault Plan(bool paused, out int source)
    {
        source = -1;
        if (!_optimizer.MidRound && Interpose())
        {
            return Fault.None;
        }

        bool startingUp = _optimizer.Gate.StartingUp;
        long now = _clock.Milliseconds;
        _roundBeganAt = _optimizer.MidRound ? _roundBeganAt : now;
        _optimizer.Held = paused;
        bool answered = _optimizer.PlanSome(now);
        _startUpEnded |= startingUp && !_optimizer.Gate.StartingUp;
        if (!answered)
        {
            return Fault.None;
        }

        Timing timing = _optimizer.Timing;
        timing.Planning = Scalar.Max(_clock.Milliseconds - _roundBeganAt, PlanningMemory * timing.Planning);
        Events |= ControllerEvents.Planned;
        _owed = _optimizer.ReadingsWanted;
        Fault fault = FaultOf(_optimizer.Status, paused);
        if (fault != Fault.None)
        {
            source = fault == Fault.ModelFailed ? -1 : _optimizer.BlockingSensor;
            return fault;
        }

        fault = _optimizer.Kind == MoveKind.Startup ? Fault.None : _watch.PassFail.Check(out source);
        if (fault == Fault.None && _startUpEnded && _detached != null)
        {
            fault = _detached.Check(_optimizer.Plant, _optimizer.Evidence, out source);
        }

        if (fault == Fault.None)
        {
            Obey();
        }

        return fault;
    }

    private static Fault FaultOf(Status status, bool paused) =>
        status switch
        {
            Status.ModelFailed => Fault.ModelFailed,
            Status.Cornered => paused ? Fault.LeaseExpired : Fault.Cornered,
            Status.StartUnsafe => Fault.StartUnsafe,
            Status.StartNotShownSafe => Fault.StartNotShownSafe,
            _ => Fault.None,
        };

    // What must come before the next round. True if there is anything.
    private bool Interpose()
    {
        Timing timing = _optimizer.Timing;
        timing.Settle = _watch.Pacer.Settling.Wait;
        timing.Sample = _watch.Pacer.Cadence.Period;
        timing.Ramp = _ramp.MillisecondsAcross;
        _optimizer.Elapsed(_clock.Milliseconds - _runBeganAt);
        _rest?.Report(_clock.Milliseconds);

        // Readings that were taken too soon or too close together must not lead to a step.
        if (_optimizer.Gate.StartingUp && _watch.Pacer.Slowed)
        {
            StartOver();
            return true;
        }

        bool recheck = (_watch.Surprised || _startUpEnded) && _recheck.Possible;
        _startUpEnded = false;
        if (recheck)
        {
            BeginRecheck();
        }

        return recheck;
    }

    private void Obey()
    {
        _rest?.Require(_optimizer.Rest);
        if (_optimizer.Moved)
        {
            _recheck.NoteMove();
            _watch.Covered = _optimizer.Kind != MoveKind.Startup;
            BeginMove(Destination.Position, _optimizer.Kind);
        }
        else if (_optimizer.Status != Status.Running && _recheck.Possible)
        {
            BeginRecheck();
        }
        else
        {
            Finished = _optimizer.Status != Status.Running;
        }
    }

    private void Use(Block block)
    {
        if (_optimizer.Moves <= 1)
        {
            Scalar.Copy(block.Means, StartMeans);
        }

        if (_recheck.UnderWay)
        {
            _recheck.End();
            _rest?.Report(block.EndedAt);
            BeginMove(Destination.Position, _optimizer.Kind);
            ChargeRecheck(back: true);
            return;
        }

        bool first = _owed == _optimizer.ReadingsWanted;
        if (0 < _owed && _optimizer.ReportMeanSince(block.Means, Block.Size, block.BeganAt))
        {
            if (first)
            {
                _rest?.ReportBatch(_watch.Trend!);
            }

            _recheck.NoteUsed(block, _optimizer.Moves == 1);
            _owed = _optimizer.Elapsed(block.EndedAt - _runBeganAt) ? 0 : _owed - Block.Size;
            ReadingsHere += Block.Size;
        }
    }

    // True when the sensors can be read. Each time errs on the safe side: a reading is as old as the start of its conversion,
    // and a rest counts from its end.
    private bool Converted(long now, out long takenAt, out int failed)
    {
        failed = -1;
        bool ready = _conversions == null || _conversions.Poll(now, out failed);
        takenAt = _conversions == null ? now : _conversions.BeganAt;
        if (!ready)
        {
            _watch.Pacer.Cadence.Postpone(now);
        }

        return ready;
    }

    private void NoteRest(long now)
    {
        if (!OnTheWay && _watch.HasLatest)
        {
            _rest?.Note(_watch.Latest, now);
        }
    }

    private void StartOver()
    {
        _watch.StartOver();
        BeginStartUp();
    }

    // The start is the first checkpoint. If start-up was begun before in this run, it must read as it did then.
    private void BeginStartUp()
    {
        _optimizer.Restart();
        _owed = 0;
        _startUpEnded = Finished = _watch.Covered = false;
        _recheck.Begin();
        _rest?.Require(0);
        BeginMove(Destination.Checkpoint, MoveKind.Startup);
        if (!_ramp.Moving)
        {
            Arrive();
        }
    }

    private void BeginRecheck()
    {
        _recheck.Begin();
        BeginMove(Destination.Checkpoint, _optimizer.Kind == MoveKind.Startup ? MoveKind.Startup : MoveKind.Probe);
        ChargeRecheck(back: false);
        _rest?.Require(_recheck.Rest(_optimizer.Evidence.Transient!));
    }

    private void ChargeRecheck(bool back)
    {
        if (_ramp.Moving)
        {
            _optimizer.Gate.NoteRecheck(back);
        }
    }

    private void BeginMove(Destination destination, MoveKind kind)
    {
        Kind = kind;
        _ramp.Begin(destination, _clock.Milliseconds);
        if (_ramp.Moving)
        {
            _rest?.Depart();
            _watch.Frozen?.Depart();
        }
    }

    private void Arrive()
    {
        SettlingTest test =
            !_optimizer.Gate.StartingUp ? SettlingTest.Routine
            : _optimizer.EndsInputsProbes && !_recheck.UnderWay ? SettlingTest.Extended
            : SettlingTest.Sensitive;

        if (_conversions != null)
        {
            _conversions.BeganOnTheWay = true;
        }

        // The writes took time, and settling counts from the last.
        _watch.Arrived(_clock.Milliseconds, test);
        _optimizer.Arrive();
        Events |= ControllerEvents.Arrived;
        ReadingsHere = 0;
    }
}
