namespace ReliableFW.Nano;

/// <summary>
/// Bounds a curved sensor by a weighted sum of the stations' means; docs/theory/curved.md derives it.
/// The evidence keeps one for the gate, and planners get a copy.
/// </summary>
internal sealed class StationBound
{
    // How many float32 roundings a mean carries, and how many a sum does beyond one for each station.
    private const float MeanRoundings = 8;
    private const float SumRoundings = 8;

    public readonly PlantSpec Plant;
    public readonly Stations Stations;
    public readonly Plane[] Planes;

    /// <summary>The latest station's confidence radius, in standard errors.</summary>
    public float Radius;

    /// <summary>Bounds hold until this many seconds after the latest batch ended.</summary>
    public float Ahead;

    /// <summary>Scaled: how far a ramp's corners lie from the position that is bounded.</summary>
    public readonly float[] Strays;

    // A coarse input cannot shorten its step to suit the steepness, so the slopes' signs are kept too. Drift would blur them.
    private readonly bool _keepsSigns;

    // On a drifting plant, whose stations are soon replaced: all that is known of each sensor's shape at the centre.
    private readonly float[]? _centreValues;
    private readonly float[]? _centreErrors;

    // For one bound: (XᵀWX)⁻¹ times the position's offset; Σ aᵢ·offsetᵢ; and Σ |aᵢ|·offsetᵢ.
    private readonly float[] _influence;
    private readonly float[] _reached;
    private readonly float[] _pull;

    public StationBound(PlantSpec plant)
    {
        Plant = plant;
        _keepsSigns = plant.HasCoarseInput && !plant.Drifts;
        Stations = new Stations(plant);
        Planes = new Plane[plant.Sensors];
        for (int i = 0; i < plant.Sensors; i++)
        {
            Planes[i] = new Plane(plant.Inputs, plant.Drift(i) != 0, plant.Resolution(i) != 0 || _keepsSigns);
        }

        Strays = new float[plant.Inputs];
        for (int j = 0; j < plant.Inputs; j++)
        {
            Strays[j] = plant.Stray(j);
        }

        _centreValues = plant.Drifts ? new float[plant.Sensors] : null;
        _centreErrors = plant.Drifts ? new float[plant.Sensors] : null;
        _influence = new float[plant.Inputs + 1];
        _reached = new float[plant.Inputs];
        _pull = new float[plant.Inputs];
    }

    /// <summary>The part of a mean's error that no batch removes.</summary>
    public float SteadyError(int sensor, float mean) =>
        Plant.Tolerance(sensor) + MeanRoundings * Scalar.Epsilon * (mean < 0 ? -mean : mean);

    /// <summary>The most that the latest station's mean is off the settled truth there.</summary>
    public float LatestError(int sensor) => ReadingError(sensor) + Stations.Unsettled(Stations.Latest, sensor);

    /// <summary>The same, had it settled.</summary>
    public float ReadingError(int sensor) =>
        Plant.Noise(sensor) * Stations.Errors[Stations.Latest]
        + SteadyError(sensor, Stations.Mean(Stations.Latest, sensor))
        + Plant.Drift(sensor) * Stations.Age(Stations.Latest);

    /// <summary>The most that a station's mean is off the centre's tangent plane. Its root weight is the latest's error over this.</summary>
    public float TangentError(int sensor, int station) =>
        TangentError(
            sensor,
            station,
            SteadyError(sensor, Stations.Mean(Stations.Latest, sensor)),
            Plant.Bend(sensor, Stations.Offsets, station * Plant.Inputs)
        );

    /// <summary>How far a sensor's plane leans on a station. The plane must be sound.</summary>
    public float Leverage(int sensor, int station)
    {
        float root = LatestError(sensor) / TangentError(sensor, station);
        Stations.CopyOffset(station, _influence);
        return root * root * Planes[sensor].Factor.Whiten(_influence);
    }

    /// <summary>The sensor is within the margin of the value, at z and at every corner near it. Its plane must be known.</summary>
    public void Bound(int sensor, float[] z, out float value, out float margin)
    {
        BoundByLatest(sensor, z, out value, out margin);
        Tighten(sensor, z, ref value, ref margin);
    }

    /// <summary>The same from the latest station alone, which is cheap, and good only close to it.</summary>
    public void BoundByLatest(int sensor, float[] z, out float value, out float margin)
    {
        value = _centreValues == null ? Stations.Mean(Stations.Latest, sensor) : _centreValues[sensor];
        margin =
            (_centreErrors == null ? LatestError(sensor) : _centreErrors[sensor])
            + Departure(sensor)
            + Surroundings(sensor, z, null, 1, 0, 0);
        if (_keepsSigns && Planes[sensor].Known)
        {
            BoundBySlopes(sensor, z, out float valueBySlopes, out float marginBySlopes);
            Overlap(ref value, ref margin, valueBySlopes, marginBySlopes);
        }
    }

