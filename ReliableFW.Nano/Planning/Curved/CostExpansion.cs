namespace ReliableFW.Nano;

/// <summary>The cost to second order around the centre, from gradients alone.</summary>
internal sealed class CostExpansion : CompositeJob
{
    // A noisy gradient is averaged over about this many draws at most.
    private const int MostDraws = 1000000;

    /// <summary>By rows, and symmetric.</summary>
    public readonly float[] Hessian;

    /// <summary>The gradient where the cost was last sampled.</summary>
    public readonly float[] Sampled;

    /// <summary>Null unless the cost is a formula in the sensors.</summary>
    public readonly MeasuredCost? Measured;

    /// <summary>The gradient at the centre held a NaN or an infinity.</summary>
    public bool Failed;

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

    private readonly Workspace _work;
    private readonly Storm _storm;
    private readonly float[] _previous;
    private Stage _stage;
    private int _draws;
    private int _drawsLeft;
    private int _input;
    private float _step;

    public CostExpansion(Workspace work, Settings settings, IObjective objective)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        Measured = objective is IMeasuredObjective formula ? new MeasuredCost(work, formula) : null;
        _storm = new Storm(Measured ?? objective, plant, work.Progress, settings);
        Hessian = new float[plant.Inputs * plant.Inputs];
        Sampled = new float[plant.Inputs];
        _previous = new float[plant.Inputs + 1];
    }

    private enum Stage
    {
        LeaveStart,
        Draw,
        Difference,
        Measure,
        Done,
    }

    /// <summary>The gradient at the centre.</summary>
    public float[] Gradient => _storm.Estimate;

    /// <summary>The gradient at the centre under the model's present draw. Differences from it are free of the draw's noise.</summary>
    public float[] Drawn => _storm.Latest;

    /// <summary>The cost or its gradient is undefined where it was last sampled.</summary>
    public bool SampleFailed => _storm.Model.Failed;

    /// <summary>Writes z moved a small step along one input, toward the middle of its range, and returns that step.</summary>
    public static float Shift(PlantSpec plant, float[] z, int input, float[] shifted)
    {
        float step = z[input] - plant.Input(input).Lowest < 0.5f ? CurvedTuning.ShortMove : -CurvedTuning.ShortMove;
        Scalar.Copy(z, shifted);
        shifted[input] += step;
        return step;
    }

    /// <summary>The size of the cost's slope along a sensor.</summary>
    public float Sensitivity(int sensor) => Measured == null ? 0 : Measured.Sensitivities[sensor];

    public void Restart()
    {
        _work.Plant.ScaledStart(_previous);
        Scalar.Clear(Gradient);
        _draws = 0;
    }

    /// <summary>The cost's change over a move, to second order.</summary>
    public float Change(float[] move)
    {
        float[] hessian = Hessian,
            gradient = Gradient;
        float change = 0;
        for (int inputs = gradient.Length, a = 0; a < inputs; a++)
        {
            float bend = 0;
            for (int row = a * inputs, b = 0; b < inputs; b++)
            {
                bend += hessian[row + b] * move[b];
            }

            change += (gradient[a] + bend / 2) * move[a];
        }

        return change;
    }

    /// <summary>Takes the cost and its gradient at z.</summary>
    public Job BeginSampleAt(float[] z) => _storm.Model.Begin(z, Sampled);

    /// <summary>The same at the end of a move.</summary>
    public Job BeginSample(float[] move)
    {
        Scalar.Advance(_work.Model.ScratchZ, _work.Model.Centre, 1, move);
        return BeginSampleAt(_work.Model.ScratchZ);
    }

    /// <summary>Whether a move gains more than some least. The cost must just have been sampled at its end.</summary>
    public bool Gains(float[] move, float least)
    {
        float value = Value,
            end = Scalar.Dot(Sampled, move, _work.Plant.Inputs);
        return value == 0 && _storm.Model.Value == 0
            ? !_storm.Noisy && end < 0 && least < -(_storm.Slope(move) + end) / 2
            : least + CurvedTuning.ValueRounding * Scalar.Abs(value) < value - _storm.Model.Value;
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
        Gain = -SlopeFromPrevious() / 2;
        _drawsLeft = _storm.Noisy ? CurvedTuning.DrawsPerRound : 1;
        Await(_storm.Begin(_work.Model.Centre, _previous, Rho()));
        return Stage.Draw;
    }

    protected override bool Step()
    {
        if (_stage == Stage.LeaveStart)
        {
            Value = _storm.Failed ? 0 : _storm.Model.Value;
            _stage = BeginDraws();
            return false;
        }

        Failed = _stage == Stage.Draw && _storm.Failed;
        _stage =
            Failed ? Stage.Done
            : _stage == Stage.Draw ? Draw()
            : _stage == Stage.Difference ? Difference()
            : Measure();
        return _stage == Stage.Done;
    }

    private float Rho() => _storm.Noisy ? 2f / (_draws + 2) : 1;

    private float SlopeFromPrevious()
    {
        Scalar.Advance(_work.Model.ScratchZ, _work.Model.Centre, -1, _previous);
        return _storm.Slope(_work.Model.ScratchZ);
    }

    private Stage Draw()
    {
        Gain -= SlopeFromPrevious() / 2;
        Scalar.Copy(_work.Model.Centre, _previous);
        _draws += _draws < MostDraws ? 1 : 0;
        if (--_drawsLeft > 0)
        {
            Await(_storm.Begin(_work.Model.Centre, _work.Model.Centre, Rho()));
            return Stage.Draw;
        }

        Measured?.NoteSensitivities();
        Noise = 0;
        for (int i = 0; Measured != null && i < _work.Plant.Sensors; i++)
        {
            float noise = Scalar.Min(Sensitivity(i) * _work.Plant.Noise(i), Scalar.Huge);
            Noise += noise * noise;
        }

        Noise = Scalar.Sqrt(Noise);
        Gain = Value == 0 || _storm.Model.Value == 0 ? Gain : Value - _storm.Model.Value;
        Value = _storm.Model.Value;
        Scalar.Clear(Hessian);
        _input = 0;
        return Shift();
    }

    private Stage Shift()
    {
        _step = Shift(_work.Plant, _work.Model.Centre, _input, _work.Model.ScratchZ);
        Await(BeginSampleAt(_work.Model.ScratchZ));
        return Stage.Difference;
    }

    // Where the cost is undefined a step away, that row is left out.
    private Stage Difference()
    {
        int inputs = _work.Plant.Inputs;
        for (int b = 0; b < inputs && !SampleFailed; b++)
        {
            float half = (Sampled[b] - Drawn[b]) / (2 * _step);
            Hessian[_input * inputs + b] += half;
            Hessian[b * inputs + _input] += half;
        }

        if (++_input < inputs)
        {
            return Shift();
        }

        Scalar.Scale(_work.Model.ScratchZ, 0.5f, _work.Model.Centre);
        Await(BeginSampleAt(_work.Model.ScratchZ));
        return Stage.Measure;
    }

    // The slope halfway back to the start gives a quadratic's whole gain, and only the tame part of a pole's.
    private Stage Measure()
    {
        int inputs = _work.Plant.Inputs;
        float slope = Scalar.Largest(Gradient, inputs),
            halfway = SampleFailed ? 0 : Scalar.Largest(Sampled, inputs);
        Scale = Scalar.Max(slope * Scalar.Sqrt(inputs), CurvedTuning.ShortMove * Scalar.Largest(Hessian, Hessian.Length));
        GainThatCounts =
            CurvedTuning.MostGain * Scalar.Max(slope, halfway) * Scalar.Largest(_work.Model.Centre, inputs)
            + CurvedTuning.NoisesThatCount * Noise;
        return Stage.Done;
    }
}
