namespace ReliableFW.Nano;

/// <summary>Why the actuators take a position.</summary>
public enum MoveKind
{
    /// <summary>Within the probe distance of the start, before the safety test can judge.</summary>
    Startup,

    /// <summary>To learn about the limits.</summary>
    Probe,

    /// <summary>To improve the objective.</summary>
    Step,

    /// <summary>To park after a stop or a fault.</summary>
    Fallback,
}
