namespace ReliableFW.Nano;

/// <summary>
/// Gradient sampling on the model, in a trust box. Each move solves the linear problem, and must go down all the gradients that
/// were met in the box, so it follows a ridge. Where there is no such move, the box shrinks. It costs the plant nothing.
/// </summary>
internal sealed class GradientSampling : CompositeJob
{
    /// <summary>Where it is to begin, which the caller writes. It is changed, if it lies outside the margins.</summary>
    public readonly float[] Start;

    /// <summary>Where it has got to, and the fit there.</summary>
    public readonly SearchPoint Point;
    public readonly AffineEstimate Estimate;

    /// <summary>It found a way inside the margins. If not, the point is still the one that it was given.</summary>
    public bool Entered;

    /// <summary>The model is undefined close to the point, so a way on along that edge may have been missed.</summary>
    public bool MetEdge;

    /// <summary>The limit whose margin ended it, if one did, by denying most of the last move.</summary>
    public Limit DeniedBy;

    /// <summary>The last move, before the margins cut it.</summary>
    public readonly float[] Move;

    /// <summary>The trust box's half-width.</summary>
    public float Radius;

    /// <summary>The moves that it may still try, which a caller may lower once it has begun.</summary>
    public int MovesLeft;

    private readonly AffineFit _fit;
    private readonly LinearProblem _problem;
    private readonly Ray _ray;
    private readonly CostSample _sample;
    private readonly Vertex _vertex;

    // The mean of the gradients that are kept.
    private readonly float[] _mean;
    private Stage _stage;
    private MarginKind _margins;
    private float _least;
    private float _goal;
    private bool _brief;
    private float _entryReach;

    // The move under way: the share of it that the margins allow, and its fall by the slope at its middle.
    private float _length;
    private float _middleFall;

    public GradientSampling(
        PlantSpec plant,
        AffineFit fit,
        LinearProblem problem,
        Ray ray,
        Storm gradient,
        AffineEstimate estimate
    )
    {
        _fit = fit;
        _problem = problem;
        _ray = ray;
        Point = new SearchPoint(plant.Inputs);
        _sample = new CostSample(plant, ray, gradient);
        Start = new float[plant.Inputs + 1];
        Estimate = estimate;
        _vertex = new Vertex(plant.Inputs);
        Move = _vertex.Move;
        _mean = new float[plant.Inputs];
    }

    private enum Stage
    {
        Enter,
        JudgeEntry,
        JudgeMove,
        JudgeMiddle,
        JudgeEnd,
        Done,
    }

    /// <param name="from">A point whose gain is known. The goal is to beat it by the least gain.</param>
    /// <param name="margins">How near to the limits it may go.</param>
    /// <param name="least">It ends when the goal is out of reach, or this much more is.</param>
    /// <param name="brief">It also ends when the goal is reached, and it begins with about the last descent's box.</param>
    public Job Begin(SearchPoint from, MarginKind margins, float least, bool brief)
    {
        Point.Set(from);
        _margins = margins;
        _least = least;
        _goal = from.Gain + least;
        _brief = brief;
        MovesLeft = AffineTuning.MostMoves;
        Radius = brief ? Radius : AffineTuning.WidestTrust;
        _entryReach = _length = 1;
        Entered = MetEdge = false;
        DeniedBy = Limit.None;
        _stage = Stage.Enter;
        return Begun();
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Enter => Enter(),
            Stage.JudgeEntry => JudgeEntry(),
            Stage.JudgeMove => JudgeMove(),
            Stage.JudgeMiddle => Sample(1, Stage.JudgeEnd),
            _ => JudgeEnd(),
        };
        if (_stage == Stage.Done)
        {
            _problem.ForgetGradients();
        }

