namespace ReliableFW.Nano;

/// <summary>
/// What the readings prove about each limit. At a position of width w, a sensor's true value is within Gain·w + Base of
/// the fit. The width is √(zᵀV⁻¹z); when the fit is anchored, z is taken from the anchor. Limits are numbered 2·sensor + side.
/// </summary>
internal sealed class Margins
{
    public const int NoLimit = -1;

    // Past this many updates, one more changes R by too few bits to trust.
    private const int MostUpdates = 1000000;
    private const float MostDrift = 0.1f;
    private const long MostReadings = 1000000000000000;

    public readonly InputSpace Space;
    public readonly LeastSquares Fit;
    public readonly float[] Min;
    public readonly float[] Max;
    public readonly float[] Noise;
    public readonly float[] Tolerance;
    public readonly float[] Gain;
    public readonly float[] Base;

    /// <summary>Float32's error in each sensor's fit; it enters the margin as a tolerance does.</summary>
    public readonly float[] Rounding;

    /// <summary>Room that a planner leaves so that its position still passes once the actuators round it.</summary>
    public readonly float[] SnapRoom;

    /// <summary>The fitted values, R⁻ᵀz and its length, at the position last evaluated.</summary>
    public readonly float[] Values;
    public readonly float[] Whitened;
    public float Width;
    public float Radius;

    /// <summary>The fit can take no more readings in float32.</summary>
    public bool Exhausted;

    private readonly Confidence _confidence;
    private readonly Anchor? _anchor;
    private bool _anchored;

    public Margins(Settings settings, InputSpace space)
    {
        int sensors = settings.Sensors.Length,
            limits = 0;
        Space = space;
        Fit = new LeastSquares(space.Count, sensors);
        Min = new float[sensors];
        Max = new float[sensors];
        Noise = new float[sensors];
        Tolerance = new float[sensors];
        Gain = new float[sensors];
        Base = new float[sensors];
        Rounding = new float[sensors];
        SnapRoom = new float[sensors];
        Values = new float[sensors];
        Whitened = new float[space.Count + 1];
        for (int i = 0; i < sensors; i++)
        {
            SensorSettings sensor = settings.Sensors[i];
            Min[i] = sensor.Min;
            Max[i] = sensor.Max;
            Noise[i] = sensor.Noise;
            Tolerance[i] = sensor.Tolerance;
            limits += sensor.Min == SensorSettings.NoMin || sensor.Max == SensorSettings.NoMax ? 1 : 2;
        }

        // The paper's methods never read at a step, so an anchor would only waste their risk.
        float risk = settings.Risk;
        if (settings.Radius == ConfidenceRadius.Mixed && settings.Method == Method.Adaptive)
        {
            _anchor = new Anchor(space.Count, sensors, limits, risk);
            risk *= 1 - Anchor.RiskShare;
        }

        _confidence = new Confidence(settings.Radius, space, sensors, risk);
    }

    /// <summary>The first start-up round is in, so the fit and the margins mean something.</summary>
    public bool Ready => Fit.Updates >= 2 * Space.Count;

    /// <summary>The part of a margin that averaging removes, in noises.</summary>
    public float NoiseFactor => Radius * Width + (_anchored ? _anchor!.Error : 0);

    /// <summary>How many times a steady error in the readings can enter the fitted value; 1 at best.</summary>
    public float Leverage => Scalar.Sqrt(Fit.Readings) * Width + (_anchored ? 1 : 0);

    /// <summary>Added to the squared width, this gives about the fitted value's variance, in squared noises.</summary>
    public float AnchorVariance => _anchored ? _anchor!.Variance : 0;

    public float Variance => Width * Width + AnchorVariance;

    public void Clear()
    {
        Fit.Clear();
        _anchor?.Clear();
        Exhausted = _anchored = false;
    }

    public void Add(float[] z, float[] means, long count, bool atStep)
    {
        if (atStep)
        {
            _anchor?.Add(z, means, count, Fit.Readings);
        }

        Fit.Add(z, means, count);
        if (!Ready)
        {
            return;
        }

        Fit.Solve();
        float drift = MeasureInformation(out float strayWidth, out float snapWidth);
        Exhausted = !(drift < MostDrift) || Fit.Updates >= MostUpdates || Fit.Readings >= MostReadings;
        if (atStep && _anchor != null)
        {
            ChooseBound(z);
        }

        UpdateSensors(1 + drift, strayWidth, snapWidth);
    }

    public void Evaluate(float[] z)
    {
        Fit.Predict(z, Values);
        Width = WidthAt(z, _anchored);
    }

    public float Margin(int sensor) => Gain[sensor] * Width + Base[sensor];

    public float Slack(int limit)
    {
        int sensor = limit >> 1;
        return (limit & 1) == 0 ? Values[sensor] - Min[sensor] : Max[sensor] - Values[sensor];
    }

