namespace ReliableFW.Nano;

/// <summary>
/// Decides where the actuators may go. Every position that the library asks for is this type's, and only it sets one.
/// It shares no array with any other part, and trusts only the evidence.
/// </summary>
internal sealed class SafetyGate : Job
{
    private readonly PlantSpec _plant;
    private readonly Evidence _evidence;
    private readonly bool _probesUntested;
    private readonly Lease? _lease;
    private readonly Transient? _transient;

    // In the plant's units: the approved position, the last that passed, and the last that passed and was to be kept.
    private readonly float[] _position;
    private readonly float[] _centre;
    private readonly float[] _kept;
    private readonly ReturnPath? _returnPath;
    private readonly Checkpoint _checkpoint;

    // The room that each channel has been shown to have at the centre; and then, if that differs, its room for a diagonal move.
    private readonly float[] _centreRooms;

    // The position that is being judged, as the actuators would really take it; the same as z; the scaled move to it from
    // the centre; and its bounds.
    private readonly float[] _candidate;
    private readonly float[] _scaled;
    private readonly float[] _move;
    private readonly Bounds _bounds;
    private Stage _stage;
    private Target _target;
    private bool _keep;
    private bool _leavesBest;
    private int _bounded;

    /// <param name="plant">The limits and the actuators' levels.</param>
    /// <param name="evidence">Gives the bounds.</param>
    /// <param name="probesUntested">The paper's weaker promise: probes around a position that passed are not tested.</param>
    /// <param name="lease">A drifting plant's time, whose lease this renews.</param>
    public SafetyGate(PlantSpec plant, Evidence evidence, bool probesUntested, Lease? lease = null)
    {
        _plant = plant;
        _evidence = evidence;
        _probesUntested = probesUntested;
        _lease = lease;
        _transient = evidence.Transient;
        _position = new float[plant.Inputs];
        _centre = new float[plant.Inputs];
        _kept = new float[plant.Inputs];
        _candidate = new float[plant.Inputs];
        _scaled = new float[plant.Inputs + 1];
        _move = new float[plant.Inputs];
        _centreRooms = new float[plant.TellsDiagonals ? 2 * plant.Channels : plant.Channels];
        _bounds = new Bounds(plant.Channels)
        {
            Strays = lease == null ? null : new float[plant.Inputs],
            Diagonals = plant.TellsDiagonals ? new float[plant.Channels] : null,
        };
        _returnPath = plant.NeedsReturnPath ? new ReturnPath(plant, _centreRooms.Length) : null;
        _checkpoint = new Checkpoint(plant.Inputs);
    }

    private enum Stage
    {
        BoundCentre,
        BoundCandidate,
        Done,
    }

    /// <summary>No position has passed yet, so the plant stays within a probe of the start.</summary>
    public bool StartingUp { get; private set; }

    /// <summary>The verdict on the last proposal.</summary>
    public bool Approved { get; private set; }

    /// <summary>The last approved proposal changed the position.</summary>
    public bool Moved { get; private set; }

    /// <summary>If it was refused: a limit that refused it, if any did.</summary>
    public Limit RefusedBy { get; private set; }

    // Drift uses up the room at a position, and each move's overshoot takes a share of its own, so an old room proves nothing.
    private bool RoomExpires => _lease != null || _plant.Overshoots;

    private bool NeedsTest => _target == Target.Position;

    // The lines of the return path are still safe, and it leads to where the plant is.
    private bool MayGoBack => _returnPath != null && !RoomExpires && !StartingUp;

    public float Position(int input) => _position[input];

    /// <summary>
    /// The line to the checkpoint is safe, there and back: it is one of start-up's, no line needs a test, or the last move took it.
    /// On a drifting plant no earlier position is still known to be safe, and with an overshoot no move back is.
    /// A plant that lags is not sent further back than one move, since it would be slow to return.
    /// </summary>
    public bool CheckpointIsOpen =>
        StartingUp
        || (
            _lease == null
            && !_plant.Overshoots
            && (_returnPath != null ? _checkpoint.IsLastOf(_returnPath) : !_plant.Lags || _checkpoint.IsDeparture)
        );

    /// <summary>Where a recheck may go.</summary>
    public float Checkpoint(int input) => CheckpointIsOpen ? _checkpoint.Position(input) : _position[input];

    /// <summary>Makes the position where the last move began the checkpoint, if it has passed.</summary>
    public bool AdvanceCheckpoint() => _checkpoint.Advance();

    /// <summary>How many waypoints lead back, from where the last move began to the start; none if straight lines are safe.</summary>
    public int Waypoints => _returnPath == null ? 0 : _returnPath.Count;

    public bool ReturnPathIsNearlyFull => _returnPath is { NearlyFull: true };

    /// <summary>How many moves to <see cref="Target.Waypoint"/> lead back to the planner's best position; 0 if none may be made.</summary>
    public int MovesToBest => MayGoBack ? _returnPath!.LinesToPinned(_centre) : 0;

