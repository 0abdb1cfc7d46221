namespace ReliableFW.Nano;

/// <summary>
/// Fits the sensors that bend to the stations, by a rank-one update for each. They share one factor, whose weights suit the
/// mix of them that the cost and the limits care about. Until the stations say otherwise, each is taken to be nearly flat.
/// </summary>
internal sealed class QuadraticFit : Job
{
    // A prior on the slopes and the value that only keeps the factor from being singular.
    private const float VaguePrior = 1e-9f;

    public readonly Hyperparameters Scales;

    /// <summary>The cost uses a sensor that is fitted here.</summary>
    public readonly bool FitsCost;

    private readonly Workspace _work;
    private readonly RegressionSet _pool;
    private readonly TriangularFactor _factor;

    // The sensors that are fitted; each one's share of the mix, over its noise; and its change over start-up's probes.
    private readonly int[] _fitted;
    private readonly float[] _mix;
    private readonly float[] _probed;

    // The row in hand: its terms and, for a station, each fitted sensor's mean less the latest. Then R times their coefficients.
    private readonly float[] _row;
    private readonly float[] _sides;

    // A row's rotations are done in this many parts, since together they can outlast a slice.
    private readonly int _parts;
    private float _driftInNoises;
    private Stage _stage;
    private int _next;
    private int _fits;

    // The squared residuals that third-order errors should explain, and what they should come to.
    private float _residuals;
    private float _expected;
    private float _leastLeverage;

    public QuadraticFit(Workspace work, IMeasuredObjective? cost, RegressionSet pool)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        int[] fitted = new int[plant.Sensors];
        int count = 0;
        bool declared = true;
        for (int i = 0; i < plant.Sensors; i++)
        {
            // A sensor that only measures the cost need not declare its curvature.
            bool used = cost != null && cost.Uses(i);
            if (plant.LimitCount(i) == 0 ? used : plant.Curvature(i) != 0)
            {
                fitted[count++] = i;
                FitsCost |= used;
                declared &= plant.Curvature(i) != 0;
            }
        }

