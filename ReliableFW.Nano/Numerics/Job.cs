namespace ReliableFW.Nano;

/// <summary>
/// Work that is done a slice at a time, so that the plant can be watched in between. A job's Begin method says what to
/// do and where the result goes; <see cref="Work"/> is then called until it returns true.
/// </summary>
internal abstract class Job
{
    // About the most multiply-adds in one slice.
    private const int SliceWork = 600;

    private Job? _awaited;

    /// <summary>How many items of a loop, each of this many multiply-adds, fit in one slice.</summary>
    public static int PerSlice(int work) => work < SliceWork ? SliceWork / work : 1;

    /// <summary>Does one slice. True when the job is done.</summary>
    public bool Work()
    {
        if (_awaited == null)
        {
            return Step();
        }

        if (_awaited.Work())
        {
            _awaited = null;
        }

        return false;
    }

    /// <summary>Does all that is left, for a caller with nothing to watch.</summary>
    public void Finish()
    {
        do
        {
            _awaited?.Finish();
            _awaited = null;
        } while (!Step());
    }

    /// <summary>One slice of the job's own work. True when nothing is left.</summary>
    protected abstract bool Step();

    /// <summary>Holds the next step back until another job is done.</summary>
    protected void Await(Job job) => _awaited = job;

    /// <summary>For Begin methods to return. It drops whatever an abandoned run was waiting for.</summary>
    protected Job Begun()
    {
        _awaited = null;
        return this;
    }
}
