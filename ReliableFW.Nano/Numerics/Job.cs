namespace ReliableFW.Nano;

/// <summary>
/// Work that is done a slice at a time, so that the plant can be watched in between. A job's Begin method says what to
/// do and where the result goes; <see cref="Work"/> is then called until it returns true.
/// </summary>
internal abstract class Job
{
    // About the most multiply-adds in one slice.
    private const int SliceWork = 600;

    /// <summary>How many items of a loop, each of this many multiply-adds, fit in one slice.</summary>
    public static int PerSlice(int work) => work < SliceWork ? SliceWork / work : 1;

    /// <summary>Does one slice. True when the job is done.</summary>
    public abstract bool Work();

    /// <summary>Does all that is left, for a caller with nothing to watch.</summary>
    public virtual void Finish()
    {
        while (!Work()) { }
    }
}
