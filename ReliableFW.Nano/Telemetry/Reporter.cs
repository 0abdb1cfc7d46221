namespace ReliableFW.Nano.Telemetry;

/// <summary>
/// Tells one listener what a controller is doing. Events go out at once, or are dropped and counted; the live readings, the
/// description and the limits wait until the sink has room.
/// </summary>
public sealed class Reporter
{
    private const int StatusMilliseconds = 1000;
    private const int ReadingsMilliseconds = 500;
    private const int LiveMilliseconds = 500;
    private const int DescriptionMilliseconds = 10000;

    // The readings behind each of the controller's means.
    private const int BlockReadings = 16;

    /// <summary>The encoder, for replies and its count of dropped lines.</summary>
    public readonly TelemetryWriter Writer;

    private readonly Controller _controller;
    private readonly CostMeter _cost;
    private readonly ILineSink _sink;
    private readonly IClock _clock;
    private readonly bool _recovers;
    private readonly float[] _position;
    private readonly float[] _means;
    private readonly float[] _latest;
    private ControllerState _state;
    private long _statusAt;
    private long _readingsAt;
    private long _liveAt;
    private long _describeAt;
    private long _readingsSent;
    private long _readingsFitted;
    private int _refusals;
    private int _recoveries;
    private RecordStatus _record;
    private bool _recoveryOwed;
    private int _nextDescription;
    private int _nextLimit;
    private int _limitsOwed;
    private bool _liveWentLast;

    /// <summary>The cost and the formula are optional; without them a monitor shows no cost and a report no contours.</summary>
    public Reporter(
        Settings settings,
        Controller controller,
        IObjectiveValue? cost,
        string? formula,
        ILineSink sink,
        IClock clock
    )
    {
        _cost = new CostMeter(settings, cost);
        Writer = new TelemetryWriter(settings, controller.Optimizer, formula, sink, clock, _cost.Measured);
        Writer.Digest = cost is IBuildDigest build ? build.Digest : 0;
        _controller = controller;
        _sink = sink;
        _clock = clock;
        _recovers = settings.Recoveries != 0;
        _position = new float[settings.Inputs.Length];
        _means = new float[settings.Sensors.Length];
        _latest = new float[settings.Sensors.Length];
        _nextDescription = Writer.DescriptionLines;
    }

    /// <summary>Sends the status and the description with the next update.</summary>
    public void Refresh() => _statusAt = _describeAt = 0;

    /// <summary>Call after every <see cref="Controller.Poll"/> with its result.</summary>
    public void Update(ControllerEvents events)
    {
        long now = _clock.Milliseconds;
        bool changed = (events & ControllerEvents.StateChanged) != 0;
        if (changed)
        {
            NoteState();
        }

        // Printing floats is slow and the sensors wait meanwhile, so a line that can wait gets an update of its own.
        bool busy = events != ControllerEvents.None && SendEvents(events, now);
        if (changed || (!busy && _statusAt <= now))
        {
            _statusAt = now + StatusMilliseconds;
            Writer.Status(_state, Position(), _controller.SettleMilliseconds, _controller.SampleMilliseconds);
            if (_controller.Fault != Fault.None)
            {
                Writer.Fault(_controller.Fault, _controller.FaultSource);
            }
        }
        else if (!busy)
        {
            SendSpareLine(now);
        }
    }

    private void NoteState()
    {
        ControllerState state = _controller.State;
        bool wasAtRest = _state is ControllerState.Idle or ControllerState.Calibrating,
            startsOver = _state is ControllerState.Recovering or ControllerState.Returning && state == ControllerState.Running;
        if (startsOver || (wasAtRest && state != _state && state is not (ControllerState.Idle or ControllerState.Faulted)))
        {
            Writer.BeginRun();
            _refusals = 0;
        }

        if (_recoveries != _controller.Recoveries)
        {
            _recoveries = _controller.Recoveries;
            Writer.Recovery(_controller);
        }

        if (_state == ControllerState.Returning && _record != _controller.RecordStatus)
        {
            Writer.Record(_record = _controller.RecordStatus);
        }

        _state = state;
    }

