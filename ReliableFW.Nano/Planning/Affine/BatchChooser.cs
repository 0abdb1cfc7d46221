namespace ReliableFW.Nano;

/// <summary>Proposes the next batch: where it does most to narrow the margin at a target, and how large it is.</summary>
internal sealed class BatchChooser : Job
{
    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly Ray _ray;
    private readonly Levels _levels;
    private readonly float[] _iterate;
    private readonly Proposal _proposal;

    // V⁻¹·target. A batch of k at p lowers w² at the target by k·(p·influence)² / (1 + k·w²(p)).
    private readonly float[] _influence;

    // The position that is being weighed, and the way to it.
    private readonly float[] _candidate;
    private readonly float[] _direction;
    private float[]? _move;
    private int _probesLeft;
    private float _saturation;
    private float _bestScore;

    public BatchChooser(PlantSpec plant, AffineFit fit, Ray ray, Levels levels, float[] iterate, Proposal proposal)
    {
        _plant = plant;
        _fit = fit;
        _ray = ray;
        _levels = levels;
        _iterate = iterate;
        _proposal = proposal;
        _influence = new float[iterate.Length];
        _candidate = new float[iterate.Length];
        _direction = new float[iterate.Length];
    }

    /// <summary>Weighs the iterate against a probe along the move, one against it, and any neighbouring levels.</summary>
    /// <param name="move">From the iterate to the target; null if the iterate is the target.</param>
    /// <param name="noiseShare">How much of the blocking margin is noise. The rest falls only with a share of all readings.</param>
    public Job Begin(float[]? move, float noiseShare)
    {
        _saturation = AffineTuning.Saturation / Scalar.Max(noiseShare * noiseShare, Scalar.Tiny);
        _move = move;
        _probesLeft = 2;
        _levels.RestartNeighbours();
        if (move != null)
        {
            Scalar.Advance(_influence, _iterate, 1, move);
            _fit.Factor.Divide(_influence);
        }

        Scalar.Copy(_iterate, _candidate);
        Weigh(MoveKind.Step);
        _bestScore *= AffineTuning.IterateBonus;
        return this;
    }

    public override bool Work()
    {
        if (_move == null)
        {
            return true;
        }

        Scalar.Copy(_iterate, _candidate);
        if (_probesLeft > 0)
        {
            PlaceProbe(_move, _probesLeft-- == 2 ? AffineTuning.ProbeReach : -AffineTuning.ProbeReach);
        }
        else if (!_levels.NextNeighbour(_candidate))
        {
            return true;
        }

        Weigh(MoveKind.Probe);
        return false;
    }

    // The iterate sits on the margins, so probes set out from part of the way back to the start, where there is room.
    private void PlaceProbe(float[] move, float reach)
    {
        float[] probe = _candidate;
        int inputs = _plant.Inputs;
        float way = Scalar.Max(AffineTuning.ProbeReach, Scalar.Largest(probe, inputs));
        Scalar.Advance(probe, probe, -AffineTuning.ProbeReach / 2 / way, probe);
        probe[inputs] = 1;
        Scalar.Scale(_direction, reach / Scalar.Max(Scalar.Tiny, Scalar.Largest(move, inputs)), move);
        _plant.KeepInRange(probe, _direction);
        Scalar.Advance(probe, probe, _ray.Longest(probe, _direction, AffineTuning.Headroom), _direction);
    }

    // The score is the fall in w² at the target, for the cost of the batch and its move. It is taken on the actuators' levels.
    private void Weigh(MoveKind kind)
    {
        _plant.Snap(_candidate, _candidate);
        bool passes = _ray.Passes(_candidate, out float width),
            atIterate = kind == MoveKind.Step;
        float readings = _fit.Readings,
            variance = width * width + _fit.AnchorVariance + Scalar.Tiny,
            batch = Scalar.Max(1, Scalar.Min(AffineTuning.BatchGrowth * readings, _saturation / variance)),
            influence = Scalar.Dot(_influence, _candidate, _candidate.Length),
            score = influence * readings * influence * batch / (1 + batch * variance) / (batch + AffineTuning.MoveCost * readings);
        if (atIterate || (passes && _bestScore < score))
        {
            _bestScore = score;
            _proposal.GoTo(_candidate, atIterate, kind, batch);
        }
    }
}
