namespace ReliableFW.Nano;

/// <summary>
/// Looks for a better position than the gradient at the iterate shows. It descends from the iterate, from random positions,
/// which leads off a flat start or a saddle, and from the stepped inputs' neighbouring levels. It costs the plant nothing.
/// </summary>
internal sealed class Multistart : CompositeJob
{
    /// <summary>The best point that was found; the iterate, with no gain, if none was better.</summary>
    public readonly SearchPoint Best;

    /// <summary>The first descent ended at the edge of the model.</summary>
    public bool MetEdge;

    /// <summary>The cost had no slope wherever a descent ended.</summary>
    public bool Flat;

    private readonly PlantSpec _plant;
    private readonly SearchPoint _iterate;
    private readonly Levels _levels;
    private readonly GradientSampling _descent;
    private MarginKind _margins;
    private float _least;
    private int _startsLeft;
    private int _random;

    public Multistart(PlantSpec plant, SearchPoint iterate, Levels levels, GradientSampling descent, int seed)
    {
        _plant = plant;
        _iterate = iterate;
        _levels = levels;
        _descent = descent;
        Best = new SearchPoint(plant.Inputs);
        _random = ParkMiller.First(seed);
    }

    /// <param name="margins">How near to the limits it may go.</param>
    /// <param name="least">A point is better only by more than this.</param>
    public Job Begin(MarginKind margins, float least)
    {
        // Only the search up to the limits has random starts. One inside margins begins where the last search ended.
        bool first = margins == MarginKind.None;
        Scalar.Copy((first ? _iterate : Best).Position, _descent.Start);
        Best.Set(_iterate);
        Flat |= first;
        _startsLeft = first ? AffineTuning.Starts : 0;
        _margins = margins;
        _least = least;
        _levels.RestartNeighbours();
        Await(_descent.Begin(Best, margins, least, false));
        return this;
    }

    protected override bool Step()
    {
        SearchPoint end = _descent.Point;
        MetEdge = _startsLeft == AffineTuning.Starts ? _descent.MetEdge : MetEdge;
        Flat &= Scalar.Largest(end.Slopes, _plant.Inputs) == 0;
        if (Best.Gain + _least < end.Gain)
        {
            Best.Set(end);
            _levels.RestartNeighbours();
        }

        float[] start = _descent.Start;
        Scalar.Copy(Best.Position, start);
        if (--_startsLeft > 0)
        {
            Perturb(start);
        }
        else if (_startsLeft == 0)
        {
            // Errors add up along a long way round, so the best point's gain is taken again, straight from the iterate.
            Best.Set(_iterate);
        }
        else if (!_levels.NextNeighbour(start))
        {
            return true;
        }

        // A level that may yet prove safe is worth the readings that would tell.
        Await(_descent.Begin(Best, _margins == MarginKind.Steady ? MarginKind.Hopeful : _margins, _least, false));
        _descent.MovesLeft = _startsLeft > 0 ? AffineTuning.MultistartMoves : AffineTuning.MostMoves;
        return false;
    }

    // Every other start is drawn from the whole ranges, and the rest go only part of the way to such a draw.
    private void Perturb(float[] start)
    {
        for (int j = 0; j < _plant.Inputs; j++)
        {
            InputSpec input = _plant.Input(j);
            _random = ParkMiller.Next(_random);
            float drawn = input.Lowest + (input.Highest - input.Lowest) * _random / ParkMiller.Modulus;
            start[j] += _levels.Holds(j) ? 0 : (drawn - start[j]) * (_startsLeft % 2 == 0 ? 1 : AffineTuning.WidestTrust);
        }
    }
}
