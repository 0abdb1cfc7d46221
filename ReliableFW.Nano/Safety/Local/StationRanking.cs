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
    private readonly float[] _roots;
    private readonly float[] _whitened;
    private float _mostPressure;

    public StationRanking(PlantSpec plant, StationBound bound)
    {
        _plant = plant;
        _bound = bound;
        _pressures = new float[plant.Sensors];
        _leverages = new float[bound.Stations.Capacity];
        _roots = new float[_leverages.Length];
        _whitened = new float[plant.Inputs + 1];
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
        return BeginLoop(_plant.Sensors * (1 + _leverages.Length), _whitened.Length * _whitened.Length / 2 + 10);
    }

    protected override void Turn(int index)
    {
        if (index < _plant.Sensors)
        {
            _pressures[index] = _plant.LimitCount(index) == 0 ? 0 : Pressure(index);
            return;
        }

        int sensor = (index - _plant.Sensors) / _leverages.Length,
            station = (index - _plant.Sensors) % _leverages.Length;
        Plane plane = _bound.Planes[sensor];
        if (!plane.Sound || _pressures[sensor] < LeastPressure * _mostPressure)
        {
            return;
        }

        if (station == 0)
        {
            _bound.Weigh(sensor, _roots);
        }

        _bound.Stations.CopyOffset(station, _whitened);
        _leverages[station] = Scalar.Max(_leverages[station], _roots[station] * _roots[station] * plane.Factor.Whiten(_whitened));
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
