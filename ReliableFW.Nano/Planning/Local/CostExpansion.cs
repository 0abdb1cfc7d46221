namespace ReliableFW.Nano;

/// <summary>The cost to second order around the centre, from gradients alone.</summary>
internal sealed class CostExpansion : Job
{
    // A noisy gradient is averaged over about this many draws at most.
    private const int MostDraws = 1000000;

    /// <summary>Takes the cost's gradient anywhere.</summary>
    public readonly ModelSlopes Slopes;

    /// <summary>By rows, and symmetric.</summary>
    public readonly float[] Hessian;

    /// <summary>The gradient at the centre under the model's present draw. Differences from it are free of the draw's noise.</summary>
    public readonly float[] Drawn;

    /// <summary>Null unless the cost is a formula in the sensors.</summary>
    public readonly MeasuredCost? Measured;

    /// <summary>The cost at the centre; 0 if the model gives no values.</summary>
    public float Value;

    /// <summary>The fall in cost since the last centre: by its values, or failing those by the trapezoid rule.</summary>
    public float Gain;

    /// <summary>The standard deviation of the cost that one reading gives.</summary>
    public float Noise;

    /// <summary>About how much the cost changes over a whole range.</summary>
    public float Scale;

    /// <summary>The most gain that the cost's size here bears out. A huge cost at the start must not loosen a relative accuracy.</summary>
    public float GainThatCounts;

    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly Storm _storm;
    private readonly float[] _previous;
    private readonly float[] _shifted;
    private readonly float[] _row;
    private Stage _stage;
    private int _draws;
    private int _drawsLeft;
    private int _input;
    private float _step;

    public CostExpansion(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective, LocalModel model)
    {
        _plant = plant;
        _model = model;
        Measured = objective is IMeasuredObjective formula ? new MeasuredCost(plant, formula, model) : null;
        _storm = new Storm(Measured ?? objective, plant, progress, settings);
        Slopes = new ModelSlopes(Measured ?? objective, plant, progress, settings.Maximize);
        Hessian = new float[plant.Inputs * plant.Inputs];
        Drawn = new float[plant.Inputs];
        _previous = new float[plant.Inputs + 1];
        _shifted = new float[plant.Inputs + 1];
        _row = new float[plant.Inputs];
    }

    private enum Stage
    {
        LeaveStart,
        Draw,
        Difference,
        Measure,
        Done,
    }

    public float[] Gradient => _storm.Estimate;

    /// <summary>The gradient at the centre held a NaN or an infinity.</summary>
    public bool Failed => _storm.Failed;

    /// <summary>Writes z moved a small step along one input, toward the middle of its range, and returns that step.</summary>
    public static float Shift(PlantSpec plant, float[] z, int input, float[] shifted)
    {
        float step = z[input] - plant.Input(input).Lowest < 0.5f ? LocalTuning.ShortMove : -LocalTuning.ShortMove;
        Scalar.Copy(z, shifted);
        shifted[input] += step;
        return step;
    }

    /// <summary>The size of the cost's slope along a sensor.</summary>
    public float Sensitivity(int sensor) => Measured == null ? 0 : Measured.Sensitivities[sensor];

    public void Restart()
    {
        _plant.ScaledStart(_previous);
        Scalar.Clear(Gradient);
        _draws = 0;
    }

    /// <summary>The cost's change over a move, to second order.</summary>
    public float Change(float[] move)
    {
        float[] hessian = Hessian,
            gradient = Gradient;
        float change = 0;
        for (int a = 0, at = 0; a < gradient.Length; a++)
        {
            float bend = 0;
            for (int b = 0; b < gradient.Length; b++)
            {
                bend += hessian[at++] * move[b];
            }

            change += (gradient[a] + bend / 2) * move[a];
        }

        return change;
    }

    /// <summary>Whether a move gains more than some least, given the gradient at its end, which <see cref="Slopes"/> has just taken.</summary>
    public bool Gains(float[] move, float[] endSlopes, float least)
    {
        float value = Value,
            end = Scalar.Dot(endSlopes, move, _plant.Inputs);
        return value == 0 && Slopes.Value == 0
            ? !_storm.Noisy && end < 0 && least < -(_storm.Slope(move) + end) / 2
            : least + LocalTuning.ValueRounding * Scalar.Abs(value) < value - Slopes.Value;
    }

