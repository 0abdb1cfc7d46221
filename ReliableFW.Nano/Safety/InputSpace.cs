namespace ReliableFW.Nano;

/// <summary>The actuators' ranges and steps, and the map to z = (x, 1), with x shifted to the start and scaled by the range.</summary>
internal sealed class InputSpace
{
    public readonly int Count;
    public readonly float[] Min;
    public readonly float[] Max;
    public readonly float[] Start;
    public readonly float[] Probe;
    public readonly float[] Resolution;

    /// <summary>Scaled as z is: how far snapping can move a position, and how far a ramp can stray from the straight line.</summary>
    public readonly float[] SnapError;
    public readonly float[] Stray;

    public InputSpace(InputSettings[] inputs, bool alwaysRamp)
    {
        Count = inputs.Length;
        Min = new float[Count];
        Max = new float[Count];
        Start = new float[Count];
        Probe = new float[Count];
        Resolution = new float[Count];
        SnapError = new float[Count + 1];
        Stray = new float[Count + 1];
        for (int j = 0; j < Count; j++)
        {
            InputSettings input = inputs[j];
            Min[j] = input.Min;
            Max[j] = input.Max;
            Start[j] = input.Start;
            Probe[j] = input.Probe;
            Resolution[j] = input.Resolution;
            SnapError[j] = (input.Resolution / 2 + Spacing(j)) / Range(j);
            Stray[j] = !alwaysRamp && input.RampStep == 0 ? 0 : (RampStep(input) / 2 + 2 * Spacing(j)) / Range(j) + SnapError[j];
        }
    }

    /// <summary>The most that one write of a ramp changes the input.</summary>
    public static float RampStep(InputSettings input) =>
        input.RampStep == 0 ? Scalar.Min((input.Max - input.Min) / 500, input.Probe / 10) : input.RampStep;

    public float Range(int input) => Max[input] - Min[input];

    /// <summary>The scaled low end of the range; the high end is one more.</summary>
    public float Lowest(int input) => (Min[input] - Start[input]) / (Max[input] - Min[input]);

    public float Scale(int input, float position) => (position - Start[input]) / (Max[input] - Min[input]);

    public float Unscale(int input, float z)
    {
        float min = Min[input],
            max = Max[input];
        return Scalar.Clamp(Start[input] + z * (max - min), min, max);
    }

    /// <summary>At least the gap between neighbouring floats, anywhere in the input's range.</summary>
    public float Spacing(int input) => 2 * Scalar.Epsilon * Scalar.Max(-Min[input], Max[input]);

    /// <summary>The nearest position that the actuator really takes.</summary>
    public float Snap(int input, float position)
    {
        float min = Min[input],
            max = Max[input],
            step = Resolution[input];
        position = Scalar.Clamp(position, min, max);
        if (step == 0)
        {
            return position;
        }

        int level = (int)((position - min) / step + 0.5f);
        position = min + level * step;

        // The last level may lie past the range, by rounding or in earnest.
        return position <= max ? position
            : position - max <= 2 * Spacing(input) ? max
            : min + (level - 1) * step;
    }
}
