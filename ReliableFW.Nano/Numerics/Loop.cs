namespace ReliableFW.Nano;

/// <summary>A job that is one loop, with as many turns in a slice as fit.</summary>
internal abstract class Loop : Job
{
    private int _next;

    protected abstract int Turns { get; }

    /// <summary>About the multiply-adds in one turn.</summary>
    protected abstract int TurnWork { get; }

    public sealed override bool Work()
    {
        int turns = Turns;
        for (int left = PerSlice(TurnWork); left > 0 && _next < turns; left--)
        {
            Turn(_next++);
        }

        return _next == turns;
    }

    protected Job BeginLoop()
    {
        _next = 0;
        return this;
    }

    protected abstract void Turn(int index);
}
