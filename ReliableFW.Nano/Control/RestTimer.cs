namespace ReliableFW.Nano;

/// <summary>Times a lagging plant's rest since its last move, and tells the evidence. It runs in every state, so time at the start counts.</summary>
internal sealed class RestTimer
{
    private readonly Envelope _envelope;
    private readonly Transient _transient;
    private readonly Block _block;
    private long _needed;

    public RestTimer(Envelope envelope, Transient transient, Block block)
    {
        _envelope = envelope;
        _transient = transient;
        _block = block;
    }

    /// <summary>The plant has left the place where it rested.</summary>
    public void Depart() => _envelope.Since = Envelope.Moving;

    /// <summary>Sets how long after the last move a block must begin, to be used.</summary>
    public void Require(long milliseconds)
    {
        _needed = milliseconds;
        _block.CutAt = _envelope.Since == Envelope.Moving ? 0 : _envelope.Since + _needed;
    }

    /// <summary>Notes readings that were taken at rest. The rest counts from the first, whose values the evidence is told.</summary>
    public void Note(float[] readings, long now)
    {
        if (_envelope.Since == Envelope.Moving)
        {
            _envelope.Since = now;
            _transient.NoteFirstReading(readings);
            Require(_needed);
        }
    }

    public long Left(long time) => _envelope.Rested(time) < _needed ? _needed - _envelope.Rested(time) : 0;

    /// <summary>Call when the optimiser has taken the first block of a batch.</summary>
    public void ReportBatch(Trend trend)
    {
        _transient.RestedAtBatch = _envelope.Rested(_block.BeganAt);
        Scalar.Copy(trend.Remainders, _transient.Suspected);
    }

    /// <summary>Call before a move is planned or charged.</summary>
    public void Report(long now) => _transient.Rested = _envelope.Rested(now);
}
