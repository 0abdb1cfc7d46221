namespace ReliableFW.Nano;

/// <summary>Splits the Frank-Wolfe gap, by the linear problem's prices, into what the margins cost and what the model still promises.</summary>
internal sealed class GapDecomposition : CompositeJob
{
    /// <summary>The fall in cost that the model promises inside the margins.</summary>
    public float Promised;

    /// <summary>What the margins cost the objective, and the part of that which is noise.</summary>
    public float Price;
    public float NoisePrice;

    /// <summary>The limit whose margin costs most.</summary>
    public Limit Dearest;

    /// <summary>Most of that limit's steady margin is float32's.</summary>
    public bool MostlyRounding;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly LinearProblem _problem;
    private readonly SearchPoint _iterate;
    private readonly Vertex _vertex;
    private float _width;

    // The parts of the price that no readings would win back, and that is the room for the inputs' steps.
    private float _steadyPrice;
    private float _snapPrice;

    public GapDecomposition(PlantSpec plant, AffineFit fit, LinearProblem problem, SearchPoint iterate)
    {
        _plant = plant;
        _fit = fit;
        _problem = problem;
        _iterate = iterate;
        _vertex = new Vertex(plant.Inputs, plant.Sensors);
    }

    public float Gap => _vertex.Found ? Scalar.Max(0, Promised + Price) : RunProgress.Unknown;

    public bool WorthStepping => AffineTuning.WorthStepping * Price < Promised;

    /// <summary>Readings would win little: steady errors set the price.</summary>
    public bool AtFloor => Price - _steadyPrice < AffineTuning.FloorShare * Price;

    /// <summary>The room for the inputs' steps costs more than noise does.</summary>
    public bool StepsMatter => NoisePrice < _snapPrice;

    /// <param name="atIterate">The fit at the iterate.</param>
    /// <param name="noiseLoss">What more draws of a noisy gradient promise.</param>
    public Job Begin(AffineEstimate atIterate, float noiseLoss)
    {
        Promised = noiseLoss;
        _width = atIterate.Width;
        Await(_problem.Begin(_iterate.Position, atIterate, _iterate.Slopes, 1, MarginKind.Whole, true, _vertex));
        return this;
    }

    protected override bool Step()
    {
        AffineFit fit = _fit;
        float dearest = 0;
        float[] prices = _vertex.Prices!;
        Dearest = Limit.None;
        MostlyRounding = false;
        Price = NoisePrice = _steadyPrice = _snapPrice = 0;
        Promised -= _vertex.Found ? Scalar.Dot(_iterate.Slopes, _vertex.Move, _plant.Inputs) : 0;
        for (int i = 0; _vertex.Found && i < _plant.Sensors; i++)
        {
            if (prices[i] == 0)
            {
                continue;
            }

            float price = Scalar.Abs(prices[i]),
                cost = price * _problem.Room(i, _width, MarginKind.Whole),
                steady = _problem.Room(i, _width, MarginKind.Steady);
            Price += cost;
            NoisePrice += price * AffineTuning.Shrink * _plant.Noise(i) * fit.NoiseFactor(_width);
            _steadyPrice += price * steady;
            _snapPrice += price * fit.SnapRoom[i];
            if (dearest < cost)
            {
                dearest = cost;
                MostlyRounding = steady < 2 * fit.Rounding[i] * (fit.Leverage(_width) + 1);
                Dearest = Limits.Of(i, prices[i] < 0 ? Side.Max : Side.Min);
            }
        }

        return true;
    }
}
