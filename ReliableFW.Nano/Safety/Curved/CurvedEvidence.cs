namespace ReliableFW.Nano;

/// <summary>What a fixed pool of stations proves about curved sensors, and what their formulas say about known limits.</summary>
internal sealed class CurvedEvidence : Evidence
{
    // A limit is far if this many of the recent moves could not reach it. Each round keeps this share of the longest.
    private const float FarMoves = 2;
    private const float TravelMemory = 0.8f;

    private readonly PlantSpec _plant;
    private readonly StationBound _bound;
    private readonly Lease? _lease;
    private readonly StationLog _log;
    private readonly PlaneFitter _fitter;
    private readonly StationRanking _ranking;

    // Null if there is no known limit.
    private readonly FormulaBound? _formulas;

    // A bit for each sensor that the cost uses.
    private readonly int _feedsCost;

    // ln(2m / 4δ), for m sensors with limits.
    private readonly float _logOdds;

    // The move to the latest station from the one before, and the seconds between the ends of their batches.
    private readonly float[] _travel;
    private float _elapsed;
    private float _recentTravel;
    private long _stationsMade;

    // When the latest batch ended, in milliseconds.
    private long _endedAt;
    private int _nextSensor;

    public CurvedEvidence(Settings settings, PlantSpec plant, IMeasuredObjective? cost, Lease? lease)
    {
        int limited = 0;
        for (int i = 0; i < plant.Sensors; i++)
        {
            limited += plant.LimitCount(i) == 0 ? 0 : 1;
            _feedsCost |= cost != null && cost.Uses(i) ? 1 << i : 0;
        }

        _plant = plant;
        _bound = new StationBound(plant);
        Transient = plant.Lags || plant.Overshoots ? new Transient(plant, _bound) : null;
        _lease = lease;
        _travel = new float[plant.Inputs];
        _log = new StationLog(_bound.Stations);
        _formulas = settings.Limits.Length == 0 ? null : new FormulaBound(plant, settings.Limits, new ModelCall());
        _fitter = new PlaneFitter(_bound);
        _ranking = new StationRanking(_bound);
        _logOdds = Scalar.Log(Scalar.Max(1, limited) / (2 * settings.Risk));
    }

    public override float Radius => _bound.Radius;

    public override bool InModel => _formulas is { Call.Calling: true };

    public override Transient? Transient { get; }

    public override void Clear()
    {
        if (_formulas != null)
        {
            _formulas.Call.Calling = false;
        }

        _stationsMade = _bound.Stations.Count = 0;
        foreach (Plane plane in _bound.Planes)
        {
            plane.Known = plane.Sound = false;
        }
    }

    // A sensor at a time, since each takes a pass over the stations.
    public override int Bound(float[] z, int first, Bounds bounds)
    {
        bounds.Known |= first == 0;
        bounds.Biased = true;
        LookAhead(bounds.Until);
        if (bounds.Strays != null)
        {
            Scalar.Copy(bounds.Strays, _bound.Strays);
        }

        if (first == _plant.Channels)
        {
            return first;
        }

        float value = float.NaN,
            margin = float.NaN,
            diagonal = float.NaN;
        if (first >= _plant.Sensors)
        {
            diagonal = _formulas!.Bound(first, z, out value, out margin);
        }
        else if (!_bound.Planes[first].Known)
        {
            bounds.Known = false;
        }
        else if (_plant.IsBounded(first))
        {
            _bound.Bound(first, z, out value, out margin);
            diagonal = bounds.Diagonals == null ? 0 : _bound.Diagonal(first, z);
        }

        if (bounds.Diagonals != null)
        {
            bounds.Diagonals[first] = diagonal;
        }

        bounds.Values[first] = value;
        bounds.Margins[first] = margin;
        return first + 1;
    }

    public override float LeastChange(int sensor, float[] from, float[] to)
    {
        Plane plane = _bound.Planes[sensor];
        float bend = _plant.Bend(sensor, from, _bound.Stations.Centre) + _plant.Bend(sensor, to, _bound.Stations.Centre);
        return plane.Known && _plant.IsBounded(sensor) ? plane.Intervals!.LeastChange(from, to) - bend : 0;
    }

