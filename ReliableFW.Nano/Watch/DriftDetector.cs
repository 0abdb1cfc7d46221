namespace ReliableFW.Nano;

/// <summary>
/// Assumption: at a fixed position, no sensor changes faster than its declared drift. Blocks are averaged over spans that
/// double in length, and each span is held against the one before.
/// </summary>
internal sealed class DriftDetector
{
    private const float AlarmErrors = 7;
    private const int LongestSpan = 4096;

    private readonly PlantSpec _plant;
    private readonly BatchMean _span;
    private readonly float[] _before;
    private int _blocksBefore;

    // In milliseconds: when this span and the last began; and from the former, the sums of its blocks' first and last readings' times,
    // and the mean of the last span's first.
    private long _spanStart;
    private long _spanBeforeStart;
    private float _beginnings;
    private float _ends;
    private float _beginningBefore;

    public DriftDetector(PlantSpec plant)
    {
        _plant = plant;
        _span = new BatchMean(plant.Sensors);
        _before = new float[plant.Sensors];
    }

    /// <summary>The last block was not the first at this position.</summary>
    public bool HasEarlier => 1 < _blocksBefore + _span.Count;

    public void Restart() => _span.Count = _blocksBefore = 0;

    public Fault Check(Allowance allowance, Block block, out int sensor)
    {
        sensor = -1;
        if (_span.Count == 0)
        {
            _beginningBefore -= block.BeganAt - _spanStart;
            _spanBeforeStart = _spanStart;
            _spanStart = block.BeganAt;
            _beginnings = _ends = 0;
        }

        _span.Add(block.Means, 1);
        _beginnings += block.BeganAt - _spanStart;
        _ends += block.EndedAt - _spanStart;
        int blocks = (int)_span.Count;
        if (blocks < 2 * _blocksBefore && blocks < LongestSpan)
        {
            return Fault.None;
        }

        float seconds = (_ends / blocks - _beginningBefore) / 1000;
        for (int i = 0; _blocksBefore != 0 && i < _before.Length; i++)
        {
            float noise = AlarmErrors * Block.StandardError * _plant.Noise(i) * Scalar.Sqrt(1f / blocks + 1f / _blocksBefore),
                allowed = _plant.Drift(i) * seconds + 2 * (_plant.Tolerance(i) + allowance.Pending(i, _spanBeforeStart)) + noise;
            sensor = _plant.Drift(i) != 0 && allowed < Scalar.Abs(_span.Means[i] - _before[i]) ? i : sensor;
        }

        Scalar.Copy(_span.Means, _before);
        _beginningBefore = _beginnings / blocks;
        _blocksBefore = blocks;
        _span.Count = 0;
        return sensor < 0 ? Fault.None : Fault.Drift;
    }
}
