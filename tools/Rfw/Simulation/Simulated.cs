namespace Rfw.Simulation;

/// <summary>What a simulation ran, and so whose time it gives.</summary>
internal enum Simulated
{
    /// <summary>The optimiser alone, with settle_ms for a move and sample_ms for a reading. The firmware takes longer.</summary>
    Optimizer,

    /// <summary>The firmware's controller, on ideal devices.</summary>
    Controller,

    /// <summary>The whole firmware, on the virtual board.</summary>
    Board,
}
