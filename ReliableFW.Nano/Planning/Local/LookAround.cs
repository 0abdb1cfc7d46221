namespace ReliableFW.Nano;

/// <summary>
/// Before a run ends, tries moves that the gradient does not suggest: each stepped input's neighbouring levels, and then random
/// ones on the cost itself. Those find the way off a flat start, a saddle or a ridge.
/// </summary>
internal sealed class LookAround : Job
{
    /// <summary>A move that is worth making was found; and it is to a neighbouring level.</summary>
    public bool Found;
    public bool ToNeighbour;

    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly QuadraticFit _fit;

    // Where the coarse inputs stood at the last look, if there are any; and a bit for each neighbour that has been tried from there.
    private readonly float[]? _levels;
    private int _tried;
    private float[] _move = null!;
    private float _least;
    private int _looks;
    private int _random;

    public LookAround(PlantSpec plant, LocalModel model, CostExpansion cost, QuadraticFit fit, int seed)
    {
        _plant = plant;
        _model = model;
        _cost = cost;
        _fit = fit;
        _levels = plant.HasCoarseInput ? new float[plant.Inputs] : null;
        _random = ParkMiller.First(seed);
    }

    public void Restart() => _tried = 0;

    /// <param name="least">A random move's gain counts only if it is more than this.</param>
    /// <param name="move">Gets the move, which the local model takes to be within the limits.</param>
    public Job Begin(float least, float[] move)
    {
        for (int j = 0; _levels != null && j < _levels.Length; j++)
        {
            _tried = _plant.Input(j).Coarse && _levels[j] != _model.Centre[j] ? 0 : _tried;
            _levels[j] = _model.Centre[j];
        }

        _least = least;
        _move = move;
        _looks = -1;
        return Begun();
    }

    protected override bool Step()
    {
        Found = 0 <= _looks && Scalar.Largest(_move, _plant.Inputs) != 0 && !_cost.SampleFailed && IsWorthMaking();
        if (Found || ++_looks == LocalTuning.LooksPerInput * _plant.Inputs)
        {
            return true;
        }

        ToNeighbour = _looks < 2 * _plant.Inputs;
        if (ToNeighbour)
        {
            _model.Neighbour(_looks, _move);
        }
        else
        {
            AimAtRandom();
        }

        float[] end = _model.ScratchZ;
        _model.Confine(_move);
        Scalar.Advance(end, _model.Centre, 1, _move);
        _plant.Snap(end, end);
        Scalar.Advance(_move, end, -1, _model.Centre);
        _model.Consider(_move);
        for (int i = 0; i < _plant.Channels; i++)
        {
            // The tangent counts too, lest the move leap an island.
            float kept = ToNeighbour ? 0 : _model.Slack(i, 0) / 2,
                slack = Scalar.Min(_model.Slack(i, _model.Change(i)), _model.Slack(i, _model.Rate(i, _move)));
            if (slack < kept && _model.IsLimited(i))
            {
                Scalar.Clear(_move);
                break;
            }
        }

        Await(_cost.BeginSampleAt(end));
        return false;
    }

    // A measured cost is read once at each neighbour that could be better, for all that the fit can tell.
    private bool IsWorthMaking()
    {
        if (!ToNeighbour || !_fit.FitsCost)
        {
            return _cost.Gains(_move, ToNeighbour ? 0 : _least);
        }

        float error = _cost.Noise * (Scalar.Sqrt(_fit.Variance(_move, true, true)) + _fit.Twist(_move));
        bool untried = (_tried & (1 << _looks)) == 0;
        _tried |= 1 << _looks;
        return untried && _cost.Gains(_move, -LocalTuning.SureErrors * error);
    }

    // Each input moves in half of the looks, so that those held by a limit can stay.
    private void AimAtRandom()
    {
        float radius = LocalTuning.LongMove / (2 << _looks % LocalTuning.LookRadii);
        for (int j = 0; j < _plant.Inputs; j++)
        {
            _random = ParkMiller.Next(_random);
            float draw = 4f * _random / ParkMiller.Modulus - 1;
            _move[j] = draw < 1 ? radius * draw : 0;
        }
    }
}
