namespace ReliableFW.Nano;

/// <summary>How steps and probes are chosen. The paper's four methods may probe up to one probe distance outside the limits.</summary>
public enum Method
{
    /// <summary>The default: few moves, and every position after start-up passes the safety test.</summary>
    Adaptive,

    /// <summary>The paper's method for a nonconvex objective with a noisy gradient.</summary>
    NonconvexStochastic,

    /// <summary>The paper's method for a nonconvex objective with an exact gradient.</summary>
    Nonconvex,

    /// <summary>The paper's method for a convex objective with a noisy gradient.</summary>
    ConvexStochastic,

    /// <summary>The paper's method for a convex objective with an exact gradient.</summary>
    Convex,
}
