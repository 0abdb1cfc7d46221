namespace ReliableFW.Nano;

/// <summary>A job whose steps can wait for other jobs.</summary>
internal abstract class CompositeJob : Job
{
    private Job? _awaited;

    public sealed override bool Work()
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

    public sealed override void Finish()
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
