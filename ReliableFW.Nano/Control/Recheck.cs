namespace ReliableFW.Nano;

/// <summary>
/// Assumption: a position reads as it did before. A fit cannot check that, since it takes a shift during a move for a slope.
/// So the plant goes back to a checkpoint now and then. That is the first position read since the last recheck, for as long
/// as the gate has a safe line to it; and otherwise where the last move began.
/// </summary>
internal sealed class Recheck
{
    // A lagging plant rests for at most this many responses at the checkpoint.
    private const float LongestRest = 2;

    private readonly PlantSpec _plant;
    private readonly SafetyGate _gate;
    private readonly Allowance _allowance;

    // The means of a block at the checkpoint, and of the last that was used at the gate's position; and when each began.
    private readonly float[] _baseline;
    private readonly float[] _latest;

    // What each of those had still to come; null unless the plant lags.
    private readonly float[]? _baselinePending;
    private readonly float[]? _latestPending;
    private long _baselineAt;
    private long _latestAt;
    private bool _hasBaseline;
    private bool _readHere;
    private bool _checkedHere;

    // Readings have been used since the last recheck.
    private bool _unchecked;

    public Recheck(PlantSpec plant, SafetyGate gate, Allowance allowance)
    {
        _gate = gate;
        _allowance = allowance;
        _baseline = new float[plant.Sensors];
        _latest = new float[plant.Sensors];
        _baselinePending = plant.Lags ? new float[plant.Sensors] : null;
        _latestPending = plant.Lags ? new float[plant.Sensors] : null;
        _plant = plant;
    }

    /// <summary>The plant is at the checkpoint or on its way there, and not at the gate's position.</summary>
    public bool UnderWay { get; private set; }

    /// <summary>There is something to check, a baseline to check it by, and a safe way to do so.</summary>
    public bool Possible => _unchecked && _gate.CheckpointIsOpen && SomeBaselineHadSettled();

    /// <summary>Forgets the baseline. The next block at the checkpoint becomes it.</summary>
    public void Restart() => _hasBaseline = _readHere = false;

    public void Begin() => UnderWay = true;

    public void End()
    {
        UnderWay = _unchecked = false;
        _checkedHere = true;
    }

    /// <summary>How long a lagging plant should rest at the checkpoint: until it is as settled as the baseline was.</summary>
    public long Rest(Transient transient)
    {
        float rest = transient.LongestResponse / 2;
        for (int i = 0; i < _baseline.Length; i++)
        {
            float needed = transient.RestFor(i, transient.Effect(i), Scalar.Max(_baselinePending![i], _plant.Noise(i)));
            rest = Scalar.Max(rest, Scalar.Min(needed, LongestRest * transient.Response(i)));
        }

        return 1 + (long)rest;
    }

    /// <summary>Notes a block that the optimiser has taken.</summary>
    /// <param name="block">The block.</param>
    /// <param name="unmoved">The plant has not moved since start-up began. If it lags, this is a better baseline than the first.</param>
    public void NoteUsed(Block block, bool unmoved)
    {
        NoteLatest(block);
        _readHere = _unchecked = true;
        if (unmoved && _plant.Lags)
        {
            TakeLatest();
        }
    }

    /// <summary>Call when a round has ended in a move. The checkpoint and its baseline change together, and only here.</summary>
    public void NoteMove()
    {
        if (_readHere && !_gate.StartingUp && (_checkedHere || !_gate.CheckpointIsOpen) && _gate.AdvanceCheckpoint())
        {
            TakeLatest();
        }

        _readHere = _checkedHere = false;
    }

    /// <summary>Holds a block at the checkpoint against the baseline.</summary>
    public Fault Check(Block block, out int sensor)
    {
        if (!_hasBaseline)
        {
            NoteLatest(block);
            TakeLatest();
            _hasBaseline = true;
        }

        for (sensor = 0; sensor < _baseline.Length; sensor++)
        {
            float allowed = Block.DifferenceAlarm * _plant.Noise(sensor) + _allowance.Settled(sensor, _baselineAt, block.EndedAt);
            allowed += _baselinePending == null ? 0 : _baselinePending[sensor] + _allowance.Pending(sensor, block.BeganAt);
            if (allowed < Scalar.Abs(block.Means[sensor] - _baseline[sensor]))
            {
                return Fault.Contradiction;
            }
        }

        return Fault.None;
    }

    // One that was read long before it settled agrees with almost anything, and would not repay a slow plant's trip.
    private bool SomeBaselineHadSettled()
    {
        bool settled = _baselinePending == null;
        for (int i = 0; !settled && i < _baseline.Length; i++)
        {
            settled = _baselinePending![i] <= Block.DifferenceAlarm * _plant.Noise(i) + 2 * _plant.Tolerance(i);
        }

        return settled;
    }

    private void NoteLatest(Block block)
    {
        Scalar.Copy(block.Means, _latest);
        _latestAt = block.BeganAt;
        for (int i = 0; _latestPending != null && i < _latest.Length; i++)
        {
            _latestPending[i] = _allowance.Pending(i, block.BeganAt);
        }
    }

    private void TakeLatest()
    {
        Scalar.Copy(_latest, _baseline);
        _baselineAt = _latestAt;
        if (_baselinePending != null)
        {
            Scalar.Copy(_latestPending!, _baselinePending);
        }
    }
}
