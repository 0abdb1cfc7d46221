namespace ReliableFW.Nano;

/// <summary>What a round should do.</summary>
internal enum RoundAction
{
    /// <summary>The model promises a gain.</summary>
    Step,

    /// <summary>It promises none, but is too uncertain to be believed.</summary>
    Probe,

    /// <summary>It says that little is left, but its errors could hide more.</summary>
    Proof,

    /// <summary>It says that little is left, but a measured cost has not yet passed its polls.</summary>
    Poll,

    /// <summary>η has been cut as far as one round may.</summary>
    Nothing,

    /// <summary>A drifting plant is as near its optimum as is worth moving for. It should be read where it is.</summary>
    Rest,

    /// <summary>The accuracy is met, nothing more can be won, or the run must stop.</summary>
    End,
}
