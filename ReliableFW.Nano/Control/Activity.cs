namespace ReliableFW.Nano;

/// <summary>What a <see cref="Controller"/> is busy with, or waiting for.</summary>
public enum Activity
{
    /// <summary>Nothing: it is at rest, or only watches the plant.</summary>
    None,

    /// <summary>The actuators are between positions.</summary>
    Moving,

    /// <summary>It waits for the plant to answer a move.</summary>
    Settling,

    /// <summary>It listens to the noise at the start, before it uses a reading.</summary>
    Listening,

    /// <summary>It takes a batch of readings.</summary>
    Reading,

    /// <summary>It reads a position again, to see that the sensors have not shifted.</summary>
    Rechecking,

    /// <summary>It plans the next move.</summary>
    Planning,
}
