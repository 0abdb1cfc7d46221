namespace ReliableFW.Nano;

/// <summary>Finds the station that the fits lean on least. Any choice is safe; a poor one only widens the bounds.</summary>
internal sealed class StationRanking : Loop
{
    // A limit counts if a move of this scaled length could use up at least this share of what it could of the tightest's slack.
    private const float Reach = 0.1f;
    private const float LeastPressure = 0.3f;

    private readonly PlantSpec _plant;
    private readonly StationBound _bound;
    private readonly float[] _pressures;
    private float _mostPressure;

    // A station's leverage is its largest in the planes that count: that of the one in hand so far, and the least of those before.
    private float _leverage;
    private float _leastLeverage;

    public StationRanking(PlantSpec plant, StationBound bound)
    {
        _plant = plant;
        _bound = bound;
        _pressures = new float[plant.Sensors];
    }

    public int Weakest { get; private set; }

    // One for each sensor, and then one for each station and sensor.
    protected override int Turns => _plant.Sensors * (1 + _bound.Stations.Capacity);

    protected override int TurnWork => (_plant.Inputs + 1) * (_plant.Inputs + 1) / 2 + 10;

    /// <summary>The pool must be full.</summary>
    public Job Begin()
    {
        _mostPressure = _leverage = Weakest = 0;
        _leastLeverage = float.MaxValue;
        return BeginLoop();
    }

    protected override void Turn(int index)
    {
        int sensors = _plant.Sensors,
            sensor = index % sensors,
            station = index / sensors - 1;
        if (station < 0)
        {
            _pressures[sensor] = _plant.LimitCount(sensor) == 0 ? 0 : Pressure(sensor);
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
            slack = Scalar.Max(_plant.LeastSlack(sensor, value), _bound.LatestError(sensor)),
            slope = Scalar.Largest(_bound.Planes[sensor].Coefficients, _plant.Inputs),
            pressure = (slope + _plant.Curvature(sensor) * Reach) * Reach / slack;
        _mostPressure = Scalar.Max(_mostPressure, pressure);
        return pressure;
    }
}
