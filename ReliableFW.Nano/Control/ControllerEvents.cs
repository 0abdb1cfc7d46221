using System;

namespace ReliableFW.Nano;

/// <summary>What happened in one <see cref="Controller.Poll"/>.</summary>
[Flags]
public enum ControllerEvents
{
    /// <summary>Nothing to report.</summary>
    None = 0,

    /// <summary>The actuators reached a new position.</summary>
    Arrived = 1,

    /// <summary>A block of readings was taken at the position and passed the checks.</summary>
    Sampled = 2,

    /// <summary>The optimiser planned a round, so its fit, gap and status may have changed.</summary>
    Planned = 4,

    /// <summary>The state or the fault changed since the last poll.</summary>
    StateChanged = 8,
}