    /// <summary>Waypoint 0 is the start.</summary>
    public float Waypoint(int index, int input) => _returnPath!.Waypoint(index, input);

    public float WaypointRoom(int index, int channel) => _returnPath!.Room(index, channel);

    /// <summary>The position has passed the test, and is not one of start-up's or an untested probe.</summary>
    public bool PositionPassed => !StartingUp && (Scalar.AreEqual(_position, _centre) || Scalar.AreEqual(_position, _kept));

    /// <summary>How many of the first waypoints, the start included, make a tested way to the position.</summary>
    public int WaypointsToPosition => _returnPath == null ? 1 : _returnPath.CountTo(_centre, _centreRooms);

    /// <summary>What a diagonal move would add to a channel's margin at the position last judged.</summary>
    public float DiagonalMargin(int channel) => _bounds.Diagonals == null ? 0 : _bounds.Diagonals[channel];

    /// <summary>Copies out the bounds at the position last judged.</summary>
    public void CopyBounds(Bounds copy) => _bounds.CopyTo(copy);

    public void Restart()
    {
        StartingUp = true;
        for (int j = 0; j < _plant.Inputs; j++)
        {
            _position[j] = _centre[j] = _kept[j] = _plant.Input(j).Snap(_plant.Input(j).Start);
        }

        for (int i = 0; i < _centreRooms.Length; i++)
        {
            _centreRooms[i] = PathTest.Blocked;
        }

        _returnPath?.Restart(_centre);
        _checkpoint.Restart(_centre);
        _lease?.Restart();
        _transient?.Restart();
    }

    /// <summary>Charges a recheck's move: to the checkpoint, or back to the position.</summary>
    public void NoteRecheck(bool back)
    {
        for (int j = 0; j < _position.Length; j++)
        {
            _candidate[j] = back ? _position[j] : Checkpoint(j);
        }

        _transient?.Aim(Scaled(_candidate));
        _transient?.Move();
    }

    /// <summary>Takes one of start-up's probes, for calibration. False once start-up is over, or if there is no such input.</summary>
    public bool TakeProbe(int input, bool up)
    {
        if (!StartingUp || input < 0 || _plant.Inputs <= input)
        {
            return false;
        }

        Scalar.Copy(_centre, _position);
        _position[input] = _plant.Input(input).ProbeFrom(_centre[input], up);
        return true;
    }

    /// <summary>
    /// Takes the next point of a way that this gate passed before a reboot, beginning from the start. It is as safe as the way
    /// back, on a plant whose rooms do not expire; on any other nothing changes. No proposal may follow before a restart.
    /// </summary>
    public void Retrace(float[] point)
    {
        if (RoomExpires || !Scalar.AreWithin(point, Scalar.Huge))
        {
            return;
        }

        _returnPath?.Add(_centre, _centreRooms);
        for (int j = 0; j < _position.Length; j++)
        {
            _position[j] = _centre[j] = _plant.Input(j).Snap(point[j]);
        }

        StartingUp = false;
    }

    /// <summary>Judges a proposal, and takes its position if it is approved.</summary>
    public Job Begin(Proposal proposal)
    {
        Approved = false;
        RefusedBy = Limit.None;
        _target = proposal.Target;
        _keep = proposal.Keep;
        _leavesBest = proposal.LeavesBest;

        // New readings can widen the centre's room, drift narrows it, and the start has none until it is tested.
        bool testsCentre = NeedsTest && (StartingUp || _returnPath != null || RoomExpires);
        bool allowed = SetCandidate(proposal);
        _transient?.Aim(Scaled(_candidate));

        // An overshoot is bounded only for a tested move that comes after the last one has been read.
        allowed &= !_plant.Overshoots || Scalar.AreEqual(_candidate, _position) || (NeedsTest ? _transient!.WasRead : StartingUp);
        for (int j = 0; j < _move.Length; j++)
        {
            _move[j] = (_candidate[j] - _centre[j]) / _plant.Input(j).Range;
        }

        if (_bounds.Strays is { } strays)
        {
            // A drifting plant's position is never used again as it stands, so it needs room for this move's corners alone.
            _plant.Strays(_move, strays);
        }

        _stage =
            !allowed ? Stage.Done
            : testsCentre ? Bound(_centre, Stage.BoundCentre)
            : Bound(_candidate, Stage.BoundCandidate);
        return this;
    }

    public override bool Work()
    {
        if (_stage == Stage.Done || (_bounded = _evidence.Bound(_scaled, _bounded, _bounds)) < _plant.Channels)
        {
            return _stage == Stage.Done;
        }

        for (int i = 0; _plant.Overshoots && i < _plant.Sensors; i++)
        {
            _bounds.Margins[i] += _transient!.Excursion(i);
        }

        if (_stage == Stage.BoundCentre)
        {
            NoteCentreRooms(!RoomExpires);
            _lease?.NoteDeparture(_bounds);
            _stage = Bound(_candidate, Stage.BoundCandidate);
            return false;
        }

        // The safety test: the bounds lie within the limits, and so does the whole line from the centre.
        Approved = !NeedsTest || (LinePasses() && _returnPath is not { Full: true });
        if (Approved)
        {
            Take();
        }

        return true;
    }

