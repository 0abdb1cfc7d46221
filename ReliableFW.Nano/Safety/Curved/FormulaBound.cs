namespace ReliableFW.Nano;

/// <summary>Bounds the known limits by their own formulas. Only rounding and a ramp's corners need a margin.</summary>
internal sealed class FormulaBound
{
    // How many float32 roundings a formula's value, and each of its terms, is taken to carry.
    private const float Roundings = 8;

    public readonly ModelCall Call;

    private readonly PlantSpec _plant;
    private readonly ILimitFormula[] _formulas;

    // In the plant's units.
    private readonly float[] _position;
    private readonly float[] _gradient;

    public FormulaBound(PlantSpec plant, KnownLimit[] limits, ModelCall call)
    {
        Call = call;
        _plant = plant;
        _formulas = new ILimitFormula[limits.Length];
        for (int k = 0; k < limits.Length; k++)
        {
            _formulas[k] = limits[k].Formula;
        }

        _position = new float[plant.Inputs];
        _gradient = new float[plant.Inputs];
    }

    /// <summary>The formula is within the margin of the value, at z and at every corner near it.</summary>
    /// <param name="channel">A known limit.</param>
    /// <param name="z">The position.</param>
    /// <param name="value">The formula's value there.</param>
    /// <param name="margin">The margin for a move that is not diagonal.</param>
    /// <returns>What a diagonal move adds to it.</returns>
    public float Bound(int channel, float[] z, out float value, out float margin)
    {
        Slopes(channel, z, _gradient);
        value = _formulas[channel - _plant.Sensors].Value(BeginCall(z));
        Call.Calling = false;
        float change = 0,
            bend = 0,
            diagonal = 0;
        for (int j = 0; j < _gradient.Length; j++)
        {
            InputSpec input = _plant.Input(j);
            float side = _plant.Stray(j) + Roundings * input.Spacing / input.Range,
                further = input.Stray - _plant.Stray(j);
            change += side * Scalar.Abs(_gradient[j]);
            bend += _plant.Curvature(channel, j) * side * side;
            diagonal += further * (Scalar.Abs(_gradient[j]) + _plant.Curvature(channel, j) * (2 * side + further));
        }

        margin = _plant.Tolerance(channel) + Roundings * Scalar.Epsilon * Scalar.Abs(value) + change + bend;
        return diagonal;
    }

    /// <summary>Writes the formula's slopes at z, along the scaled inputs.</summary>
    public void Slopes(int channel, float[] z, float[] slopes)
    {
        _formulas[channel - _plant.Sensors].Gradient(BeginCall(z), slopes);
        Call.Calling = false;
        for (int j = 0; j < slopes.Length; j++)
        {
            slopes[j] = _plant.Input(j).Held ? 0 : slopes[j] * _plant.Input(j).Range;
        }
    }

    // The position is written afresh for each call, since a formula could write to it.
    private float[] BeginCall(float[] z)
    {
        _plant.Unscale(z, _position);
        Call.Calling = true;
        return _position;
    }
}
