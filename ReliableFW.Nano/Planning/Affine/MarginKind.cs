namespace ReliableFW.Nano;

/// <summary>How much of each limit's margin a linear problem keeps.</summary>
internal enum MarginKind
{
    /// <summary>All of it, so that the answer passes the safety test.</summary>
    Whole,

    /// <summary>The part that no readings can remove.</summary>
    Steady,

    /// <summary>That part, less the noise's: the readings do not rule the answer out.</summary>
    Hopeful,

    /// <summary>None: right up to the estimated limits.</summary>
    None,
}
