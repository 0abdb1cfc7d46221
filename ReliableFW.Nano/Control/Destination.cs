namespace ReliableFW.Nano;

/// <summary>The only places that a ramp goes.</summary>
internal enum Destination
{
    /// <summary>The position that the gate approved last.</summary>
    Position,

    /// <summary>The gate's checkpoint, which was read before.</summary>
    Checkpoint,

    /// <summary>The start, by the gate's return path.</summary>
    Start,

    /// <summary>The user's parking position, which is not tested, by the gate's return path.</summary>
    Fallback,
}
