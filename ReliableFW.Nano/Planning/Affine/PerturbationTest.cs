namespace ReliableFW.Nano;

/// <summary>
/// Readings at the iterate say nothing of the limits' slopes, and a wrong slope makes a wrong optimum look right. So a trial
/// tilts the binding limits at random by their standard errors, and sees whether a much better position then appears.
/// </summary>
internal sealed class PerturbationTest : CompositeJob
{
    private readonly AffineFit _fit;
    private readonly LinearProblem _problem;
    private readonly SearchPoint _iterate;
    private readonly GapDecomposition _gap;

    // The cost's gradient, plus the limits' random tilt at their prices.
    private readonly float[] _tilted;
    private readonly Vertex _vertex;
    private int _random;
    private int _cleanTrials;

    public PerturbationTest(
        PlantSpec plant,
        AffineFit fit,
        LinearProblem problem,
        SearchPoint iterate,
        GapDecomposition gap,
        int seed
    )
    {
        _fit = fit;
        _problem = problem;
        _iterate = iterate;
        _gap = gap;
        _tilted = new float[plant.Inputs + 1];
        _vertex = new Vertex(plant.Inputs);
        _random = ParkMiller.First(seed);
    }

    /// <summary>After a trial: the move from the iterate to the better position, or null if none appeared.</summary>
    public float[]? Move => _cleanTrials == 0 ? _vertex.Move : null;

    /// <summary>Enough trials in a row have found nothing.</summary>
    public bool Settled => _cleanTrials >= AffineTuning.CleanTrials;

    public void Restart() => _cleanTrials = 0;

    public bool IsDue(int round) => _cleanTrials == 0 || round % AffineTuning.RoundsPerTrial == 0;

    /// <summary>New readings change the fit, so earlier trials count as one at most.</summary>
    public void NoteReadings() => _cleanTrials = _cleanTrials == 0 ? 0 : 1;

    public Job BeginTrial(AffineEstimate atIterate, float reach)
    {
        if (_gap.NoisePrice == 0)
        {
            _vertex.Status = SimplexStatus.Infeasible;
            return Begun();
        }

        float size = _gap.NoisePrice / _fit.NoiseFactor(atIterate.Width);
        for (int j = 0; j < _tilted.Length; j++)
        {
            _random = ParkMiller.Next(_random);
            _tilted[j] = _random < ParkMiller.Modulus / 2 ? -size : size;
        }

        _fit.Factor.Unwhiten(_tilted);
        for (int j = 0; j < _tilted.Length - 1; j++)
        {
            _tilted[j] += _iterate.Slopes[j];
        }

        Await(_problem.Begin(_iterate.Position, atIterate, _tilted, reach, MarginKind.Whole, true, _vertex));
        return this;
    }

    protected override bool Step()
    {
        bool better = _vertex.Found && _gap.Price + _gap.Promised < -Scalar.Dot(_tilted, _vertex.Move, _tilted.Length - 1);
        _cleanTrials = better ? 0 : _cleanTrials + 1;
        return true;
    }
}
