namespace ReliableFW.Nano;

/// <summary>
/// The user's model as a cost in scaled inputs: its value if it has one, and its gradient, a model call at a time.
/// Where only the gradient is undefined, as a root's is at 0, that of a point just beside stands in.
/// </summary>
internal sealed class GradientOracle : Job
{
    // Leaves room to add gradients up without overflow.
    private const float Largest = 1e30f;

    // Scaled: how far beside. Each input goes a little further than the one before, so as to leave a ridge too.
    private const float Beside = 1e-5f;
    private const float BesideGrowth = 1.1f;

    // Stands for the value's turn.
    private const int ValueTurn = -1;

    /// <summary>The cost or its gradient is undefined there.</summary>
    public bool Failed;

    /// <summary>The cost there; 0 if the model gives no values.</summary>
    public float Value;

    private readonly IObjective _model;
    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly float _sign;

    // In the plant's units.
    private readonly float[] _position;
    private float[] _gradient = null!;
    private int _turn;

    public GradientOracle(IObjective model, PlantSpec plant, RunProgress progress, bool maximize)
    {
        _model = model;
        _plant = plant;
        _progress = progress;
        _sign = maximize ? -1 : 1;
        _position = new float[plant.Inputs];
    }

    public ModelCall Call => _progress.Model;

    public Job Begin(float[] z, float[] gradient)
    {
        _plant.Unscale(z, _position);
        _gradient = gradient;
        _turn = _model is IObjectiveValue or FiniteDifferences ? ValueTurn : 0;
        Failed = false;
        return this;
    }

    public override bool Work()
    {
        float[] gradient = _gradient;
        _progress.CalledModel = _progress.Model.Calling = true;
        if (_turn == ValueTurn)
        {
            Value = _sign * (_model is FiniteDifferences values ? values.Model : (IObjectiveValue)_model).Value(_position);
            _progress.Model.Calling = false;
            _turn++;
            return Failed = !Scalar.IsFinite(Value);
        }

        if (_model is FiniteDifferences differences)
        {
            gradient[_turn] = differences.Slope(_position, _turn);
        }
        else
        {
            _model.Gradient(_position, gradient);
        }

        _progress.Model.Calling = false;
        if (_model is FiniteDifferences && ++_turn < gradient.Length)
        {
            return false;
        }

        for (int j = 0; j < gradient.Length; j++)
        {
            InputSpec input = _plant.Input(j);
            gradient[j] = input.Held ? 0 : gradient[j] * _sign * input.Range;
        }

        bool secondTry = Failed;
        Failed = !Scalar.AreWithin(gradient, Largest);
        if (Failed && !secondTry)
        {
            StepAside();
        }

        return !Failed || secondTry;
    }

    // Toward the middle of each range.
    private void StepAside()
    {
        float share = Beside;
        for (int j = 0; j < _position.Length; j++, share *= BesideGrowth)
        {
            InputSpec input = _plant.Input(j);
            float step = Scalar.Max(Scalar.Min(share * input.Range, input.Probe / 2), 2 * input.Spacing);
            _position[j] = input.Actual(_position[j] + (_position[j] - input.Min < input.Range / 2 ? step : -step));
        }

        _turn = 0;
    }
}