    /// <summary>How much a sensor can change from z to a corner of a diagonal move. Its plane must be known.</summary>
    public float Diagonal(int sensor, float[] z)
    {
        float[] sides = _pull;
        for (int j = 0; j < sides.Length; j++)
        {
            sides[j] = Plant.Input(j).Stray + 2 * Plant.Input(j).LevelError;
        }

        return ChangeWithin(sensor, sides, Plant.Bend(sensor, z, Stations.Centre));
    }

    /// <summary>On a drifting plant, keeps what the latest station and an earlier bound at the same position both allow.</summary>
    /// <param name="sensor">The sensor.</param>
    /// <param name="value">The earlier bound's; NaN if there is none.</param>
    /// <param name="margin">Its margin for the time when the latest batch ended.</param>
    public void Intersect(int sensor, float value, float margin)
    {
        _centreValues![sensor] = Stations.Mean(Stations.Latest, sensor);
        _centreErrors![sensor] = LatestError(sensor);
        float earlier = margin - Plant.Tolerance(sensor);

        // A reading that has left the earlier bound replaces it.
        if (Scalar.IsWithin(value - _centreValues[sensor], -earlier - _centreErrors[sensor], earlier + _centreErrors[sensor]))
        {
            Overlap(ref _centreValues[sensor], ref _centreErrors[sensor], value, earlier);
        }
    }

    /// <summary>Narrows a bound at z to what that from all the stations allows too.</summary>
    public void Tighten(int sensor, float[] z, ref float value, ref float margin)
    {
        if (Planes[sensor].Sound && !Scalar.AreEqual(z, Stations.Centre))
        {
            BoundByAll(sensor, z, out float valueByAll, out float marginByAll);
            Overlap(ref value, ref margin, valueByAll, marginByAll);
        }
    }

    public void CopyTo(StationBound other)
    {
        Stations.CopyTo(other.Stations);
        other.Radius = Radius;
        other.Ahead = Ahead;
        if (_centreValues != null)
        {
            Scalar.Copy(_centreValues, other._centreValues!);
            Scalar.Copy(_centreErrors!, other._centreErrors!);
        }

        for (int i = 0; i < Planes.Length; i++)
        {
            Planes[i].CopyTo(other.Planes[i]);
        }
    }

    // Narrows an interval to its overlap with another. With none, an assumption has failed, and the narrower stands.
    private static void Overlap(ref float value, ref float margin, float otherValue, float otherMargin)
    {
        if (!Scalar.IsFinite(otherValue + otherMargin))
        {
            return;
        }

        float wider = Scalar.Max(margin, otherMargin),
            offset = otherMargin < margin ? value - otherValue : otherValue - value;
        value = otherMargin < margin ? otherValue : value;
        margin = Scalar.Min(margin, otherMargin);
        float least = Scalar.Max(-margin, offset - wider),
            most = Scalar.Min(margin, offset + wider),
            half = (most - least) / 2 + MeanRoundings * Scalar.Epsilon * (Scalar.Abs(value) + wider);
        if (least <= most && half < margin)
        {
            value += (least + most) / 2;
            margin = half;
        }
    }

    private float TangentError(int sensor, int station, float steady, float bend)
    {
        Stations stations = Stations;
        float error = Plant.Noise(sensor) * stations.Errors[station] + steady + bend;
        if (stations.Ages != null)
        {
            error += Plant.Drift(sensor) * stations.Ages[station];
        }

        return stations.Pending == null ? error : error + stations.Unsettled(station, sensor);
    }

    // The latest station's tangent plane, with each slope anywhere in its interval. A step away from a limit then counts as one.
    private void BoundBySlopes(int sensor, float[] z, out float value, out float margin)
    {
        SlopeIntervals slopes = Planes[sensor].Intervals!;
        float[] move = _reached;
        float rise = 0,
            rises = 0;
        Scalar.Advance(move, z, -1, Stations.Centre);
        margin = LatestError(sensor) + Departure(sensor);
        for (int j = 0; j < move.Length; j++)
        {
            rise += slopes.Middle(j) * move[j];
            rises += Scalar.Abs(slopes.Middle(j) * move[j]);
            margin += slopes.HalfWidth(j) * Scalar.Abs(move[j]);
        }

        float bend = Plant.Bend(sensor, move);
        value = Stations.Mean(Stations.Latest, sensor) + rise;
        margin += bend + Scalar.Epsilon * (move.Length + SumRoundings) * rises + Surroundings(sensor, z, move, 1, 0, bend);
    }

