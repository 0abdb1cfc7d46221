namespace ReliableFW.Nano;

/// <summary>Where a planner asks to go.</summary>
internal enum Target
{
    /// <summary>Nowhere.</summary>
    Stay,

    /// <summary>To the proposal's position, if it passes the safety test.</summary>
    Position,

    /// <summary>Back to the last position that passed; at first, the start.</summary>
    Centre,

    /// <summary>Back to the last position that passed and was to be kept; at first, the start.</summary>
    Kept,

    /// <summary>One waypoint back along the return path, by the line that passed on the way out.</summary>
    Waypoint,

    /// <summary>Untested, one probe distance from the centre. Only start-up and the paper's methods may.</summary>
    Probe,
}

/// <summary>A planner's request. The gate trusts none of it, and copies what it needs.</summary>
internal sealed class Proposal
{
    /// <summary>For <see cref="Target.Position"/>: z, and whether to keep it.</summary>
    public readonly float[] Position;
    public bool Keep;

    /// <summary>The centre is the best position so far, so the return path should lead through it until there is a better.</summary>
    public bool LeavesBest;

    /// <summary>For <see cref="Target.Probe"/>: along which input, and which way.</summary>
    public int ProbeInput;
    public bool ProbeUp;

    public Target Target;
    public MoveKind Kind;

    /// <summary>The batch to take there; 0 for none.</summary>
    public float Readings;

    /// <summary>If the plant lags: how long after the last move the batch should begin, in milliseconds.</summary>
    public float Rest;

    /// <summary>Anything but Running ends the run once the move is made.</summary>
    public Status Outcome;

    public Proposal(int inputs) => Position = new float[inputs + 1];

    public void Go(Target target, MoveKind kind, float readings = 0, Status outcome = Status.Running)
    {
        Target = target;
        Kind = kind;
        Readings = readings;
        Rest = 0;
        Outcome = outcome;
    }

    public void GoTo(float[] z, bool keep, MoveKind kind, float readings = 0, Status outcome = Status.Running)
    {
        Scalar.Copy(z, Position);
        Keep = keep;
        Go(Target.Position, kind, readings, outcome);
    }

    /// <summary>Asks for one of the 2d probes: up, then down, along each input in turn.</summary>
    public void GoToProbe(int probe, MoveKind kind, float readings)
    {
        ProbeInput = probe / 2;
        ProbeUp = probe % 2 == 0;
        Go(Target.Probe, kind, readings);
    }
}
