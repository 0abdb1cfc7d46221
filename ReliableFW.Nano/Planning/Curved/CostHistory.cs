namespace ReliableFW.Nano;

/// <summary>What a measured cost has read, with no model between: at the start, here, and whether anywhere differently.</summary>
internal sealed class CostHistory : Job
{
    /// <summary>The cost that the latest batch measured.</summary>
    public float Here;

    /// <summary>No batch has yet differed from the others by more than noise explains.</summary>
    public bool Flat;

    private readonly Workspace _work;
    private readonly RegressionSet _pool;
    private readonly float[] _z;
    private readonly float _sign;
    private int _left;

    // Each cost with its variance. The level is the mean of all batches for as long as they are flat.
    private float _start;
    private float _level;
    private float _levelVariance;
    private float _hereVariance;

    // What a lag, a sensor's steps and drift may put between two batches.
    private float _bias;

    public CostHistory(Workspace work, RegressionSet pool, bool maximize)
    {
        _work = work;
        _pool = pool;
        _sign = maximize ? -1 : 1;
        _z = new float[work.Plant.Inputs + 1];
    }

    /// <summary>The fall in cost since the start, by the fit here.</summary>
    public float Gain => _start - _work.Cost.Value;

    /// <summary>How far the latest cost may be from another, of some variance, with no real difference.</summary>
    public float Error(float otherVariance) => CurvedTuning.SureErrors * Scalar.Sqrt(_hereVariance + otherVariance) + _bias;

    public void Restart()
    {
        Flat = true;
        _levelVariance = 0;
    }

    /// <summary>Takes in the pool's new stations.</summary>
    /// <param name="weight">η, by which a lagging plant's rests are sized.</param>
    public Job Begin(float weight)
    {
        PlantSpec plant = _work.Plant;
        _bias = plant.Lags ? CurvedTuning.UnsettledCost * weight : 0;
        for (int i = 0; i < plant.Sensors; i++)
        {
            _bias +=
                _work.Cost.Sensitivity(i)
                * (plant.Resolution(i) + (_work.Schedule == null ? 0 : plant.Drift(i) * _work.Schedule.LeaseSeconds));
        }

        _left = _pool.Added;
        return this;
    }

    // A station at a time, since each takes a call to the model.
    public override bool Work()
    {
        if (_left == 0)
        {
            return true;
        }

        int station = --_left == 0 ? _pool.Latest : _pool.Added - 1 - _left;
        _pool.CopyPosition(station, _z);
        _work.Progress.CalledModel = _work.Progress.Model.Calling = true;
        float cost = _sign * _work.Cost.Measured!.ValueAt(_pool, station, _z),
            error = _work.Cost.Noise / Scalar.Sqrt(_pool.Readings[station]) + CurvedTuning.ValueRounding * Scalar.Abs(cost);
        _work.Progress.Model.Calling = false;
        if (Scalar.IsWithin(cost, -Scalar.Huge, Scalar.Huge))
        {
            Note(cost, Scalar.Max(error * error, Scalar.Tiny * Scalar.Tiny), _left == 0);
        }

        return false;
    }

    private void Note(float cost, float variance, bool atCentre)
    {
        bool first = _levelVariance == 0;
        Here = cost;
        _hereVariance = variance;
        Flat &= first || Scalar.Abs(cost - _level) <= CurvedTuning.FlatErrors * Scalar.Sqrt(variance + _levelVariance);
        if (Flat)
        {
            float share = first ? 1 : _levelVariance / (_levelVariance + variance);
            _start = first ? cost : _start;
            _level = first ? cost : _level + share * (cost - _level);
            _levelVariance = share * variance;
        }

        // Start-up's other probes have not passed the test, so there may be no way back to them.
        if (_work.Best is { } best && (atCentre || best.IsAt(_z)))
        {
            best.Note(_z, cost - _start, Error(0));
        }
    }
}
