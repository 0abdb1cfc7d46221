namespace ReliableFW.Nano;

/// <summary>What the readings prove about sensors that are affine in the inputs. docs/theory/method.md derives each term of the margin.</summary>
internal sealed class AffineEvidence : Evidence
{
    // Past these, one more update changes R by too few bits to trust.
    private const int MostUpdates = 1000000;
    private const long MostReadings = 1000000000000000;
    private const float MostFactorError = 0.1f;

    // How many float32 roundings of each kind of term a fitted value can carry. A slope's are 2 an input more.
    private const float NoiseRoundings = 64;
    private const float InterceptRoundings = 8;
    private const float SlopeRoundings = 14;

    private readonly PlantSpec _plant;
    private readonly LeastSquares _squares;
    private readonly Confidence _confidence;
    private readonly InformationSurvey _survey;
    private readonly Anchor? _anchor;
    private readonly AffineFit _fit;

    // Per unit of a slope along each input: the rounding, a ramp's stray and the snapping that it brings to a reading.
    private readonly float[] _roundingPerSlope;
    private readonly float[] _strayPerSlope;
    private readonly float[] _snapPerSlope;
    private readonly float[] _whitened;

    // Where the batch that is being taken in was read, and whether that was a step.
    private readonly float[] _latest;
    private bool _atStep;
    private bool _anchored;
    private Stage _stage;
    private int _nextSensor;

    public AffineEvidence(Settings settings, PlantSpec plant)
    {
        // The paper's methods never read at a step, so an anchor would only waste their risk.
        float risk = settings.Risk;
        if (settings.Radius == ConfidenceRadius.Mixed && settings.Method == Method.Adaptive)
        {
            _anchor = new Anchor(plant, risk);
            risk *= 1 - Anchor.RiskShare;
        }

        _plant = plant;
        _fit = new AffineFit(plant);
        _squares = new LeastSquares(_fit.Factor, plant.Sensors);
        _confidence = new Confidence(settings.Radius, plant, risk);
        _survey = new InformationSurvey(plant, _squares, _confidence.Shape);
        _roundingPerSlope = new float[plant.Inputs];
        _strayPerSlope = new float[plant.Inputs];
        _snapPerSlope = new float[plant.Inputs];
        _whitened = new float[plant.Inputs + 1];
        _latest = new float[plant.Inputs + 1];
        for (int j = 0; j < plant.Inputs; j++)
        {
            _strayPerSlope[j] = plant.Input(j).Stray;
            _snapPerSlope[j] = plant.Input(j).SnapError;
        }
    }

    private enum Stage
    {
        Absorb,
        Solve,
        ChooseBound,
        SetMargins,
        Done,
    }

    public override float Radius => _fit.Radius;

    public override void Clear()
    {
        _squares.Clear();
        _anchor?.Clear();
        _fit.Readings = 0;
        _fit.Ready = _fit.Exhausted = _anchored = false;
    }

    public override int Bound(float[] z, int first, Bounds bounds)
    {
        AffineFit fit = _fit;
        bounds.Known = fit.Ready;
        if (fit.Ready)
        {
            float width = fit.Width(z, _whitened);
            fit.Predict(z, bounds.Values);
            bounds.Variance = width * width + fit.AnchorVariance;
            for (int i = 0; i < _plant.Sensors; i++)
            {
                bounds.Margins[i] = fit.Gain[i] * width + fit.Base[i];
            }
        }

        return _plant.Sensors;
    }

    public override float Slope(int sensor, int input) => _fit.Coefficients[sensor * _latest.Length + input];

    public override float AtStart(int sensor) => Slope(sensor, _plant.Inputs);

    public void CopyFitTo(AffineFit copy) => _fit.CopyTo(copy);

