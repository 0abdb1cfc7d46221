namespace ReliableFW.Nano;

/// <summary>
/// Fits one sensor's plane, by a rank-one update for each station. The bound holds for any weights, so all that safety needs
/// from here is the steepness.
/// </summary>
internal sealed class PlaneFitter : Loop
{
    private const float SmallestDiagonal = 1e-15f;

    // A sound factor's relative error is at most MostFactorError, which Inflation covers.
    private const float RoundingsPerStation = 4;
    private const float MostFactorError = 0.1f;
    private const float Inflation = 1.25f;

    private readonly StationBound _bound;

    // The row in hand: a station's offset, 1, and its mean less the latest; or an axis. Then R times the coefficients.
    private readonly float[] _row;
    private readonly float[] _side;
    private readonly float[] _columnSquares;

    // The root of each diagonal entry of (XᵀWX)⁻¹.
    private readonly float[] _widths;
    private int _sensor;
    private float _latestError;

    // Σ weight·(the most that a mean can be off the tangent plane)², in units of the latest's.
    private float _misfit;

    public PlaneFitter(StationBound bound)
    {
        PlantSpec plant = bound.Plant;
        _bound = bound;
        _row = new float[plant.Inputs + 2];
        _side = new float[plant.Inputs + 1];
        _columnSquares = new float[plant.Inputs + 1];
        _widths = new float[plant.Inputs + 1];
    }

    // One for each station, one for each axis, and one to solve.
    protected override int Turns => _bound.Stations.Count + _side.Length + 1;

    protected override int TurnWork => _side.Length * _side.Length + 20;

    private Plane Plane => _bound.Planes[_sensor];

    public Job Begin(int sensor)
    {
        _sensor = sensor;
        Plane.Factor.Clear();
        Scalar.Clear(_side);
        Scalar.Clear(_columnSquares);
        _latestError = _bound.LatestError(sensor);
        _misfit = 0;
        return BeginLoop();
    }

    protected override void Turn(int index)
    {
        int axis = index - _bound.Stations.Count;
        if (axis < 0)
        {
            Absorb(index);
        }
        else if (axis < _side.Length)
        {
            Plane.Sound = axis == 0 ? SmallestDiagonal < Plane.Factor.SmallestDiagonal() : Plane.Sound;
            Scalar.Clear(_row);
            _row[axis] = 1;
            _widths[axis] = Plane.Sound ? Scalar.Sqrt(Plane.Factor.Whiten(_row)) : 0;
        }
        else if (Plane.Sound)
        {
            Solve();
        }
    }

    private void Absorb(int station)
    {
        Stations stations = _bound.Stations;
        float[] row = _row,
            offsets = stations.Offsets,
            columnSquares = _columnSquares;
        int inputs = _bound.Plant.Inputs,
            sensors = _bound.Plant.Sensors;
        float rise = stations.Means[station * sensors + _sensor] - stations.Means[stations.Latest * sensors + _sensor],
            root = _latestError / _bound.TangentError(_sensor, station);
        for (int at = station * inputs, j = inputs; j-- != 0;)
        {
            float entry = row[j] = root * offsets[at + j];
            columnSquares[j] += entry * entry;
        }

        row[inputs] = root;
        row[inputs + 1] = root * rise;
        columnSquares[inputs] += root * root;
        Plane.Factor.Absorb(row, _side, 0, inputs + 1);
        float misfit =
            1 + root * RoundingsPerStation * stations.Count * Scalar.Epsilon * (rise < 0 ? -rise : rise) / _latestError;
        _misfit += misfit * misfit;
    }

    // By Cauchy and Schwarz, a fitted slope is off by at most its width times the root of the misfit.
    private void Solve()
    {
        Plane plane = Plane;
        float condition = 0;
        for (int j = 0; j < _widths.Length; j++)
        {
            condition += Scalar.Sqrt(_columnSquares[j]) * _widths[j];
        }

        float spread = _latestError * Scalar.Sqrt(_misfit),
            factorError = RoundingsPerStation * _bound.Stations.Count * Scalar.Epsilon * condition;
        plane.Sound = Scalar.IsWithin(factorError, 0, MostFactorError) && Scalar.IsFinite(spread);
        if (!plane.Sound)
        {
            return;
        }

        plane.Factor.Solve(_side, 0, plane.Coefficients);
        for (int j = 0; j < _bound.Plant.Inputs; j++)
        {
            float slope = plane.Coefficients[j],
                error = Inflation * spread * _widths[j];
            plane.Tighten(j, (1 + factorError) * Scalar.Abs(slope) + error);
            plane.Intervals?.Intersect(j, slope, factorError * Scalar.Abs(slope) + error, !plane.Known);
        }

        plane.Known = true;
    }
}
