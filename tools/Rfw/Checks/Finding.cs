namespace Rfw.Checks;

internal enum Severity
{
    /// <summary>Nothing to change.</summary>
    Ok,

    /// <summary>The file does not say enough to judge.</summary>
    Unchecked,

    /// <summary>Nothing is wrong, but the file could say more, and the run be quicker.</summary>
    Advice,

    /// <summary>The run would be sound, but this is slow or probably not meant.</summary>
    Warning,

    /// <summary>Something would go wrong.</summary>
    Problem,
}

/// <summary>What one check found: in plain words and the user's numbers, with what to type instead.</summary>
internal sealed record Finding(Severity Severity, string Message);