    private float[] Scaled(float[] position)
    {
        for (int j = 0; j < position.Length; j++)
        {
            _scaled[j] = _plant.Input(j).Scale(position[j]);
        }

        _scaled[position.Length] = 1;
        return _scaled;
    }

    private Stage Bound(float[] position, Stage stage)
    {
        Scaled(position);
        _bounded = 0;

        // The centre need only be safe until the move is over.
        _bounds.Until =
            _lease == null ? 0
            : stage == Stage.BoundCentre ? _lease.MoveHorizon
            : _lease.Horizon;
        return stage;
    }

    // By its place among the centre's rooms.
    private float Room(int index)
    {
        int channel = index % _plant.Channels;
        float value = _bounds.Values[channel],
            margin = index == channel ? _bounds.Margins[channel] : _bounds.Margins[channel] + _bounds.Diagonals![channel];
        return _bounds.Known ? PathTest.Room(_plant, channel, value - margin, value + margin) : PathTest.Blocked;
    }

    private void NoteCentreRooms(bool earlierOnesHold)
    {
        for (int i = 0; i < _centreRooms.Length; i++)
        {
            _centreRooms[i] = earlierOnesHold ? Scalar.Max(_centreRooms[i], Room(i)) : Room(i);
        }
    }

    private bool LinePasses()
    {
        int first = _plant.IsDiagonal(_move) ? _plant.Channels : 0;
        for (int i = 0; i < _plant.Channels && _bounds.Known; i++)
        {
            if (!PathTest.Passes(_centreRooms[first + i], Room(first + i), _plant.Bend(i, _move)))
            {
                RefusedBy = _plant.Nearer(i, _bounds.Values[i]);
                return false;
            }
        }

        return _bounds.Known;
    }

    private void Take()
    {
        Moved = false;
        for (int j = 0; j < _position.Length && !Moved; j++)
        {
            Moved = _candidate[j] != _position[j] && !_plant.Input(j).Held;
        }

        if (Moved)
        {
            _checkpoint.NoteDeparture(_position, Scalar.AreEqual(_position, _centre));
            _transient?.Move();
        }

        Scalar.Copy(_candidate, _position);
        if (_lease != null && (NeedsTest || !StartingUp))
        {
            _lease.Renew(_bounds, !Moved);
        }

        if (_target == Target.Waypoint)
        {
            _returnPath!.StepBack(_centre, _centreRooms);
            Scalar.Copy(_candidate, _centre);
        }

        if (!NeedsTest)
        {
            return;
        }

        if (_lease != null && Moved && !StartingUp)
        {
            _lease.CoverLine(_bounds, _move);
        }

        if (_returnPath != null && !Scalar.AreEqual(_candidate, _centre))
        {
            _returnPath.Add(_centre, _centreRooms, _leavesBest);
        }

        StartingUp = false;
        NoteCentreRooms(false);
        Scalar.Copy(_candidate, _centre);
        if (_keep)
        {
            Scalar.Copy(_candidate, _kept);
        }
    }

    // False if the proposal may not be made at all. A position that passed once stays safe, and so does the line to it
    // if nothing bends or drifts. Start-up may end only where it stands or at the start, since no line from a probe is tested.
    private bool SetCandidate(Proposal proposal)
    {
        switch (proposal.Target)
        {
            case Target.Stay:
                Scalar.Copy(_position, _candidate);
                return true;
            case Target.Centre:
                Scalar.Copy(_centre, _candidate);
                return true;
            case Target.Kept when _returnPath == null && !RoomExpires:
                Scalar.Copy(_kept, _candidate);
                return true;
            case Target.Waypoint when MayGoBack:
                _returnPath!.CopyBefore(_centre, _candidate);
                return true;
            case Target.Position when Scalar.AreWithin(proposal.Position, Scalar.Huge):
                for (int j = 0; j < _plant.Inputs; j++)
                {
                    InputSpec input = _plant.Input(j);
                    _candidate[j] = input.Snap(input.Unscale(proposal.Position[j]));
                }

                return !StartingUp || Scalar.AreEqual(_candidate, _position) || Scalar.AreEqual(_candidate, _centre);
            case Target.Probe
                when (StartingUp || _probesUntested) && 0 <= proposal.ProbeInput && proposal.ProbeInput < _plant.Inputs:
                Scalar.Copy(_centre, _candidate);
                _candidate[proposal.ProbeInput] = _plant
                    .Input(proposal.ProbeInput)
                    .ProbeFrom(_centre[proposal.ProbeInput], proposal.ProbeUp);
                return true;
            default:
                return false;
        }
    }
}