    public override Job BeginAdd(float[] z, float[] means, long count, MoveKind kind)
    {
        _fit.Ready = false;
        _atStep = kind == MoveKind.Step;
        if (_atStep)
        {
            _anchor?.Add(z, means, count, _squares.Readings, RiskShare);
        }

        Scalar.Copy(z, _latest);
        _squares.LoadRow(z, means, count);
        _stage = Stage.Absorb;
        return Begun();
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Absorb => Absorb(),
            Stage.Solve => Solve(),
            Stage.ChooseBound => ChooseBound(),
            _ => SetMargins(),
        };
        return _stage == Stage.Done;
    }

    // The first start-up round's 2d probes are the first positions that span the inputs.
    private Stage Absorb()
    {
        _squares.AbsorbRow();
        _fit.Readings = _squares.Readings;
        _nextSensor = 0;
        return _squares.Updates < 2 * _plant.Inputs ? Stage.Done : Stage.Solve;
    }

    private Stage Solve()
    {
        for (int left = PerSlice(_latest.Length * _latest.Length / 2); left > 0 && _nextSensor < _plant.Sensors; left--)
        {
            _squares.Solve(_nextSensor++, _fit.Coefficients);
        }

        if (_nextSensor < _plant.Sensors)
        {
            return Stage.Solve;
        }

        _squares.Rebase(_fit.Coefficients);
        Await(_survey.Begin());
        return Stage.ChooseBound;
    }

    private Stage ChooseBound()
    {
        AffineFit fit = _fit;
        fit.Radius = _confidence.Radius(_squares, _survey.Spread, RiskShare);
        fit.Exhausted =
            !(_survey.FactorError < MostFactorError) || _squares.Updates >= MostUpdates || fit.Readings >= MostReadings;
        _anchored = _atStep && _anchor != null ? AnchorIsTighter(_anchor) : _anchored;
        Scalar.Clear(fit.Origin);
        fit.AnchorError = fit.AnchorVariance = 0;
        if (_anchored)
        {
            Scalar.Copy(_anchor!.Centre, fit.Origin);
            fit.AnchorError = _anchor.Error;
            fit.AnchorVariance = _anchor.Variance;
        }

        // A slope brings roundings to the residuals and predictions, and to the position of an actuator's level.
        float rootReadings = Scalar.Sqrt(fit.Readings);
        for (int j = 0; j < _plant.Inputs; j++)
        {
            InputSpec input = _plant.Input(j);
            _roundingPerSlope[j] =
                Scalar.Epsilon * (2 * _plant.Inputs + SlopeRoundings) * Scalar.Sqrt(_squares.ColumnSquares[j]) / rootReadings
                + (input.Resolution == 0 ? 0 : 2 * input.Spacing / input.Range);
        }

        _nextSensor = 0;
        return Stage.SetMargins;
    }

    // Both bounds hold at all times, so either may be used: the one that is tighter at the latest step.
    private bool AnchorIsTighter(Anchor anchor)
    {
        float tolerance = 0;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            tolerance = Scalar.Max(tolerance, _plant.Tolerance(i) / _plant.Noise(i));
        }

        Scalar.Copy(_latest, _whitened);
        float plainWidth = Scalar.Sqrt(_fit.Factor.Whiten(_whitened));
        Scalar.Advance(_whitened, _latest, -1, anchor.Centre);
        float anchoredWidth = Scalar.Sqrt(_fit.Factor.Whiten(_whitened)),
            gain = _fit.Radius + tolerance * Scalar.Sqrt(_fit.Readings);
        return anchor.Error + tolerance + gain * anchoredWidth < gain * plainWidth;
    }

    private Stage SetMargins()
    {
        float inflation = 1 + _survey.FactorError,
            rootReadings = Scalar.Sqrt(_fit.Readings);
        for (int left = PerSlice(4 * _latest.Length); left > 0 && _nextSensor < _plant.Sensors; left--)
        {
            SetMargin(_nextSensor++, inflation, rootReadings);
        }

        _fit.Ready = _nextSensor == _plant.Sensors;
        return _fit.Ready ? Stage.Done : Stage.SetMargins;
    }

    // The margin is σ·κ·w + (tolerance + rounding)·(1 + √N·w) + corners, and the anchor's own error if there is one.
    private void SetMargin(int sensor, float inflation, float rootReadings)
    {
        AffineFit fit = _fit;
        float[] coefficients = fit.Coefficients,
            origin = fit.Origin,
            roundingPerSlope = _roundingPerSlope,
            strayPerSlope = _strayPerSlope,
            snapPerSlope = _snapPerSlope;
        float noise = _plant.Noise(sensor),
            rounding = 0,
            corners = 0,
            snapping = 0,
            riseToOrigin = 0;
        int at = sensor * _latest.Length;
        for (int j = 0; j < snapPerSlope.Length; j++)
        {
            float slope = coefficients[at++],
                size = slope < 0 ? -slope : slope;
            riseToOrigin += slope * origin[j];
            rounding += size * roundingPerSlope[j];
            corners += size * strayPerSlope[j];
            snapping += size * snapPerSlope[j];
        }

        rounding += Scalar.Epsilon * (NoiseRoundings * noise + InterceptRoundings * Scalar.Abs(coefficients[at]));
        float bias = _plant.Tolerance(sensor) + rounding,
            gain = inflation * (noise * fit.Radius + bias * rootReadings);
        fit.Rounding[sensor] = rounding;
        fit.Gain[sensor] = gain;
        fit.Base[sensor] = bias + corners + gain * _survey.StrayWidth;
        fit.SnapRoom[sensor] = snapping + gain * _survey.SnapWidth;
        if (_anchored)
        {
            // The fit keeps its slopes and is shifted to pass through the anchor.
            coefficients[at] = _anchor!.Means[sensor] - riseToOrigin;
            fit.Base[sensor] += inflation * noise * _anchor.Error + bias + rounding * _anchor.Roundings / 4;
        }
    }
}
