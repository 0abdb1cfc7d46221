namespace ReliableFW.Nano;

/// <summary>How many standard errors the safety test allows for. Each holds over a whole run, however long.</summary>
public enum ConfidenceRadius
{
    /// <summary>The default: the self-normalised bound mixed over scales, which barely grows with the readings.</summary>
    Mixed,

    /// <summary>The self-normalised bound at the single scale of the first start-up round.</summary>
    SelfNormalised,

    /// <summary>The paper's radius, which needs thousands of times more readings.</summary>
    Paper,
}
