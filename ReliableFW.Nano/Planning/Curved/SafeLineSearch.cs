namespace ReliableFW.Nano;

/// <summary>Cuts a move from the centre to about the longest that the gate will pass, on the actuators' levels.</summary>
internal sealed class SafeLineSearch : CompositeJob
{
    // Until a length passes, each trial is this share of the last.
    private const float FirstCut = 1 / 3f;

    // Asks a little more than the gate does, so that rounding cannot tip the result over.
    private const float Headroom = 1.004f;

    /// <summary>The share of the move that is left, and the channel that cut it last, or -1.</summary>
    public float Share;
    public int CutBy;

    /// <summary>Too little of a diagonal move passed, so the result and its share are those of one leg.</summary>
    public bool IsLeg;

    private readonly Workspace _work;
    private readonly Staircase? _staircase;
    private float[] _move = null!;

    // Channels are taken in turn, from the one that cut the last move, which is likely to cut this one most.
    // The count of those done is -1 until the move has been aimed.
    private int _first;
    private int _done;

    // The search for one channel: the longest share known to pass, the shortest known to fail, and the trials so far.
    private float _passes;
    private float _fails;
    private int _trials;

    public SafeLineSearch(Workspace work)
    {
        _work = work;
        _staircase = work.Plant.TellsDiagonals ? new Staircase(work) : null;
    }

    // Where the share that is being tried ends.
    private float[] End => _work.Model.ScratchZ;

    /// <param name="move">The move; it gets the result.</param>
    public Job Begin(float[] move)
    {
        _move = move;
        _first = CutBy < 0 ? _first : CutBy;
        IsLeg = false;
        _done = -1;
        return Begun();
    }

    protected override bool Step()
    {
        if (_done < 0)
        {
            CutBy = -1;
            _done = _trials = 0;
            Aim(1);
        }

        if (_done < _work.Plant.Channels && Share != 0)
        {
            Try((_first + _done) % _work.Plant.Channels);
            return false;
        }

        if (Share < CurvedTuning.DiagonalShare && _work.Plant.IsDiagonal(_move))
        {
            IsLeg = true;
            _done = -1;
            Await(_staircase!.Begin(_move));
            return false;
        }

        Scalar.Advance(_move, End, -1, _work.Model.Centre);
        Share = Scalar.Dot(_move, _move, _move.Length) == 0 ? 0 : Share;
        return true;
    }

    private void Try(int channel)
    {
        // Only an overshoot makes the centre's room depend on the move.
        float bend = Headroom * _work.Plant.Bend(channel, _work.Model.Centre, End),
            here = _work.Plant.Overshoot(channel) == 0
                ? Scalar.Max(0, _work.Model.Rooms[channel])
                : _work.Bounds.Room(channel, _work.Model.Centre, 0),
            kept = Kept(channel);
        if (_staircase != null && _work.Model.IsLimited(channel) && IsDiagonal())
        {
            here -= Headroom * _work.Bounds.Diagonal(channel, _work.Model.Centre);
            kept += Headroom * _work.Bounds.Diagonal(channel, End);
        }

        float missing = here < bend && 0 <= here ? Scalar.Sqrt(Headroom * bend) - Scalar.Sqrt(here) : 0;
        bool passes = PathTest.Passes(here, _work.Bounds.Room(channel, End, missing * missing, kept), bend);
        if (passes && _trials == 0)
        {
            _done++;
            return;
        }

        CutBy = channel;
        _passes =
            passes ? Share
            : _trials == 0 ? 0
            : _passes;
        _fails = passes ? _fails : Share;
        bool close = CurvedTuning.ReachPrecision * _fails <= _passes;
        if (++_trials <= CurvedTuning.ReachTrials && !close)
        {
            Aim(_passes == 0 ? FirstCut * _fails : (_passes + _fails) / 2);
            return;
        }

        Aim(_passes);
        _trials = 0;
        _done++;
    }

    // Rounding may have left only one input of a short move.
    private bool IsDiagonal()
    {
        Scalar.Advance(_work.Model.ScratchRow, End, -1, _work.Model.Centre);
        return _work.Plant.IsDiagonal(_work.Model.ScratchRow);
    }

    // No move spends the room that a drifting plant needs for its next one: its reserve, or as much of that as it has.
    private float Kept(int channel) =>
        _work.Model.Reserves == null
            ? 0
            : CurvedTuning.KeptReserve * Scalar.Clamp(_work.Model.Rooms[channel], 0, _work.Model.Reserves[channel]);

    private void Aim(float share)
    {
        Share = share;
        Scalar.Advance(End, _work.Model.Centre, share, _move);
        _work.Plant.Snap(End, End);
        if (share == 0)
        {
            Scalar.Copy(_work.Model.Centre, End);
        }

        _work.Bounds.Aim(End, _work.Model.Centre);
    }
}
