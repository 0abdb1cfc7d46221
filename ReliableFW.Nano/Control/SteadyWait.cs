namespace ReliableFW.Nano;

/// <summary>Waits, outside any run, for the plant to be steady where the actuators have stopped.</summary>
internal sealed class SteadyWait
{
    // In responses: no reading counts before the first has passed, and by the second a hundredth of the way back is left.
    private const float FirstResponses = 0.5f;
    private const float SettledResponses = 2;

    private readonly PlantSpec _plant;
    private readonly SensorWatch _watch;
    private readonly SteadyDetector _detector;
    private long _arrivedAt = long.MinValue;

    public SteadyWait(PlantSpec plant, SensorWatch watch)
    {
        _plant = plant;
        _watch = watch;
        _detector = new SteadyDetector(plant.Sensors);
        for (int i = 0; i < plant.Sensors; i++)
        {
            Response = Response < plant.Response(i) ? (long)plant.Response(i) : Response;
        }
    }

    /// <summary>The longest declared response.</summary>
    public long Response { get; }

    /// <summary>The longest that the plant takes to answer a move.</summary>
    public long Answer => Response < _watch.Pacer.Settling.Needed ? _watch.Pacer.Settling.Needed : Response;

    private long Rested => _watch.Block.BeganAt - _watch.Pacer.Settling.ArrivedAt;

    /// <summary>Takes in the block that has just ended. True if the plant has now been steady for some milliseconds.</summary>
    public bool HasHeld(long milliseconds)
    {
        if (_arrivedAt != _watch.Pacer.Settling.ArrivedAt)
        {
            _arrivedAt = _watch.Pacer.Settling.ArrivedAt;
            _detector.Restart();
        }

        return FirstResponses * Response <= Rested && milliseconds <= _detector.Add(_plant, _watch.Allowance, _watch.Block);
    }

    /// <summary>A sensor whose block is clearly past a limit, though it has had time to come back; or -1.</summary>
    public int PastLimit()
    {
        for (int i = 0; i < _plant.Sensors && SettledResponses * Response <= Rested; i++)
        {
            float error = Block.DifferenceAlarm * _plant.Noise(i) + _plant.Tolerance(i);
            if (_plant.LeastSlack(i, _watch.Block.Means[i]) < -error)
            {
                return i;
            }
        }

        return -1;
    }
}
