namespace ReliableFW.Nano;

/// <summary>What a <see cref="Controller"/> is doing.</summary>
public enum ControllerState
{
    /// <summary>At the fallback position, or on the way there, waiting for a start.</summary>
    Idle,

    /// <summary>Optimising.</summary>
    Running,

    /// <summary>Watching the plant, and planning no move until it is resumed.</summary>
    Paused,

    /// <summary>The optimiser has finished; holding its result and watching the plant.</summary>
    Holding,

    /// <summary>At the fallback position, or on the way there, waiting for a reset.</summary>
    Faulted,

    /// <summary>Holding the start position while the sensors are measured.</summary>
    Calibrating,

    /// <summary>The plant has changed: going back to the start, and waiting there until it is steady enough to tune again.</summary>
    Recovering,

    /// <summary>After a reboot: going back to the recorded result, for as long as the readings confirm the record.</summary>
    Returning,
}
