namespace ReliableFW.Nano;

/// <summary>Waits, outside any run, for the plant to be steady where the actuators have stopped.</summary>
internal sealed class SteadyWait
{
    // In responses: no reading counts before the first has passed, and by the second a hundredth of the way back is left.
    private const float FirstResponses = 0.5f;
    private const float SettledResponses = 2;

    private readonly PlantSpec _plant;
    private readonly SensorWatch _watch;
    private readonly Sequencer _sequencer;
    private readonly SteadyDetector _detector;

    // The longest declared response.
    private readonly long _response;
    private long _arrivedAt = long.MinValue;

    public SteadyWait(PlantSpec plant, SensorWatch watch, Sequencer sequencer)
    {
        _plant = plant;
        _watch = watch;
        _sequencer = sequencer;
        _detector = new SteadyDetector(plant.Sensors);
        for (int i = 0; i < plant.Sensors; i++)
        {
            _response = _response < plant.Response(i) ? (long)plant.Response(i) : _response;
        }
    }

    /// <summary>The means of the block that ended last.</summary>
    public float[] Means => _watch.Block.Means;

    private long Rested => _watch.Block.BeganAt - _watch.Pacer.Settling.ArrivedAt;

    /// <summary>Takes in the block that has just ended. After a steady response, a ninth of the band at most is still to come.</summary>
    /// <remarks>The pacer listens to the noise at one position, so no move may come before it has done.</remarks>
    public bool HasSettled() => HasHeld(_response) && !_watch.Pacer.Listening;

    /// <summary>Reads the sensors once in a recovery. A plant that is still changing only makes the wait begin again.</summary>
    /// <param name="recovery">Says how long to wait.</param>
    /// <param name="now">The time.</param>
    /// <param name="quiet">The plant has been steady for long enough to be tuned again.</param>
    /// <param name="sensor">The sensor at fault.</param>
    public Fault AwaitQuiet(Recovery recovery, long now, out bool quiet, out int sensor)
    {
        quiet = false;
        Fault fault = _sequencer.Observe(now, out bool blockEnded, out sensor);
        if (Recovery.MeansChange(fault))
        {
            _sequencer.ObserveAfresh();
            return Fault.None;
        }

        if (fault != Fault.None || !blockEnded)
        {
            return fault;
        }

        long settle = _watch.Pacer.Settling.Needed;
        quiet = HasHeld(recovery.QuietMilliseconds(settle < _response ? _response : settle));
        return IsPastALimit(out sensor) ? Fault.StartUnsafe : Fault.None;
    }

    private bool HasHeld(long milliseconds)
    {
        if (_arrivedAt != _watch.Pacer.Settling.ArrivedAt)
        {
            _arrivedAt = _watch.Pacer.Settling.ArrivedAt;
            _detector.Restart();
        }

        return FirstResponses * _response <= Rested && milliseconds <= _detector.Add(_plant, _watch.Allowance, _watch.Block);
    }

    // Clearly so, though it has had time to come back.
    private bool IsPastALimit(out int sensor)
    {
        for (sensor = 0; sensor < _plant.Sensors && SettledResponses * _response <= Rested; sensor++)
        {
            float error = Block.DifferenceAlarm * _plant.Noise(sensor) + _plant.Tolerance(sensor);
            if (_plant.LeastSlack(sensor, Means[sensor]) < -error)
            {
                return true;
            }
        }

        return false;
    }
}
