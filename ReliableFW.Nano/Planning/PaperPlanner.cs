namespace ReliableFW.Nano;

/// <summary>The paper's Algorithm 1, behind the safety test: a refused step is answered with more readings.</summary>
internal sealed class PaperPlanner : Planner
{
    // A refusal adds this share of the readings so far, unless noise is under FloorNoiseShare of the margin that refused.
    private const float RefusalGrowth = 0.5f;
    private const float FloorNoiseShare = 0.1f;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly RunProgress _progress;
    private readonly PaperSchedule _schedule;
    private readonly LinearProblem _polytope;

    // The paper's xₜ, xₜ₋₁, gₜ, v̂ₜ - xₜ and xₜ₊₁.
    private readonly float[] _x;
    private readonly float[] _previous;
    private readonly Storm _g;
    private readonly Vertex _vertex;
    private readonly float[] _next;
    private int _t;

    private readonly float[] _lastMove;
    private readonly AffineEstimate _estimate;
    private Line _line;
    private int _probe;
    private float _readingsPerProbe;
    private bool _hasGradient;
    private int _random;

    public PaperPlanner(
        Settings settings,
        PlantSpec plant,
        AffineFit fit,
        RunProgress progress,
        Storm gradient,
        Proposal proposal
    )
        : base(proposal)
    {
        _plant = plant;
        _fit = fit;
        _progress = progress;
        _schedule = new PaperSchedule(settings);
        _polytope = new LinearProblem(plant, fit);
        _x = new float[plant.Inputs + 1];
        _previous = new float[plant.Inputs + 1];
        _g = gradient;
        _vertex = new Vertex(plant.Inputs);
        _next = new float[plant.Inputs + 1];
        _lastMove = new float[plant.Inputs + 1];
        _estimate = new AffineEstimate(plant);
        _random = ParkMiller.First(settings.Seed);
    }

    private enum Line
    {
        CollectData,
        EstimateGradient,
        FindVertex,
        Step,
        Proposed,
    }

    protected override bool Step()
    {
        _line = _line switch
        {
            // 3. (Xₜ, Yₜ) ← CollectData(xₜ, nₜ, r₀)
            // 4. D̂ₜ ← EstimatePolytope(Xₜ, Yₜ), which the evidence does as each batch comes in
            Line.CollectData => CollectData(),

            // 5-9. gₜ ← Gₜ(xₜ) + (1 - ρₜ)·[gₜ₋₁ - Gₜ(xₜ₋₁)]
            Line.EstimateGradient => EstimateGradient(),

            // 10. v̂ₜ ← the v in D̂ₜ with the least ⟨gₜ, v⟩
            Line.FindVertex => FindVertex(),

            // 11. xₜ₊₁ ← xₜ + ηₜ·(v̂ₜ - xₜ)
            _ => ProposeStep(),
        };
        return _line == Line.Proposed;
    }

    private Line CollectData()
    {
        if (_fit.Exhausted)
        {
            return End(Target.Kept, Status.PrecisionFloor);
        }

        return _probe < 2 * _plant.Inputs ? ProposeProbe() : Line.EstimateGradient;
    }

    // A refused step leaves xₜ where it was, and so gₜ too.
    private Line EstimateGradient()
    {
        if (!_hasGradient)
        {
            Await(_g.Begin(_x, _previous, _schedule.Rho(_t)));
        }

        return Line.FindVertex;
    }

    private Line FindVertex()
    {
        if (_g.Failed)
        {
            return End(Target.Stay, Status.ModelFailed);
        }

        _progress.Improvement -= _hasGradient ? 0 : _g.Slope(_lastMove) / 2;
        _hasGradient = true;
        _fit.Evaluate(_x, _estimate);
        Await(_polytope.Begin(_x, _estimate, _g.Estimate, 1, MarginKind.None, false, _vertex));
        return Line.Step;
    }

    private Line ProposeStep()
    {
        _progress.Rounds++;
        _progress.Gap = _vertex.Found ? Scalar.Abs(_g.Slope(_vertex.Move)) : RunProgress.Unknown;
        if (_progress.IsAccurate(_progress.Improvement))
        {
            return End(Target.Centre, Status.Converged);
        }

        if (!_vertex.Found)
        {
            Refused(Limit.None);
            return Line.Proposed;
        }

        // The nonconvex methods return a uniformly drawn iterate: a reservoir of one keeps each with equal chance.
        Scalar.Advance(_next, _x, _schedule.Eta(_t), _vertex.Move);
        Proposal.GoTo(_next, _schedule.IsConvex || ParkMiller.Next(_random) % (_t + 2) == 0, MoveKind.Step);
        return Line.Proposed;
    }

    // Start-up's probes were iteration 0's.
    public override void Restart()
    {
        _plant.ScaledStart(_x);
        Scalar.Copy(_x, _previous);
        Scalar.Clear(_lastMove);
        _t = 0;
        _probe = 2 * _plant.Inputs;
        _hasGradient = false;
    }

    public override Job BeginRound()
    {
        _line = Line.CollectData;
        return Begun();
    }

    public override void Approved()
    {
        _probe += Proposal.Target == Target.Probe ? 1 : 0;
        if (Proposal.Target != Target.Position)
        {
            return;
        }

        // The gain is the trapezoid rule's: half by this gradient, and half by the next.
        Scalar.Copy(_x, _previous);
        _plant.Snap(_next, _x);
        Scalar.Advance(_lastMove, _x, -1, _previous);
        _progress.Improvement -= _g.Slope(_lastMove) / 2;
        _progress.Blocking = Limit.None;
        _random = ParkMiller.Next(_random);
        _hasGradient = false;
        _probe = 0;
        _readingsPerProbe = _schedule.ReadingsPerProbe(++_t);
    }

    public override void Refused(Limit limit)
    {
        _progress.Refusals++;
        if (limit != Limit.None)
        {
            _progress.Blocking = limit;
            _fit.Evaluate(_next, _estimate);
            int sensor = limit.Sensor();
            if (_plant.Noise(sensor) * _fit.NoiseFactor(_estimate.Width) < FloorNoiseShare * _fit.Margin(sensor, _estimate.Width))
            {
                End(Target.Kept, _fit.Rounding[sensor] < _plant.Tolerance(sensor) ? Status.ToleranceFloor : Status.PrecisionFloor);
                return;
            }
        }

        _probe = 0;
        _readingsPerProbe = Scalar.Max(_schedule.ReadingsPerProbe(_t), RefusalGrowth * _fit.Readings / (2 * _plant.Inputs));
        ProposeProbe();
    }

    private Line ProposeProbe()
    {
        if (_progress.OutOfBudget)
        {
            return End(Target.Kept, Status.BudgetSpent);
        }

        Proposal.GoToProbe(_probe, MoveKind.Probe, _readingsPerProbe);
        return Line.Proposed;
    }

    private Line End(Target result, Status outcome)
    {
        Proposal.Go(result, MoveKind.Step, 0, outcome);
        return Line.Proposed;
    }
}
