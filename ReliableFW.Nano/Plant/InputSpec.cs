namespace ReliableFW.Nano;

/// <summary>One actuator's settings, frozen, and the map to its scaled position: shifted to the start, and divided by the range.</summary>
internal sealed class InputSpec
{
    // The default ramp step is the lesser of these shares of the range and of the probe.
    private const float StridesInRange = 500;
    private const float StridesInProbe = 10;

    private const float MostCoarseLevels = 128;
    private const float HeldProbe = 0.1f;

    public readonly float Min;
    public readonly float Max;
    public readonly float Range;
    public readonly float Start;
    public readonly float Probe;
    public readonly float Resolution;

    /// <summary>The scaled low end of the range.</summary>
    public readonly float Lowest;

    /// <summary>Scaled: how far a ramp's writes can stray from the straight line.</summary>
    public readonly float Stray;

    /// <summary>Scaled: how far an actuator's true level can be from its float32 z.</summary>
    public readonly float LevelError;

    // Where an input with no range is held; otherwise NaN.
    private readonly float _heldAt;

    /// <param name="input">Settings that have been checked.</param>
    /// <param name="strays">Its writes pass corners off the straight line.</param>
    public InputSpec(InputSettings input, bool strays)
    {
        // A held input gets a make-believe range, so that start-up's probes along it show its slopes to be 0.
        bool held = input.Min == input.Max;
        _heldAt = held ? input.Min : float.NaN;
        Min = held ? -HeldProbe : input.Min;
        Max = held ? HeldProbe : input.Max;
        Range = held ? 1 : Max - Min;
        Start = held ? 0 : input.Start;
        Probe = held ? HeldProbe : input.Probe;
        Resolution = held ? 0 : input.Resolution;
        Lowest = held ? 0 : Scale(Min);
        Stray = strays && !held ? (RampStep(input) / 2 + 2 * Spacing) / Range + SnapError : 0;
        LevelError = 4 * Scalar.Epsilon + (Resolution == 0 ? 0 : 2 * Spacing / Range);
    }

    public bool Held => _heldAt - _heldAt == 0;

    /// <summary>The scaled high end of the range.</summary>
    public float Highest => _heldAt - _heldAt == 0 ? 0 : Lowest + 1;

    /// <summary>It has so few levels that rounding to one matters, as a count of lamps does.</summary>
    public bool Coarse => Range < MostCoarseLevels * Resolution;

    /// <summary>Scaled: how far snapping can move a position.</summary>
    public float SnapError => (Resolution / 2 + Spacing) / Range;

    /// <summary>At least the gap between neighbouring floats, anywhere in the range.</summary>
    public float Spacing => 2 * Scalar.Epsilon * Scalar.Max(-Min, Max);

    /// <summary>The most that one write of a ramp changes the input.</summary>
    public static float RampStep(InputSettings input) =>
        input.RampStep == 0 ? Scalar.Min((input.Max - input.Min) / StridesInRange, input.Probe / StridesInProbe) : input.RampStep;

    /// <summary>What the actuator and the user's formulas are told for a position.</summary>
    public float Actual(float position) => _heldAt - _heldAt == 0 ? _heldAt : position;

    public float Scale(float position) => (position - Start) / Range;

    public float Unscale(float scaled) => Scalar.Clamp(Start + scaled * Range, Min, Max);

    /// <summary>The furthest level within one probe distance of a position.</summary>
    public float ProbeFrom(float centre, bool up)
    {
        float sign = up ? 1 : -1,
            position = Snap(centre + sign * Probe);
        return Probe + (Resolution == 0 ? 0 : 2 * Spacing) < Scalar.Abs(position - centre)
            ? Snap(position - sign * Scalar.Max(Resolution, Spacing))
            : position;
    }

    /// <summary>The nearest position that the actuator really takes. The argument must be finite.</summary>
    public float Snap(float position)
    {
        position = Scalar.Clamp(position, Min, Max);
        if (Resolution == 0)
        {
            return position;
        }

        int level = (int)((position - Min) / Resolution + 0.5f);
        position = Min + level * Resolution;

        // The last level may lie past the range, by rounding or in earnest.
        return position <= Max ? position
            : position - Max <= 2 * Spacing ? Max
            : Min + (level - 1) * Resolution;
    }
}
