namespace ReliableFW.Nano;

/// <summary>
/// Frank-Wolfe's linear problem: the best move from a position, over the estimated limits and the actuators' ranges.
/// It can also keep a few gradients from around a kink, and then admits only moves that go down each of them.
/// </summary>
internal sealed class LinearProblem
{
    public const int MostGradients = 4;

    // A move must go down each kept gradient by this share of its fall along their mean.
    private const float LeastFall = 0.25f;

    public int GradientsKept;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly Levels? _levels;
    private readonly LinearProgram _program;
    private readonly Simplex _simplex;

    /// <param name="plant">The limits and ranges.</param>
    /// <param name="fit">The planner's copy of the fit. The rows of its coefficients past the sensors' are this type's.</param>
    /// <param name="levels">Says which inputs stay where they are, if any do.</param>
    public LinearProblem(PlantSpec plant, AffineFit fit, Levels? levels = null)
    {
        _plant = plant;
        _fit = fit;
        _levels = levels;
        _program = new LinearProgram(plant.Inputs, fit.Coefficients);
        _simplex = new Simplex(_program);
        ForgetGradients();
    }

    /// <summary>Finds the move from z that lowers the cost most.</summary>
    /// <param name="z">The position,</param>
    /// <param name="atZ">and the fit there.</param>
    /// <param name="cost">The gradient.</param>
    /// <param name="reach">The furthest that the move goes along any input.</param>
    /// <param name="margins">What the limits are drawn in by,</param>
    /// <param name="mayStay">and whether that stops at z.</param>
    /// <param name="result">Gets the move.</param>
    public Job Begin(float[] z, AffineEstimate atZ, float[] cost, float reach, MarginKind margins, bool mayStay, Vertex result)
    {
        for (int j = 0; j < _plant.Inputs; j++)
        {
            InputSpec input = _plant.Input(j);
            float side = _levels != null && _levels.Holds(j) ? 0 : reach;
            _program.Lower[j] = Scalar.Clamp(input.Lowest - z[j], -side, 0);
            _program.Upper[j] = Scalar.Clamp(input.Highest - z[j], 0, side);
        }

        float[] values = atZ.Values;
        for (int i = 0; i < values.Length; i++)
        {
            _plant.Levels(i, out float min, out float max);
            float room = Room(i, atZ.Width, margins),
                low = min - values[i] + room,
                high = max - values[i] - room;
            _program.RowLower[i] = 0 < low && mayStay ? 0 : low;
            _program.RowUpper[i] = high < 0 && mayStay ? 0 : high;
        }

        _program.Cost = cost;
        return _simplex.Begin(result);
    }

    /// <summary>Whether a position is inside the margins, without the spare room that a move keeps.</summary>
    public bool Admits(AffineEstimate at, MarginKind margins)
    {
        bool inside = true;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float spare = (AffineTuning.Shrink - 1) * (_fit.Margin(i, at.Width) + _fit.SnapRoom[i]);
            inside &= Room(i, at.Width, margins) - spare <= _plant.LeastSlack(i, at.Values[i]);
        }

        return inside;
    }

    /// <summary>How far a sensor's limits are drawn in, at a position of some width.</summary>
    public float Room(int sensor, float width, MarginKind margins)
    {
        AffineFit fit = _fit;
        float whole = fit.Margin(sensor, width) + fit.SnapRoom[sensor];
        if (margins == MarginKind.Whole)
        {
            return AffineTuning.Shrink * whole;
        }

        // Readings at the position itself would bring a tolerance's leverage down to 1.
        float noise = _plant.Noise(sensor) * fit.NoiseFactor(width),
            steady = AffineTuning.Shrink * (whole - noise - _plant.Tolerance(sensor) * (fit.Leverage(width) - 1));
        return margins == MarginKind.Steady ? steady
            : margins == MarginKind.Hopeful ? steady - noise
            : 0;
    }

    public void ForgetGradients()
    {
        GradientsKept = 0;
        _program.Rows = _plant.Sensors;
    }

    /// <summary>Keeps one more gradient, of at most <see cref="MostGradients"/>, and updates the mean of those kept, which begins at 0.</summary>
    public void KeepGradient(float[] gradient, float[] mean)
    {
        // Each row holds its gradient less LeastFall times the mean. A lone gradient needs no row, but keeps its place.
        float[] rows = _program.Matrix;
        int size = gradient.Length + 1,
            first = _plant.Sensors * size,
            before = GradientsKept++;
        for (int j = 0; j < gradient.Length; j++)
        {
            float shift = (gradient[j] - mean[j]) / GradientsKept;
            rows[first + before * size + j] = gradient[j] - LeastFall * mean[j];
            mean[j] += shift;
            for (int k = 0; k <= before; k++)
            {
                rows[first + k * size + j] -= LeastFall * shift;
            }
        }

        _program.Rows = _plant.Sensors + (before == 0 ? 0 : GradientsKept);
        _program.RowLower[_plant.Sensors + before] = float.MinValue;
    }
}
