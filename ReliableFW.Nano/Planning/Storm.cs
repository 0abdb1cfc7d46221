namespace ReliableFW.Nano;

/// <summary>
/// The gradient at the iterate, by STORM: g = G(z) + (1 - ρ)(g - G(previous)), with one draw at both points.
/// With ρ = 1 that is the model's own gradient.
/// </summary>
internal sealed class Storm : CompositeJob
{
    /// <summary>g. A failure leaves it alone.</summary>
    public readonly float[] Estimate;

    /// <summary>G(z), the last draw's own gradient.</summary>
    public readonly float[] Latest;

    /// <summary>Others may sample the model through this between updates.</summary>
    public readonly GradientOracle Model;

    private readonly IStochasticObjective? _stochastic;

    // Null if the gradient is never carried.
    private readonly float[]? _atPrevious;

    // Null once G(z) is known, or on its way.
    private float[]? _target;
    private float _rho;
    private bool _standingStill;

    public Storm(IObjective model, PlantSpec plant, RunProgress progress, Settings settings)
    {
        Model = new GradientOracle(model, plant, progress, settings.Maximize);
        _stochastic = model as IStochasticObjective;
        Estimate = new float[plant.Inputs];
        Latest = new float[plant.Inputs];
        _atPrevious = Noisy || settings.Method != Method.Adaptive ? new float[plant.Inputs] : null;
    }

    public bool Noisy => _stochastic != null;

    /// <summary>The model gave a NaN or an infinity in the last update.</summary>
    public bool Failed => Model.Failed;

    public Job Begin(float[] z, float[] previous, float rho)
    {
        Model.Call.Calling = true;
        _stochastic?.Draw();
        Model.Call.Calling = false;
        _rho = rho;
        _standingStill = z == previous;
        _target = rho < 1 && !_standingStill ? z : null;
        Await(_target == null ? Model.Begin(z, Latest) : Model.Begin(previous, _atPrevious!));
        return this;
    }

    /// <summary>The cost's slope along a direction.</summary>
    public float Slope(float[] direction) => Scalar.Dot(Estimate, direction, Estimate.Length);

    protected override bool Step()
    {
        if (Failed)
        {
            return true;
        }

        if (_target != null)
        {
            Await(Model.Begin(_target, Latest));
            _target = null;
            return false;
        }

        float[] atPrevious = _standingStill ? Latest : _atPrevious!;
        for (int j = 0; j < Estimate.Length; j++)
        {
            Estimate[j] = _rho < 1 ? Latest[j] + (1 - _rho) * (Estimate[j] - atPrevious[j]) : Latest[j];
        }

        return true;
    }
}