    // True if a line with floats went out.
    private bool SendEvents(ControllerEvents events, long now)
    {
        Controller controller = _controller;
        bool arrived = (events & ControllerEvents.Arrived) != 0,
            sampled = (events & ControllerEvents.Sampled) != 0,
            planned = (events & ControllerEvents.Planned) != 0;
        if (arrived)
        {
            // The fallback position is not tested, so the model is not asked about it.
            _cost.Arrive(Position());
            Writer.Position(controller.Kind, _position, controller.Kind == MoveKind.Fallback ? float.NaN : _cost.Value());
            _readingsSent = 0;
            RestartLimits();
        }

        // A position may get one block only, and its measured cost must still go out.
        bool due = sampled && (_readingsAt <= now || _cost.AwaitsReadings);
        if (sampled)
        {
            NoteBlock();
        }

        // The count at a position goes out before the actuators leave it.
        bool leaving = planned || (events & ControllerEvents.StateChanged) != 0;
        due |= leaving && _readingsSent != controller.ReadingsHere;
        if (due)
        {
            _readingsAt = now + ReadingsMilliseconds;
            Writer.Readings(_readingsSent = controller.ReadingsHere, _means, _cost);
        }

        if (planned && _refusals != controller.Optimizer.Refusals)
        {
            _refusals = controller.Optimizer.Refusals;
            Writer.Refusal();
        }

        if (planned && !controller.Moving && _readingsFitted != controller.Optimizer.Readings)
        {
            RestartLimits();
        }

        return arrived || due;
    }

    private void NoteBlock()
    {
        for (int i = 0; i < _means.Length; i++)
        {
            _means[i] = _controller.Reading(i);
        }

        _cost.Add(_means, BlockReadings);
    }

    private void SendSpareLine(long now)
    {
        if (_describeAt <= now && _nextDescription == Writer.DescriptionLines)
        {
            _describeAt = now + DescriptionMilliseconds;
            _nextDescription = 0;
            _record = RecordStatus.None;
            _recoveryOwed = _recovers;
            RestartLimits();
        }

        // The optimiser's slacks describe the position that it last planned, so they wait until the actuators are there.
        bool fitApplies = 0 < _limitsOwed && _state != ControllerState.Returning && _controller.Optimizer.HasFit && _controller.Kind != MoveKind.Fallback;
        for (int j = 0; fitApplies && j < _position.Length; j++)
        {
            fitApplies = _controller.Position(j) == _controller.Optimizer.Position[j];
        }

        bool describing = _nextDescription < Writer.DescriptionLines,
            recordOwed = _record != _controller.RecordStatus,
            othersWait = describing || recordOwed || _recoveryOwed || fitApplies;
        if (!(othersWait || _liveAt <= now) || !_sink.HasRoom)
        {
            return;
        }

        // On a slow link the live line is always due, so it takes turns with the others.
        _liveWentLast = _liveAt <= now && !(othersWait && _liveWentLast);
        if (_liveWentLast)
        {
            SendLive(now);
        }
        else if (describing)
        {
            Writer.Describe(_nextDescription++);
        }
        else if (recordOwed)
        {
            Writer.Record(_record = _controller.RecordStatus);
        }
        else if (_recoveryOwed)
        {
            _recoveryOwed = false;
            Writer.Recovery(_controller);
        }
        else
        {
            if (_nextLimit < _means.Length)
            {
                Writer.Limit(_nextLimit);
            }
            else
            {
                Writer.KnownLimit(_nextLimit - _means.Length, Position());
            }

            _nextLimit = (_nextLimit + 1) % Writer.LimitLines;
            _limitsOwed--;
        }
    }

    private void SendLive(long now)
    {
        for (int i = 0; i < _latest.Length; i++)
        {
            _latest[i] = _controller.LatestReading(i);
        }

        _liveAt = now + LiveMilliseconds;
        Writer.Live(_controller.Activity, _controller.ActivityMilliseconds, _latest);
    }

    // A pass goes on from the sensor whose turn it is, or a slow link would never get to the last sensor.
    private void RestartLimits()
    {
        _readingsFitted = _controller.Optimizer.Readings;
        _limitsOwed = Writer.LimitLines;
    }

    private float[] Position()
    {
        for (int j = 0; j < _position.Length; j++)
        {
            _position[j] = _controller.Position(j);
        }

        return _position;
    }
}
