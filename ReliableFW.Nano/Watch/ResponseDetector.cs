namespace ReliableFW.Nano;

/// <summary>
/// Assumption: each sensor answers a move within its declared response. Every block then confines the settled value to an
/// interval, and all those since the move must have a point in common.
/// </summary>
internal sealed class ResponseDetector
{
    // After this many responses a change is no longer the move's.
    private const float Responses = 4;

    private readonly Transient _transient;
    private readonly Envelope _envelope;
    private readonly float[] _least;
    private readonly float[] _most;
    private long _checkedAt;

    public ResponseDetector(PlantSpec plant, Transient transient, Envelope envelope)
    {
        _transient = transient;
        _envelope = envelope;
        _least = new float[plant.Sensors];
        _most = new float[plant.Sensors];
    }

    public void Restart()
    {
        for (int i = 0; i < _least.Length; i++)
        {
            _least[i] = -Scalar.Huge;
            _most[i] = Scalar.Huge;
        }
    }

    /// <summary>True if a sensor is slower than it should be.</summary>
    public bool Finds(Allowance allowance, Block block, out int sensor)
    {
        for (sensor = 0; sensor < _least.Length; sensor++)
        {
            if (_envelope.Holds(sensor, block.BeganAt) && _envelope.Rested(block.BeganAt) < Responses * _transient.Response(sensor))
            {
                float drifted = allowance.Drift(sensor, _checkedAt, block.EndedAt),
                    width =
                        _envelope.Error(sensor)
                        + _envelope.Pending(sensor, block.BeganAt)
                        + allowance.Drift(sensor, block.BeganAt, block.EndedAt);
                _least[sensor] = Scalar.Max(_least[sensor] - drifted, block.Means[sensor] - width);
                _most[sensor] = Scalar.Min(_most[sensor] + drifted, block.Means[sensor] + width);
                if (_most[sensor] < _least[sensor])
                {
                    return true;
                }
            }
        }

        _checkedAt = block.EndedAt;
        return false;
    }
}
