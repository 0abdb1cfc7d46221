namespace ReliableFW.Nano;

/// <summary>Finds how far a planner may go in a straight line. It only proposes: the gate tests whatever comes of it.</summary>
internal sealed class SafeRay
{
    // Stops this much short of the test's edge, so that rounding cannot tip the result over it.
    private const float Headroom = 1.003f;

    /// <summary>The limit that cut the last ray, if one did.</summary>
    public int CutBy;

    /// <summary>w² at the end of the last ray.</summary>
    public float EndWidthSquared;

    private readonly Margins _margins;
    private readonly float[] _whitened;
    private readonly float[] _rates;

    public SafeRay(Margins margins)
    {
        _margins = margins;
        _whitened = new float[margins.Whitened.Length];
        _rates = new float[margins.Values.Length];
    }

    /// <summary>The longest share of the direction, from the position last evaluated, whose end passes; 0 if there is none.</summary>
    public float Longest(float[] direction, float headroom = Headroom)
    {
        Margins margins = _margins;
        margins.Fit.Predict(direction, _rates);
        Scalar.Copy(direction, _whitened);

        // Along the ray, w² = constant + 2·linear·t + quadratic·t².
        float quadratic = margins.Fit.Whiten(_whitened),
            constant = margins.Width * margins.Width;
        float linear = Scalar.Dot(margins.Whitened, _whitened, _whitened.Length);
        float length = 1,
            width = Scalar.Sqrt(Scalar.Abs(constant + 2 * linear + quadratic));
        CutBy = Margins.NoLimit;

        // The first pass shortens the ray. If its start fails the test, that can uncover a limit: the second pass looks.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < _rates.Length; i++)
            {
                float gain = margins.Gain[i],
                    room = margins.Base[i],
                    rate = _rates[i],
                    value = margins.Values[i];
                if (pass == 0)
                {
                    gain *= headroom;
                    room = headroom * room + margins.SnapRoom[i];
                }

                float below = value - margins.Min[i] - room,
                    above = margins.Max[i] - value - room;
                for (int side = 0; side < 2; side++, rate = -rate)
                {
                    float slack = side == 0 ? below : above;
                    if (gain * width <= slack + rate * length)
                    {
                        continue;
                    }

                    CutBy = 2 * i + side;
                    float scale = 1 / (Scalar.Abs(slack) + Scalar.Abs(rate) + gain * (width + margins.Width));
                    float g = gain * scale * gain * scale,
                        s = slack * scale,
                        r = rate * scale;
                    float exit = pass == 0 ? Exit(g * quadratic - r * r, g * linear - s * r, g * constant - s * s) : 0;
                    if (!(0 < exit && exit < length))
                    {
                        return 0;
                    }

                    length = exit;
                    width = Scalar.Sqrt(Scalar.Abs(constant + length * (2 * linear + length * quadratic)));
                }
            }

            if (CutBy == Margins.NoLimit)
            {
                break;
            }
        }

        EndWidthSquared = width * width;
        return length;
    }

    // Where a·t² + 2·b·t + c rises through zero, in the form that does not cancel; 0 if it never does.
    private static float Exit(float a, float b, float c)
    {
        float discriminant = b * b - a * c;
        if (discriminant < 0)
        {
            return 0;
        }

        float root = Scalar.Sqrt(discriminant);
        return 0 < b ? -c / (b + root)
            : 0 < a ? (root - b) / a
            : 0;
    }
}