    // The first round asks for the cost at the start too, from which the gain counts.
    public Job Begin()
    {
        _stage = _draws == 0 ? Stage.LeaveStart : BeginDraws();
        if (_draws == 0)
        {
            Await(_storm.Begin(_previous, _previous, 1));
        }

        return this;
    }

    private Stage BeginDraws()
    {
        Scalar.Advance(_shifted, _model.Centre, -1, _previous);
        Gain = -_storm.Slope(_shifted) / 2;
        _drawsLeft = _storm.Noisy ? LocalTuning.DrawsPerRound : 1;
        Await(_storm.Begin(_model.Centre, _previous, Rho()));
        return Stage.Draw;
    }

    protected override bool Step()
    {
        if (_stage == Stage.LeaveStart)
        {
            Value = Failed ? 0 : _storm.Model.Value;
            _stage = BeginDraws();
            return false;
        }

        _stage = Failed ? Stage.Done
            : _stage == Stage.Draw ? Draw()
            : _stage == Stage.Difference ? Difference()
            : Measure();
        return _stage == Stage.Done;
    }

    private float Rho() => _storm.Noisy ? 2f / (_draws + 2) : 1;

    private Stage Draw()
    {
        Scalar.Advance(_shifted, _model.Centre, -1, _previous);
        Gain -= _storm.Slope(_shifted) / 2;
        Scalar.Copy(_model.Centre, _previous);
        _draws += _draws < MostDraws ? 1 : 0;
        if (--_drawsLeft > 0)
        {
            Await(_storm.Begin(_model.Centre, _model.Centre, Rho()));
            return Stage.Draw;
        }

        Measured?.NoteSensitivities();
        Noise = 0;
        for (int i = 0; Measured != null && i < _plant.Sensors; i++)
        {
            float noise = Scalar.Min(Sensitivity(i) * _plant.Noise(i), Scalar.Huge);
            Noise += noise * noise;
        }

        Noise = Scalar.Sqrt(Noise);
        Gain = Value == 0 || _storm.Model.Value == 0 ? Gain : Value - _storm.Model.Value;
        Value = _storm.Model.Value;
        _storm.CopyLatest(Drawn);
        Scalar.Clear(Hessian);
        _input = 0;
        return Shift();
    }

    private Stage Shift()
    {
        _step = Shift(_plant, _model.Centre, _input, _shifted);
        Await(Slopes.Begin(_shifted, _row));
        return Stage.Difference;
    }

    // Where the cost is undefined a step away, that row is left out.
    private Stage Difference()
    {
        int inputs = _plant.Inputs;
        for (int b = 0; b < inputs && !Slopes.Failed; b++)
        {
            float half = (_row[b] - Drawn[b]) / (2 * _step);
            Hessian[_input * inputs + b] += half;
            Hessian[b * inputs + _input] += half;
        }

        if (++_input < inputs)
        {
            return Shift();
        }

        Scalar.Copy(_model.Centre, _shifted);
        for (int j = 0; j < inputs; j++)
        {
            _shifted[j] /= 2;
        }

        Await(Slopes.Begin(_shifted, _row));
        return Stage.Measure;
    }

    // The slope halfway back to the start gives a quadratic's whole gain, and only the tame part of a pole's.
    private Stage Measure()
    {
        int inputs = _plant.Inputs;
        float slope = Scalar.Largest(Gradient, inputs),
            halfway = Slopes.Failed ? 0 : Scalar.Largest(_row, inputs);
        Scale = Scalar.Max(slope * Scalar.Sqrt(inputs), LocalTuning.ShortMove * Scalar.Largest(Hessian, Hessian.Length));
        GainThatCounts =
            LocalTuning.MostGain * Scalar.Max(slope, halfway) * Scalar.Largest(_model.Centre, inputs) + LocalTuning.NoisesThatCount * Noise;
        return Stage.Done;
    }
}
