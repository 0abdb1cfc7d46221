namespace ReliableFW.Nano;

/// <summary>A cost that is a formula in the sensors, as a cost in the inputs alone: the local model stands in for the sensors.</summary>
internal sealed class MeasuredCost : IObjective, IObjectiveValue
{
    /// <summary>The size of the cost's slope along each sensor, as it was last noted.</summary>
    public readonly float[] Sensitivities;

    private readonly Workspace _work;
    private readonly IMeasuredObjective _formula;
    private readonly bool[] _used;

    // The inputs and then the sensors; and the formula's slope along each of them.
    private readonly float[] _point;
    private readonly float[] _partials;
    private readonly float[] _move;
    private readonly float[] _slopes;

    public MeasuredCost(Workspace work, IMeasuredObjective formula)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _formula = formula;
        _used = new bool[plant.Sensors];
        int used = 0;
        for (int i = 0; i < plant.Sensors; i++)
        {
            _used[i] = formula.Uses(i);
            used += _used[i] ? 1 : 0;
        }

        SettingsCheck.Require(used <= Settings.MaxCostSensors, "objective", null, "may use at most 16 sensors");
        Sensitivities = new float[plant.Sensors];
        _point = new float[plant.Inputs + plant.Sensors];
        _partials = new float[plant.Inputs + plant.Sensors];
        _move = new float[plant.Inputs];
        _slopes = new float[plant.Inputs];
    }

    /// <summary>Takes the sensitivities from the last gradient.</summary>
    public void NoteSensitivities()
    {
        for (int i = 0; i < _used.Length; i++)
        {
            Sensitivities[i] = _used[i] ? Scalar.Abs(_partials[_work.Plant.Inputs + i]) : 0;
        }
    }

    /// <summary>The formula at a station, which is at z, with its own means.</summary>
    public float ValueAt(RegressionSet pool, int station, float[] z)
    {
        _work.Plant.Unscale(z, _point);
        System.Array.Copy(pool.Means, station * _used.Length, _point, _work.Plant.Inputs, _used.Length);
        return _formula.Value(_point);
    }

    public float Value(float[] position)
    {
        Predict(position);
        return _formula.Value(_point);
    }

    public void Gradient(float[] position, float[] gradient)
    {
        int inputs = _work.Plant.Inputs;
        Predict(position);
        _formula.Gradient(_point, _partials);
        Scalar.Clear(gradient);
        for (int i = 0; i < _used.Length; i++)
        {
            if (_used[i])
            {
                _work.Model.Basis.Slopes(_work.Model.Quadratics[i], _move, _slopes);
                Scalar.Advance(gradient, gradient, _partials[inputs + i], _slopes);
            }
        }

        for (int j = 0; j < inputs; j++)
        {
            gradient[j] = _partials[j] + gradient[j] / _work.Plant.Input(j).Range;
        }
    }

    private void Predict(float[] position)
    {
        LocalModel model = _work.Model;
        int inputs = _work.Plant.Inputs;
        for (int j = 0; j < inputs; j++)
        {
            _point[j] = position[j];
            _move[j] = _work.Plant.Input(j).Held ? 0 : _work.Plant.Input(j).Scale(position[j]) - model.Centre[j];
        }

        model.Consider(_move);
        for (int i = 0; i < _used.Length; i++)
        {
            _point[inputs + i] = _used[i] ? model.Value(i) + model.Change(i) : 0;
        }
    }
}
