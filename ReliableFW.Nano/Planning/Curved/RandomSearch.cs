namespace ReliableFW.Nano;

/// <summary>
/// Before a run ends, tries moves that the gradient does not suggest: each stepped input's neighbouring levels, and then random
/// ones on the cost itself. Those find the way off a flat start, a saddle or a ridge.
/// </summary>
internal sealed class RandomSearch : CompositeJob
{
    /// <summary>A move that is worth making was found; and it is to a neighbouring level.</summary>
    public bool Found;
    public bool ToNeighbour;

    private readonly Workspace _work;

    // Where the coarse inputs stood at the last search, if there are any; and a bit for each neighbour that has been tried from there.
    private readonly float[]? _levels;
    private int _tried;
    private float _least;
    private int _trials;
    private int _random;

    public RandomSearch(Workspace work, int seed)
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
        _trials = -1;
        return Begun();
    }

    protected override bool Step()
    {
        PlantSpec plant = _work.Plant;
        LocalModel model = _work.Model;
        float[] move = _work.Move;
        Found = 0 <= _trials && Scalar.Largest(move, plant.Inputs) != 0 && !_work.Cost.SampleFailed && IsWorthMaking();
        if (Found || ++_trials == CurvedTuning.SearchTrialsPerInput * plant.Inputs)
        {
            return true;
        }

        ToNeighbour = _trials < 2 * plant.Inputs;
        if (ToNeighbour)
        {
            model.Neighbour(_trials, move);
        }
        else
        {
            AimAtRandom();
        }

        float[] end = model.ScratchZ;
        model.Confine(move);
        Scalar.Advance(end, model.Centre, 1, move);
        plant.Snap(end, end);
        Scalar.Advance(move, end, -1, model.Centre);
        model.Consider(move);
        for (int i = 0; i < plant.Channels; i++)
        {
            // The tangent counts too, lest the move leap an island.
            float kept = ToNeighbour ? 0 : model.Slack(i, 0) / 2,
                slack = Scalar.Min(model.Slack(i, model.Change(i)), model.Slack(i, model.Rate(i, move)));
            if (slack < kept && model.IsLimited(i))
            {
                Scalar.Clear(move);
                break;
            }
        }

        Await(_work.Cost.BeginSampleAt(end));
        return false;
    }

    // A measured cost is read once at each neighbour that could be better, for all that the fit can tell.
    private bool IsWorthMaking()
    {
        float[] move = _work.Move;
        if (!ToNeighbour || !_work.Fit.FitsCost)
        {
            return _work.Cost.Gains(move, ToNeighbour ? 0 : _least);
        }

        float error = _work.Cost.Noise * (Scalar.Sqrt(_work.Fit.Variance(move, true, true)) + _work.Fit.CubicError(move));
        bool untried = (_tried & (1 << _trials)) == 0;
        _tried |= 1 << _trials;
        return untried && _work.Cost.Gains(move, -CurvedTuning.SureErrors * error);
    }

    // Each input moves in half of the trials, so that those held by a limit can stay.
    private void AimAtRandom()
    {
        float radius = CurvedTuning.LongMove / (2 << _trials % CurvedTuning.SearchRadii);
        for (int j = 0; j < _work.Plant.Inputs; j++)
        {
            _random = ParkMiller.Next(_random);
            float draw = 4f * _random / ParkMiller.Modulus - 1;
            _work.Move[j] = draw < 1 ? radius * draw : 0;
        }
    }
}