    /// <summary>The sensor's limit with the smaller slack.</summary>
    public int NearerLimit(int sensor) => 2 * sensor + (Values[sensor] - Min[sensor] < Max[sensor] - Values[sensor] ? 0 : 1);

    private float WidthAt(float[] z, bool anchored)
    {
        if (anchored)
        {
            Scalar.Advance(Whitened, z, -1, _anchor!.Centre);
        }
        else
        {
            Scalar.Copy(z, Whitened);
        }

        return Scalar.Sqrt(Fit.Whiten(Whitened));
    }

    // Sets the radius from V⁻¹, a column at a time. Returns a bound on the relative error of R.
    private float MeasureInformation(out float strayWidth, out float snapWidth)
    {
        float[] column = Whitened,
            shape = _confidence.Shape;
        int size = column.Length;
        float condition = 0,
            largestRowSum = 0,
            squares = 0;
        strayWidth = snapWidth = 0;
        for (int j = 0; j < size; j++)
        {
            Scalar.Clear(column);
            column[j] = 1;
            float axisWidth = Scalar.Sqrt(Fit.Whiten(column)),
                rowSum = 0,
                weight = shape[j];
            strayWidth += Space.Stray[j] * axisWidth;
            snapWidth += Space.SnapError[j] * axisWidth;
            condition += Scalar.Sqrt(Fit.ColumnSquares[j]) * axisWidth;
            Fit.Unwhiten(column);
            for (int k = 0; k < size; k++)
            {
                float entry = column[k] * shape[k] * weight;
                rowSum += entry < 0 ? -entry : entry;
                squares += entry * entry;
            }

            largestRowSum = largestRowSum < rowSum ? rowSum : largestRowSum;
        }

        // Gershgorin's and Frobenius's bounds on the largest eigenvalue. The second underflows when V is vast.
        Radius = _confidence.Radius(Fit, squares < 1e-30f ? largestRowSum : Scalar.Min(largestRowSum, Scalar.Sqrt(squares)));

        // The error grows like a random walk at first, and in proportion once updates lose bits. The constant covers
        // logarithms and roots that the ESP32 takes in float32.
        return Scalar.Epsilon * condition * (4 * Scalar.Sqrt(Fit.Updates + size) + Fit.Updates / 64f) + 1e-4f;
    }

    // Both bounds hold at all times, so either may be used: the one that is tighter at the latest step.
    private void ChooseBound(float[] z)
    {
        float tolerance = 0;
        for (int i = 0; i < Noise.Length; i++)
        {
            tolerance = Scalar.Max(tolerance, Tolerance[i] / Noise[i]);
        }

        float gain = Radius + tolerance * Scalar.Sqrt(Fit.Readings);
        _anchored = _anchor!.Error + tolerance + gain * WidthAt(z, true) < gain * WidthAt(z, false);
    }

    private void UpdateSensors(float inflation, float strayWidth, float snapWidth)
    {
        // Roundings per unit of each slope: in the residuals and predictions, and in the position of an actuator's level.
        float[] perSlope = Whitened,
            coefficients = Fit.Coefficients,
            stray = Space.Stray,
            snap = Space.SnapError;
        int inputs = Space.Count;
        float rootReadings = Scalar.Sqrt(Fit.Readings);
        for (int j = 0; j < inputs; j++)
        {
            perSlope[j] =
                Scalar.Epsilon * (2 * inputs + 14) * Scalar.Sqrt(Fit.ColumnSquares[j]) / rootReadings
                + (Space.Resolution[j] == 0 ? 0 : 2 * Space.Spacing(j) / Space.Range(j));
        }

        Anchor? anchor = _anchored ? _anchor : null;
        for (int i = 0, at = 0; i < Gain.Length; i++, at++)
        {
            float noise = Noise[i],
                rounding = 0,
                corner = 0,
                snapRoom = 0,
                toAnchor = 0;
            for (int j = 0; j < inputs; j++)
            {
                float slope = coefficients[at++];
                toAnchor += anchor == null ? 0 : slope * anchor.Centre[j];
                slope = slope < 0 ? -slope : slope;
                rounding += slope * perSlope[j];
                corner += slope * stray[j];
                snapRoom += slope * snap[j];
            }

            float intercept = coefficients[at];
            Rounding[i] = rounding += Scalar.Epsilon * (64 * noise + 8 * (intercept < 0 ? -intercept : intercept));
            float bias = Tolerance[i] + rounding,
                gain = Gain[i] = inflation * (noise * Radius + bias * rootReadings);
            float room = bias + corner + gain * strayWidth;
            if (anchor != null)
            {
                // The fit keeps its slopes and is shifted to pass through the anchor.
                coefficients[at] = anchor.Means[i] - toAnchor;
                room += inflation * noise * anchor.Error + bias + rounding * anchor.Roundings / 4;
            }

            Base[i] = room;
            SnapRoom[i] = snapRoom + gain * snapWidth;
        }
    }
}
