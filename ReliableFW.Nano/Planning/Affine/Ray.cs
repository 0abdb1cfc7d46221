namespace ReliableFW.Nano;

/// <summary>Finds how far a planner may go in a straight line. It only proposes: the gate tests whatever comes of it.</summary>
internal sealed class Ray
{
    /// <summary>Each sensor's change over the whole of the last direction.</summary>
    public readonly float[] Rates;

    /// <summary>The limit that cut the last ray, if one did.</summary>
    public Limit CutBy;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly AffineEstimate _atOrigin;

    // R⁻ᵀ times the direction.
    private readonly float[] _whitened;

    public Ray(PlantSpec plant, AffineFit fit)
    {
        _plant = plant;
        _fit = fit;
        _atOrigin = new AffineEstimate(plant);
        _whitened = new float[plant.Inputs + 1];
        Rates = new float[plant.Sensors];
    }

    /// <summary>The longest share of a direction from a position whose end passes; 0 if there is none.</summary>
    public float Longest(float[] origin, float[] direction, float headroom)
    {
        _fit.Evaluate(origin, _atOrigin);
        return Longest(_atOrigin, direction, headroom);
    }

    /// <summary>Whether a position passes, as the gate would judge it, and w there.</summary>
    public bool Passes(float[] z, out float width)
    {
        _fit.Evaluate(z, _atOrigin);
        width = _atOrigin.Width;
        bool passes = true;
        for (int i = 0; i < Rates.Length; i++)
        {
            passes &= _fit.Margin(i, width) <= _plant.LeastSlack(i, _atOrigin.Values[i]);
        }

        return passes;
    }

    /// <summary>Draws a position in toward the start until it passes. Returns the share of it that is left.</summary>
    public float DrawIn(float[] z, float headroom)
    {
        int last = z.Length - 1;
        Scalar.Clear(_whitened);
        _whitened[last] = 1;
        z[last] = 0;
        float share = Longest(_whitened, z, headroom);
        Scalar.Scale(z, share, z);
        z[last] = 1;
        return share;
    }

    /// <summary>The longest share that passes, from a position that passes and where the fit is at hand.</summary>
    /// <param name="from">The fit at the ray's start.</param>
    /// <param name="direction">The whole move.</param>
    /// <param name="headroom">How many margins the end keeps from each limit.</param>
    public float Longest(AffineEstimate from, float[] direction, float headroom)
    {
        AffineFit fit = _fit;
        fit.Predict(direction, Rates);
        Scalar.Copy(direction, _whitened);

        // Along the ray, w² = constant + 2·linear·t + quadratic·t².
        float quadratic = fit.Factor.Whiten(_whitened),
            linear = Scalar.Dot(from.Whitened, _whitened, _whitened.Length),
            constant = from.Width * from.Width,
            length = 1,
            width = Scalar.Sqrt(Squares(from, 1, 1));
        CutBy = Limit.None;
        for (int i = 0; i < Rates.Length; i++)
        {
            _plant.Levels(i, out float min, out float max);
            float gain = headroom * fit.Gain[i],
                room = headroom * fit.Base[i] + fit.SnapRoom[i],
                rate = Rates[i],
                slack = from.Values[i] - min - room;
            for (int side = 0; side < 2; side++, rate = -rate, slack = max - from.Values[i] - room)
            {
                if (gain * width <= slack + rate * length)
                {
                    continue;
                }

                // The ray leaves where (gain·w)² - (slack + rate·t)² = a·t² + 2·b·t + c rises through zero. It is scaled so that
                // no square overflows. As b² - a·c, the discriminant would cancel on a long ray that ends in a narrow margin.
                float scale = 1 / (Scalar.Abs(slack) + Scalar.Abs(rate) + gain * (width + from.Width)),
                    g = gain * scale * gain * scale,
                    s = slack * scale,
                    r = rate * scale,
                    discriminant = g * (Squares(from, -r, s) - g * (quadratic * constant - linear * linear)),
                    exit = Exit(g * quadratic - r * r, g * linear - s * r, g * constant - s * s, discriminant);
                CutBy = Limits.Of(i, (Side)side);

                // Rounding can put the exit just past an end that only just fails.
                if (!(0 < exit && exit < AffineTuning.Headroom * length))
                {
                    return 0;
                }

                length = Scalar.Min(exit, length);
                width = Scalar.Sqrt(Squares(from, 1, length));
            }
        }

        return length;
    }

    // The root at which the quadratic rises, in the form that does not cancel; 0 if there is none.
    private static float Exit(float a, float b, float c, float discriminant)
    {
        if (discriminant < 0)
        {
            return 0;
        }

        float root = Scalar.Sqrt(discriminant);
        return 0 < b ? -c / (b + root)
            : 0 < a ? (root - b) / a
            : 0;
    }

    // The squared length of a sum of the whitened start and direction.
    private float Squares(AffineEstimate from, float ofStart, float ofDirection)
    {
        float[] start = from.Whitened,
            direction = _whitened;
        float squares = 0;
        for (int j = 0; j < start.Length; j++)
        {
            float entry = ofStart * start[j] + ofDirection * direction[j];
            squares += entry * entry;
        }

        return squares;
    }
}
