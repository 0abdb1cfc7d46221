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

    // Each station's largest leverage in the planes that count.
    private readonly float[] _leverages;
    private float _mostPressure;

    public StationRanking(PlantSpec plant, StationBound bound)
    {
        _plant = plant;
        _bound = bound;
        _pressures = new float[plant.Sensors];
        _leverages = new float[bound.Stations.Capacity];
    }

    public int Weakest
    {
        get
        {
            int weakest = 0;
            for (int s = 1; s < _leverages.Length; s++)
            {
                weakest = _leverages[s] < _leverages[weakest] ? s : weakest;
            }

            return weakest;
        }
    }

    /// <summary>The pool must be full.</summary>
    public Job Begin()
    {
        Scalar.Clear(_leverages);
        _mostPressure = 0;
        int size = _plant.Inputs + 1;
        return BeginLoop(_plant.Sensors * (1 + _leverages.Length), size * size / 2 + 10);
    }

    protected override void Turn(int index)
    {
        int pair = index - _plant.Sensors;
        if (pair < 0)
        {
            _pressures[index] = _plant.LimitCount(index) == 0 ? 0 : Pressure(index);
            return;
        }

        int sensor = pair / _leverages.Length;
        if (_pressures[sensor] < LeastPressure * _mostPressure || !_bound.Planes[sensor].Sound)
        {
            return;
        }

        int station = pair % _leverages.Length;
        _leverages[station] = Scalar.Max(_leverages[station], _bound.Leverage(sensor, station));
    }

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
