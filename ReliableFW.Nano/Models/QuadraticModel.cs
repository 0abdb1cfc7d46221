namespace ReliableFW.Nano;

/// <summary>The model value + gradient·u + ½·uᵀ·hessian·u, where u is the position minus the centre.</summary>
public sealed class QuadraticModel : IObjective, IObjectiveValue
{
    private readonly float[] _centre;
    private readonly float[] _gradient;
    private readonly float[] _hessian;
    private readonly float _value;

    /// <summary>Keeps the arrays, so that you may refit them between rounds. The Hessian is by rows; its symmetric part counts.</summary>
    public QuadraticModel(float[] centre, float value, float[] gradient, float[] hessian)
    {
        SettingsCheck.Require(
            centre != null
                && gradient != null
                && hessian != null
                && gradient.Length == centre.Length
                && hessian.Length == centre.Length * centre.Length,
            "gradient and hessian",
            null,
            "must match the centre in size"
        );
        _centre = centre!;
        _value = value;
        _gradient = gradient!;
        _hessian = hessian!;
    }

    /// <inheritdoc/>
    public float Value(float[] position)
    {
        float change = 0;
        for (int j = 0; j < _centre.Length; j++)
        {
            change += (_gradient[j] + Curvature(position, j) / 2) * (position[j] - _centre[j]);
        }

        return _value + change;
    }

    /// <inheritdoc/>
    public void Gradient(float[] position, float[] gradient)
    {
        for (int j = 0; j < _centre.Length; j++)
        {
            gradient[j] = _gradient[j] + Curvature(position, j);
        }
    }

    private float Curvature(float[] position, int row)
    {
        int size = _centre.Length;
        float sum = 0;
        for (int k = 0; k < size; k++)
        {
            sum += (_hessian[row * size + k] + _hessian[k * size + row]) * (position[k] - _centre[k]);
        }

        return sum / 2;
    }
}
