namespace ReliableFW.Nano;

/// <summary>Why a <see cref="Controller"/> fell back.</summary>
public enum Fault
{
    /// <summary>No fault is latched.</summary>
    None,

    /// <summary>A sensor threw, reported a failure, or gave a NaN or an infinity.</summary>
    SensorFailed,

    /// <summary>A sensor left its valid range.</summary>
    Clipped,

    /// <summary>A sensor gave the same reading too many times in a row or, if it reads in steps, across a move that must have changed it.</summary>
    Stuck,

    /// <summary>A sensor gave spike after spike, as a disconnected one does.</summary>
    Spikes,

    /// <summary>A sensor is noisier than declared.</summary>
    Noisy,

    /// <summary>A sensor contradicts the fit: drift, a sudden change, or curvature beyond its tolerance.</summary>
    Contradiction,

    /// <summary>A reading passed a trip level.</summary>
    Trip,

    /// <summary>The start breaks this sensor's limit.</summary>
    StartUnsafe,

    /// <summary>The start is too near this sensor's limit to be shown safe.</summary>
    StartNotShownSafe,

    /// <summary>The model threw, or gave a NaN or an infinity.</summary>
    ModelFailed,

    /// <summary>An actuator threw, so its position is unknown.</summary>
    ActuatorFailed,

    /// <summary>This sensor's drift has left no position that can be shown safe.</summary>
    Cornered,

    /// <summary>A drifting plant was paused, held or left unpolled for as long as its position could be shown safe.</summary>
    LeaseExpired,

    /// <summary>A sensor drifts faster than declared.</summary>
    Drift,

    /// <summary>A sensor does not settle after a move, or proved slower than its response, or far slower than it did in start-up.</summary>
    Unsettled,

    /// <summary>A sensor's noise stays correlated however far apart its readings are taken.</summary>
    Correlated,

    /// <summary>A sensor's reading never varied inside its limits in start-up, so it can give no warning of them.</summary>
    PassFail,

    /// <summary>The library itself threw while it planned, as it does when the heap is exhausted.</summary>
    Internal,

    /// <summary>A sensor read clearly past its limit while the plant moved or settled.</summary>
    Overshoot,

    /// <summary>Both copies of the stored record were corrupt, so a fault may have been latched before the power was cut.</summary>
    RecordLost,
}
