namespace ReliableFW.Nano;

/// <summary>Finds the station that the fits lean on least. Any choice is safe; a poor one only widens the bounds.</summary>
internal sealed class StationRanking : Loop
{
    // A limit counts if a move of this scaled length could use up at least this share of what it could of the tightest's slack.
    private const float Reach = 0.1f;
    private const float LeastPressure = 0.3f;

    public int Weakest;

    private readonly StationBound _bound;
    private readonly float[] _pressures;
    private float _mostPressure;

    // A station's leverage is its largest in the planes that count: that of the one in hand so far, and the least of those before.
    private float _leverage;
    private float _leastLeverage;

    public StationRanking(StationBound bound)
    {
        _bound = bound;
        _pressures = new float[bound.Plant.Sensors];
    }

    // One for each sensor, and then one for each station and sensor.
    protected override int Turns => _bound.Plant.Sensors * (1 + _bound.Stations.Capacity);

    protected override int TurnWork => (_bound.Plant.Inputs + 1) * (_bound.Plant.Inputs + 1) / 2 + 10;

    /// <summary>The pool must be full.</summary>
    public Job Begin()
    {
        _mostPressure = _leverage = Weakest = 0;
        _leastLeverage = float.MaxValue;
        return BeginLoop();
    }

    protected override void Turn(int index)
    {
        int sensors = _bound.Plant.Sensors,
            sensor = index % sensors,
            station = index / sensors - 1;
        if (station < 0)
        {
            _pressures[sensor] = _bound.Plant.LimitCount(sensor) == 0 ? 0 : Pressure(sensor);
            return;
        }

        // One plane is usually enough to show that a station is not the weakest.
        if (_leverage < _leastLeverage && Counts(sensor))
        {
            _leverage = Scalar.Max(_leverage, _bound.Leverage(sensor, station));
        }

        if (sensor == sensors - 1)
        {
            Weakest = _leverage < _leastLeverage ? station : Weakest;
            _leastLeverage = Scalar.Min(_leverage, _leastLeverage);
            _leverage = 0;
        }
    }

    private bool Counts(int sensor) => !(_pressures[sensor] < LeastPressure * _mostPressure) && _bound.Planes[sensor].Sound;

    private float Pressure(int sensor)
    {
        Stations stations = _bound.Stations;
        float value = stations.Mean(stations.Latest, sensor),
            slack = Scalar.Max(_bound.Plant.LeastSlack(sensor, value), _bound.LatestError(sensor)),
            slope = Scalar.Largest(_bound.Planes[sensor].Coefficients, _bound.Plant.Inputs),
            pressure = (slope + _bound.Plant.Curvature(sensor) * Reach) * Reach / slack;
        _mostPressure = Scalar.Max(_mostPressure, pressure);
        return pressure;
    }
}