    // The weights aᵢ are least squares', but for the latest station's, which makes their sum 1.
    private void BoundByAll(int sensor, float[] z, out float value, out float margin)
    {
        Stations stations = Stations;
        float[] influence = _influence,
            offsets = stations.Offsets,
            means = stations.Means,
            reached = _reached,
            pull = _pull;
        int inputs = reached.Length,
            sensors = Planes.Length;
        Scalar.Advance(influence, z, -1, stations.Centre);
        influence[inputs] = 1;
        Planes[sensor].Factor.Divide(influence);
        Scalar.Clear(reached);
        Scalar.Clear(pull);
        float latest = stations.Mean(stations.Latest, sensor),
            steady = SteadyError(sensor, latest),
            latestError = LatestError(sensor),
            rest = 1,
            rise = 0;

        // Σ |aᵢ|, and Σ |aᵢ| times each station's noise bound, age, unsettled part, rise, squared offset and bend.
        float leverage = 0,
            noises = 0,
            ages = 0,
            unsettled = 0,
            rises = 0,
            squares = 0,
            bends = 0;
        for (int count = stations.Count, last = stations.Latest, s = 0; s < count; s++)
        {
            if (s == last)
            {
                continue;
            }

            int row = s * inputs;
            float a = influence[inputs],
                square = 0,
                bend = Plant.Bend(sensor, offsets, row),
                root = latestError / TangentError(sensor, s, steady, bend);
            for (int j = 0; j < inputs; j++)
            {
                float offset = offsets[row + j];
                a += influence[j] * offset;
                square += offset * offset;
            }

            a = a * root * root;
            float size = a < 0 ? -a : a,
                term = a * (means[s * sensors + sensor] - latest);
            for (int j = inputs; j-- != 0;)
            {
                float offset = offsets[row + j];
                reached[j] += a * offset;
                pull[j] += size * offset;
            }

            rest -= a;
            rise += term;
            rises += term < 0 ? -term : term;
            leverage += size;
            noises += size * stations.Errors[s];
            squares += size * square;
            bends += size * bend;
            if (stations.Ages != null)
            {
                ages += size * stations.Ages[s];
            }

            if (stations.Pending != null)
            {
                unsettled += size * stations.Pending[s * sensors + sensor];
            }
        }

        float rounding = Scalar.Epsilon * (stations.Count + SumRoundings);
        rest = Scalar.Abs(rest) + rounding * leverage;
        leverage += rest;
        noises += rest * stations.Errors[stations.Latest];
        ages += rest * stations.Age(stations.Latest);
        unsettled += rest * stations.Unsettled(stations.Latest, sensor);

        // ‖u - v‖c² + Σ |aᵢ|·‖uᵢ - v‖c² at its least v, where u is the position that the weights really reach.
        float reachedBend = Plant.Bend(sensor, reached);
        Scalar.Advance(pull, pull, 1, reached);
        float spread = (1 + 4 * rounding) * (reachedBend + bends) - Plant.Bend(sensor, pull) / (1 + leverage);
        value = latest + rise;
        margin =
            Plant.Noise(sensor) * noises
            + steady * leverage
            + Plant.Drift(sensor) * ages
            + unsettled
            + Departure(sensor)
            + 2 * rounding * rises
            + spread
            + Surroundings(sensor, z, reached, leverage, rounding * Scalar.Sqrt(leverage * squares), reachedBend);
    }

    // The stations bound the declared shape as it is now. The truth may leave that by a tolerance, and drifts on.
    private float Departure(int sensor) => Plant.Tolerance(sensor) + Plant.Drift(sensor) * Ahead;

    // How much the sensor can change from the position that the weights reach, whose offset has this ‖·‖c² and is null for the
    // centre, to any point of the box that holds z, its rounding and a ramp's corners.
    private float Surroundings(int sensor, float[] z, float[]? reached, float leverage, float reachError, float reachedBend)
    {
        // The pull has been used by now, so its array takes the box's half-sides.
        float[] centre = Stations.Centre,
            sides = _pull;
        for (int inputs = sides.Length, j = 0; j < inputs; j++)
        {
            float miss = reached == null ? z[j] - centre[j] : z[j] - centre[j] - reached[j];
            sides[j] = (miss < 0 ? -miss : miss) + reachError + (1 + leverage) * Plant.Input(j).LevelError + Strays[j];
        }

        return ChangeWithin(sensor, sides, reachedBend);
    }

    // The most that a sensor changes within a box of these half-sides, from its middle, whose offset has this ‖·‖c².
    private float ChangeWithin(int sensor, float[] sides, float offsetBend)
    {
        float bend = Plant.Bend(sensor, sides);
        return Scalar.Dot(sides, Planes[sensor].Steepness, sides.Length)
            + bend
            + (offsetBend == 0 ? 0 : 2 * Scalar.Sqrt(offsetBend) * Scalar.Sqrt(bend));
    }
}
