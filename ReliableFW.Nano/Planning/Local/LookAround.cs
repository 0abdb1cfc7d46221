namespace ReliableFW.Nano;

/// <summary>
/// Before a run ends, tries moves that the gradient does not suggest: each stepped input's neighbouring levels, and then random
/// ones on the cost itself. Those find the way off a flat start, a saddle or a ridge.
/// </summary>
internal sealed class LookAround : CompositeJob
{
    /// <summary>A move that is worth making was found; and it is to a neighbouring level.</summary>
    public bool Found;
    public bool ToNeighbour;

    private readonly Workspace _work;

    // Where the coarse inputs stood at the last look, if there are any; and a bit for each neighbour that has been tried from there.
    private readonly float[]? _levels;
    private int _tried;
    private float _least;
    private int _looks;
    private int _random;

    public LookAround(Workspace work, int seed)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _levels = plant.HasCoarseInput ? new float[plant.Inputs] : null;
        _random = ParkMiller.First(seed);
    }

    public void Restart() => _tried = 0;

    /// <summary>Writes the round's move, which the local model takes to be within the limits.</summary>
    /// <param name="least">A random move's gain counts only if it is more than this.</param>
    public Job Begin(float least)
    {
        for (int j = 0; _levels != null && j < _levels.Length; j++)
        {
            _tried = _work.Plant.Input(j).Coarse && _levels[j] != _work.Model.Centre[j] ? 0 : _tried;
            _levels[j] = _work.Model.Centre[j];
        }

        _least = least;
        _looks = -1;
        return Begun();
    }

    protected override bool Step()
    {
        Found = 0 <= _looks && Scalar.Largest(_work.Move, _work.Plant.Inputs) != 0 && !_work.Cost.SampleFailed && IsWorthMaking();
        if (Found || ++_looks == LocalTuning.LooksPerInput * _work.Plant.Inputs)
        {
            return true;
        }

        ToNeighbour = _looks < 2 * _work.Plant.Inputs;
        if (ToNeighbour)
        {
            _work.Model.Neighbour(_looks, _work.Move);
        }
        else
        {
            AimAtRandom();
        }

        float[] end = _work.Model.ScratchZ;
        _work.Model.Confine(_work.Move);
        Scalar.Advance(end, _work.Model.Centre, 1, _work.Move);
        _work.Plant.Snap(end, end);
        Scalar.Advance(_work.Move, end, -1, _work.Model.Centre);
        _work.Model.Consider(_work.Move);
        for (int i = 0; i < _work.Plant.Channels; i++)
        {
            // The tangent counts too, lest the move leap an island.
            float kept = ToNeighbour ? 0 : _work.Model.Slack(i, 0) / 2,
                slack = Scalar.Min(
                    _work.Model.Slack(i, _work.Model.Change(i)),
                    _work.Model.Slack(i, _work.Model.Rate(i, _work.Move))
                );
            if (slack < kept && _work.Model.IsLimited(i))
            {
                Scalar.Clear(_work.Move);
                break;
            }
        }

        Await(_work.Cost.BeginSampleAt(end));
        return false;
    }

    // A measured cost is read once at each neighbour that could be better, for all that the fit can tell.
    private bool IsWorthMaking()
    {
        if (!ToNeighbour || !_work.Fit.FitsCost)
        {
            return _work.Cost.Gains(_work.Move, ToNeighbour ? 0 : _least);
        }

        float error = _work.Cost.Noise * (Scalar.Sqrt(_work.Fit.Variance(_work.Move, true, true)) + _work.Fit.Twist(_work.Move));
        bool untried = (_tried & (1 << _looks)) == 0;
        _tried |= 1 << _looks;
        return untried && _work.Cost.Gains(_work.Move, -LocalTuning.SureErrors * error);
    }

    // Each input moves in half of the looks, so that those held by a limit can stay.
    private void AimAtRandom()
    {
        float radius = LocalTuning.LongMove / (2 << _looks % LocalTuning.LookRadii);
        for (int j = 0; j < _work.Plant.Inputs; j++)
        {
            _random = ParkMiller.Next(_random);
            float draw = 4f * _random / ParkMiller.Modulus - 1;
            _work.Move[j] = draw < 1 ? radius * draw : 0;
        }
    }
}