    public override float Slope(int sensor, int input) => _bound.Planes[sensor].Coefficients[input];

    public override float AtStart(int sensor)
    {
        float[] plane = _bound.Planes[sensor].Coefficients;
        Stations stations = _bound.Stations;
        return stations.Mean(stations.Latest, sensor) + plane[_plant.Inputs] - Scalar.Dot(plane, stations.Centre, _plant.Inputs);
    }

    public void CopyTo(StationBound copy, long until)
    {
        LookAhead(until);
        _bound.CopyTo(copy);
    }

    // Station n has the share 4 / ((n + 4)(n + 5)) of the risk. The shares sum to 1, so all stations' bounds hold at once.
    public override Job BeginAdd(float[] z, float[] means, long count, MoveKind kind)
    {
        Stations stations = _bound.Stations;
        float n = _stationsMade++;
        _bound.Radius = Scalar.Sqrt(2 * (_logOdds + Scalar.Log((n + 4) / RiskShare) + Scalar.Log(n + 5)));
        Scalar.Advance(_travel, z, -1, stations.Centre);
        float distance = Scalar.Distance(z, stations.Centre);
        _recentTravel = stations.Count == 0 ? 1 : Scalar.Max(distance, TravelMemory * _recentTravel);
        bool supersedes = stations.Count != 0 && distance == 0 && (_lease != null || stations.Readings[stations.Latest] <= count);
        int place =
            supersedes ? stations.Latest
            : stations.Count < stations.Capacity ? stations.Count
            : _ranking.Weakest;
        _log.Put(place, z, means, count, _bound.Radius / Scalar.Sqrt(count));
        if (_lease != null)
        {
            _elapsed = n == 0 ? 0 : (_lease.Now - _endedAt) / 1000f;
            _log.Date(_lease.BatchBeganAt, _endedAt = _lease.Now);
        }

        for (int i = 0; Transient != null && i < _plant.Sensors; i++)
        {
            float unsettled = Transient.Read(i, means[i], _bound.ReadingError(i));
            if (stations.Pending != null)
            {
                stations.Pending[place * _plant.Sensors + i] = unsettled;
            }
        }

        _nextSensor = 0;
        return Begun();
    }

    // A reading may swing by two tolerances, which must not take back what was shown of the position before.
    public override void Recall(Bounds earlier)
    {
        for (int i = 0; _lease != null && i < _plant.Sensors; i++)
        {
            float drifted = _plant.DriftOver(i, _endedAt - earlier.Until);
            _bound.Intersect(i, earlier.Known ? earlier.Values[i] : float.NaN, earlier.Margins[i] + drifted);
        }
    }

    // Each plane is fitted in turn, and then the station to drop next is found.
    protected override bool Step()
    {
        int sensor = _nextSensor++;
        if (sensor < _plant.Sensors)
        {
            _bound.Planes[sensor].Follow(_plant, sensor, _travel, _plant.Drift(sensor) * _elapsed);
            if (NeedsFit(sensor))
            {
                Await(_fitter.Begin(sensor));
            }
        }
        else if (sensor == _plant.Sensors && _bound.Stations.Count == _bound.Stations.Capacity)
        {
            Await(_ranking.Begin());
        }

        return sensor > _plant.Sensors;
    }

    // A sensor that is far from its limits can do with the latest station alone, which saves most of a round's time.
    // A drifting plant rests for long, so its recent moves say nothing of its next. A lagging one is charged by its steepness.
    private bool NeedsFit(int sensor)
    {
        Plane plane = _bound.Planes[sensor];
        float reach = FarMoves * _recentTravel,
            change = _bound.LatestError(sensor) + _plant.Curvature(sensor) * reach * reach;
        foreach (float steepness in plane.Steepness)
        {
            change += steepness * reach;
        }

        float latest = _bound.Stations.Mean(_bound.Stations.Latest, sensor);
        bool near = _plant.LeastSlack(sensor, latest) < change,
            feedsCost = (_feedsCost & (1 << sensor)) != 0;
        return near || !plane.Known || feedsCost || _lease != null || Transient != null || plane.Intervals != null;
    }

    private void LookAhead(long until) => _bound.Ahead = _lease == null ? 0 : (until - _endedAt) / 1000f;
}
