namespace ReliableFW.Nano;

/// <summary>A job that is one loop, with as many turns in a slice as fit.</summary>
internal abstract class Loop : Job
{
    private int _next;
    private int _count;
    private int _perSlice;

    /// <param name="count">How many turns there are.</param>
    /// <param name="work">About the multiply-adds in one.</param>
    protected Job BeginLoop(int count, int work)
    {
        _next = 0;
        _count = count;
        _perSlice = PerSlice(work);
        return Begun();
    }

    protected abstract void Turn(int index);

    protected sealed override bool Step()
    {
        for (int left = _perSlice; left > 0 && _next < _count; left--)
        {
            Turn(_next++);
        }

        return _next == _count;
    }
}