        Scales = new Hyperparameters(plant.Inputs, declared);
        _pool = pool;
        _factor = new TriangularFactor(work.Model.Basis.Count);
        _fitted = new int[count];
        System.Array.Copy(fitted, _fitted, count);
        _mix = new float[count];
        _probed = new float[count];
        _row = new float[work.Model.Basis.Count + count];
        _sides = new float[work.Model.Basis.Count * count];
        _parts = 1 + (_factor.Size - 1) / PerSlice(_row.Length);
    }

    private enum Stage
    {
        Absorb,
        Solve,
        WeighStations,
        WeighTerms,
        Unstretch,
        Done,
    }

    private bool FitsAny => _fitted.Length != 0;

    public void Restart()
    {
        float cubicShare = CurvedTuning.FirstCubicShare;
        foreach (int sensor in _fitted)
        {
            for (int j = 0; _work.Plant.Curvature(sensor) == 0 && j < _work.Plant.Inputs; j++)
            {
                cubicShare = Scalar.Max(cubicShare, 1 / GuessedWidth(j));
            }
        }

        Scales.Restart(cubicShare);
        Scalar.Clear(_probed);
        Scalar.Clear(_work.Model.Prices);
        _pool.Restart();
    }

    public Job Begin()
    {
        PlantSpec plant = _work.Plant;
        _pool.TakeIn();

        // Before any sensor has a price, each counts by its noise.
        float dearest = 0;
        foreach (int sensor in _fitted)
        {
            dearest = Scalar.Max(dearest, _work.Model.Prices[sensor] * plant.Noise(sensor));
        }

        for (int f = 0; f < _fitted.Length; f++)
        {
            _mix[f] = dearest == 0 ? 1 : _work.Model.Prices[_fitted[f]] * plant.Noise(_fitted[f]) / dearest;
            _probed[f] = _probed[f] == 0 ? Spread(_fitted[f]) : _probed[f];
        }

        float length = Scalar.Sqrt(Scalar.Dot(_mix, _mix, _mix.Length));
        _driftInNoises = _fits = 0;
        for (int f = 0; f < _fitted.Length; f++)
        {
            _mix[f] /= length * plant.Noise(_fitted[f]);
            _driftInNoises += _mix[f] * plant.Drift(_fitted[f]);
        }

        _stage = _pool.Count == 0 ? Stage.Done : BeginFit();
        return this;
    }

    /// <summary>The variance of a fitted change over a move, in squared noises.</summary>
    /// <param name="move">From the centre.</param>
    /// <param name="slopes">Counts the first-order terms.</param>
    /// <param name="bends">Counts the second-order terms.</param>
    public float Variance(float[] move, bool slopes, bool bends)
    {
        LocalModel model = _work.Model;
        int products = model.Basis.Products;
        Scales.Stretch(move, model.ScratchRow);
        model.Basis.Evaluate(model.ScratchRow, _row);
        System.Array.Clear(_row, 0, bends ? 0 : products);
        System.Array.Clear(_row, products, slopes ? 0 : _work.Plant.Inputs);
        _row[_factor.Size - 1] = 0;
        return _pool.Count == 0 ? 0 : Scalar.Min(_factor.Whiten(_row), Scalar.Huge);
    }

    /// <summary>The variance of the fitted value at the centre, in squared noises.</summary>
    public float CentreVariance => TermVariance(_factor.Size - 1);

    /// <summary>The third-order error that is expected over a move, in noises.</summary>
    public float CubicError(float[] move) => Scales.Stretch(move, _work.Model.ScratchRow);

    public override bool Work()
    {
        int work = _stage == Stage.Absorb ? _row.Length * _factor.Size / _parts : _factor.Size * _row.Length / 2;
        Stage stage = _stage;
        for (int left = PerSlice(work); left > 0 && _stage == stage && stage != Stage.Done; left--)
        {
            _stage = stage switch
            {
                Stage.Absorb => Absorb(),
                Stage.Solve => Solve(),
                Stage.WeighStations => WeighStations(),
                Stage.WeighTerms => WeighTerm(),
                _ => Unstretch(),
            };
        }

        return _stage == Stage.Done;
    }

    // Without a declared curvature, a sensor is guessed to turn within a few probes.
    private float GuessedWidth(int input) =>
        CurvedTuning.ProbesToTurn * _work.Plant.Input(input).Probe / _work.Plant.Input(input).Range;

    private Stage BeginFit()
    {
        // Each input's bend as it is first guessed, in noises.
        float[] bends = _work.Model.ScratchRow;
        for (int j = 0; j < bends.Length; j++)
        {
            float bend = 0,
                width = GuessedWidth(j);
            for (int f = 0; f < _fitted.Length; f++)
            {
                bool declared = _work.Plant.Curvature(_fitted[f]) != 0;
                bend +=
                    _mix[f]
                    * (declared ? _work.Plant.Curvature(_fitted[f], j) : CurvedTuning.ProbesToTurn * _probed[f] / (width * width));
            }

            bends[j] = bend;
        }

        Scales.Set(bends);
        _factor.SetDiagonal(_work.Model.Basis.Products, 1, VaguePrior);
        Scalar.Clear(_sides);

        // One imagined station that errs as expected steadies the correction while there are few real ones.
        _residuals = _expected = 1;
        _leastLeverage = float.MaxValue;
        _next = 0;
        return Stage.Absorb;
    }

    private Stage Advance(int count, Stage then)
    {
        _next = _next + 1 < count ? _next + 1 : 0;
        return _next == 0 ? then : _stage;
    }

    private Stage Absorb()
    {
        int part = _next % _parts;
        if (part == 0)
        {
            LoadRow(_next / _parts);
        }

        _factor.Absorb(_row, _sides, part * _factor.Size / _parts, (part + 1) * _factor.Size / _parts);
        return Advance(_pool.Count * _parts, FitsAny ? Stage.Solve : Stage.WeighStations);
    }

    // Returns the share of the station's variance that is third-order error.
    private float LoadRow(int station)
    {
        float[] row = _row,
            offset = _work.Model.ScratchRow,
            means = _pool.Means;
        _pool.CopyOffset(station, offset);
        float cubicError = Scales.Stretch(offset, offset),
            drifted = _driftInNoises * _pool.Age(station),
            variance = 1 / _pool.Readings[station] + cubicError * cubicError + drifted * drifted;
        _work.Model.Basis.Evaluate(offset, row);
        int[] fitted = _fitted;
        int terms = _factor.Size,
            here = station * _work.Plant.Sensors,
            latest = _pool.Latest * _work.Plant.Sensors;
        for (int f = fitted.Length; f-- != 0;)
        {
            row[terms + f] = means[here + fitted[f]] - means[latest + fitted[f]];
        }

        Scalar.Scale(row, 1 / Scalar.Sqrt(variance), row);
        return cubicError * cubicError / variance;
    }

    private Stage Solve()
    {
        _factor.Solve(_sides, _next, _work.Model.Quadratics[_fitted[_next]]);
        return Advance(_fitted.Length, Stage.WeighStations);
    }

    // The latest station has no third-order error, and is never replaced.
    private Stage WeighStations()
    {
        if (_next != _pool.Latest)
        {
            WeighStation(_next);
        }

        return Advance(_pool.Count, FitsAny ? Stage.WeighTerms : Stage.Done);
    }

    // A station's squared residual should be 1 less its leverage.
    private void WeighStation(int station)
    {
        float[] row = _row;
        float[][] quadratics = _work.Model.Quadratics;
        float share = LoadRow(station);
        for (int terms = _factor.Size, count = _fitted.Length, f = 0; f < count; f++)
        {
            float residual = _mix[f] * (row[terms + f] - Scalar.Dot(row, quadratics[_fitted[f]], terms));
            _residuals += share * residual * residual;
        }

        float leverage = _factor.Whiten(row);
        _expected += share * Scalar.Max(0, 1 - leverage);
        if (leverage < _leastLeverage)
        {
            _leastLeverage = leverage;
            _pool.Weakest = station;
        }
    }

    // A term's expected square is its estimate's square and its variance, so one that the stations say nothing of changes nothing.
    private Stage WeighTerm()
    {
        int term = _work.Model.Basis.Square(_next);
        float square = TermVariance(term);
        for (int f = 0; f < _fitted.Length; f++)
        {
            float estimate = _mix[f] * _work.Model.Quadratics[_fitted[f]][term];
            square += estimate * estimate;
        }

        Scales.CorrectBend(_next, square);
        if (Advance(_work.Plant.Inputs, Stage.Done) != Stage.Done)
        {
            return _stage;
        }

        Scales.CorrectCubicShare(_residuals / _expected);
        return Scales.NeedsRefit && ++_fits < CurvedTuning.MostFits ? BeginFit() : Stage.Unstretch;
    }

    private float TermVariance(int term)
    {
        Scalar.Clear(_row);
        _row[term] = 1;
        return _factor.Whiten(_row);
    }

    private Stage Unstretch()
    {
        float[] quadratic = _work.Model.Quadratics[_fitted[_next]],
            stretches = _row;
        if (_next == 0)
        {
            _work.Model.Basis.Evaluate(Scales.Roots, stretches);
        }

        for (int k = quadratic.Length; k-- != 0;)
        {
            quadratic[k] *= stretches[k];
        }

        quadratic[quadratic.Length - 1] += _pool.Mean(_pool.Latest, _fitted[_next]);
        return Advance(_fitted.Length, Stage.Done);
    }

    // At least a noise.
    private float Spread(int sensor)
    {
        float spread = _work.Plant.Noise(sensor);
        for (int s = 0; s < _pool.Count; s++)
        {
            spread = Scalar.Max(spread, Scalar.Abs(_pool.Mean(s, sensor) - _pool.Mean(_pool.Latest, sensor)));
        }

        return spread;
    }
}