        return _stage == Stage.Done;
    }

    private Stage Enter()
    {
        _fit.Evaluate(Start, Estimate);
        if (_problem.Admits(Estimate, _margins))
        {
            Scalar.Advance(Move, Start, -1, Point.Position);
            return Scalar.AreEqual(Start, Point.Position) ? Resize(AffineTuning.TrustGrowth) : TryMove();
        }

        Await(_problem.Begin(Start, Estimate, Point.Slopes, _entryReach, _margins, false, _vertex));
        return Stage.JudgeEntry;
    }

    // A start outside the margins is brought in by about the shortest move that will do. Its margins are then checked anew.
    private Stage JudgeEntry()
    {
        if (_vertex.Found && AffineTuning.Negligible < _entryReach)
        {
            _entryReach *= AffineTuning.TrustCut;
            return Stage.Enter;
        }

        if (_entryReach == 1 || --MovesLeft == 0)
        {
            return Stage.Done;
        }

        // A problem that has no answer leaves the move of the one before.
        Scalar.Advance(Start, Start, 1, Move);
        _entryReach = 1;
        return Stage.Enter;
    }

    // The gradients that were met in the old box do not speak for the new one.
    private Stage Resize(float factor)
    {
        Entered = true;
        Radius = Scalar.Clamp(factor * Radius, Scalar.Epsilon, AffineTuning.WidestTrust);
        _problem.ForgetGradients();
        Scalar.Clear(_mean);
        return Radius == Scalar.Epsilon ? Stage.Done : FindMove(Point.Slopes);
    }

    private Stage FindMove(float[] gradient)
    {
        if (--MovesLeft <= 0)
        {
            return Stage.Done;
        }

        _problem.KeepGradient(gradient, _mean);
        Await(_problem.Begin(Point.Position, Estimate, _mean, Radius, _margins, true, _vertex));
        return Stage.JudgeMove;
    }

    private Stage JudgeMove()
    {
        // If the cost is convex, no longer move gains faster than this one.
        float wanted = Scalar.Max(_goal - Point.Gain, _least + AffineTuning.Negligible * Point.Gain);
        if (!_vertex.Found || Fall(_mean) <= wanted * Scalar.Max(Radius, AffineTuning.Negligible))
        {
            return _problem.GradientsKept == 1 ? Stage.Done : Resize(AffineTuning.TrustCut);
        }

        _length = _margins == MarginKind.Whole ? _ray.Longest(Estimate, Move, AffineTuning.Headroom) : 1;
        return TryMove();
    }

    // Values, if the model has them, make a sample at the middle needless.
    private Stage TryMove() => _sample.HasValues ? Sample(1, Stage.JudgeEnd) : Sample(0.5f, Stage.JudgeMiddle);

    private Stage Sample(float share, Stage next)
    {
        _middleFall = _sample.HasValues ? float.MaxValue : Fall(_sample.Slopes);
        Await(_sample.Begin(Point.Position, share * _length, Move, _margins == MarginKind.Whole));
        return next;
    }

    private Stage JudgeEnd()
    {
        CostSample end = _sample;
        if (end.Failed)
        {
            MetEdge = Radius < AffineTuning.Negligible;
            return Entered ? Resize(AffineTuning.TrustCut) : Stage.Done;
        }

        // The midpoint and trapezoid rules are exact for a parabola, and one of them understates the fall across a kink.
        float first = Fall(Point.Slopes),
            last = Fall(end.Slopes),
            fall = end.FallFrom(Point, _length * Scalar.Min(_middleFall, (first + last) / 2));
        if (!Entered || 0 < fall)
        {
            Point.Set(end.Position, end.Slopes, end.Value, Point.Gain + fall);
            _fit.Evaluate(Point.Position, Estimate);
        }

        return Entered ? GoOn(fall, first, last) : Resize(AffineTuning.TrustGrowth);
    }

    // From a move's fall, and those that the slopes at its two ends foretell for the whole of it.
    private Stage GoOn(float fall, float first, float last)
    {
        if (_length < AffineTuning.SevereCut && AffineTuning.SevereCut * first < last && 0 <= fall)
        {
            DeniedBy = _ray.CutBy;
            return Stage.Done;
        }

        if (_brief && _goal < Point.Gain)
        {
            Radius *= last < 0 ? AffineTuning.TrustCut : 1;
            return Stage.Done;
        }

        return 0 < fall && 0 <= last ? Resize(AffineTuning.TrustGrowth)
            : _problem.GradientsKept < LinearProblem.MostGradients ? FindMove(_sample.Slopes)
            : Resize(AffineTuning.TrustCut);
    }

    private float Fall(float[] slopes) => -Scalar.Dot(slopes, Move, slopes.Length);
}
