namespace ReliableFW.Nano;

/// <summary>One of a sensor's two limits.</summary>
public enum Side
{
    /// <summary>The lower limit.</summary>
    Min,

    /// <summary>The upper limit.</summary>
    Max,
}
