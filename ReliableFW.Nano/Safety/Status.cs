namespace ReliableFW.Nano;

/// <summary>The outcome of <see cref="Optimizer.Next()"/>, and what to do about it.</summary>
public enum Status
{
    /// <summary>Move to the position, take the readings wanted, and ask again.</summary>
    Running,

    /// <summary>
    /// The accuracy is met. With none given: what is left is under 1% of the gain, or is what tolerances and actuator steps
    /// must cost. Hold the position.
    /// </summary>
    Converged,

    /// <summary>The budget of time, readings or rounds is spent. Hold the position, which is the untested start if start-up had not ended.</summary>
    BudgetSpent,

    /// <summary>Float32 rounding, not noise, is what stops progress. Hold the position.</summary>
    PrecisionFloor,

    /// <summary>Tolerances or actuator steps stop progress short of the accuracy. Hold the position, or calibrate better.</summary>
    ToleranceFloor,

    /// <summary>The start breaks the blocking limit. Make the plant safe and choose another start.</summary>
    StartUnsafe,

    /// <summary>The start is too near the blocking limit to be shown safe. Choose one further inside.</summary>
    StartNotShownSafe,

    /// <summary>The model is undefined at the present position and just beside it. Nothing moved; asking again tries the model again.</summary>
    ModelFailed,

    /// <summary>Drift has left no position that can be shown safe. Make the plant safe before the lease ends.</summary>
    Cornered,

    /// <summary>No step makes headway, though this is not shown to be an optimum: the cost has a kink, a pole or an edge here.</summary>
    Stalled,

    /// <summary>The cost was alike wherever it was tried. Hold the position, or start where it answers to the inputs.</summary>
    NoSlope,

    /// <summary>The blocking limit's curvature allows only moves too short to gain. Hold the position, or narrow the ranges.</summary>
    TooCurved,

    /// <summary>The return path has no room for another turn. Hold the position, or begin a new run from it.</summary>
    ReturnPathFull,
}
