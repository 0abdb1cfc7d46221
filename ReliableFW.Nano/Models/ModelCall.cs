namespace ReliableFW.Nano;

/// <summary>Marks the time spent in the user's code, so that its exceptions can be told from the library's own.</summary>
internal sealed class ModelCall
{
    /// <summary>Set before each call, and cleared only when it returns.</summary>
    public bool Calling;
}
