namespace ReliableFW.Nano;

/// <summary>
/// Damped Newton steps on the local model's cost plus η times the barrier. They cost the plant nothing. Coarse inputs are
/// first taken as continuous, and then put on their levels while the others make up for it.
/// </summary>
internal sealed class BarrierDescent : CompositeJob
{
    /// <summary>When a descent is done, that of its result; or the centre's, when that was asked for since.</summary>
    public readonly DikinEllipsoid Ellipsoid;

    /// <summary>What further steps should gain, in units of η. Along a curved limit each is short, so this may be most of the whole.</summary>
    public float Unfinished;

    private readonly Workspace _work;
    private readonly NewtonStep _newton;
    private readonly BarrierValue _value;
    private readonly BarrierPoint _trial;

    // The line that is searched runs from here to the end of Newton's step; and the share of it that is being tried.
    private readonly float[] _origin;
    private float _share;

    private BarrierPoint _best = null!;
    private float _weight;
    private Stage _stage;
    private int _stepsLeft;

    public BarrierDescent(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        Ellipsoid = new DikinEllipsoid(work);
        _newton = new NewtonStep(work);
        _value = new BarrierValue(work);
        _trial = new BarrierPoint(plant);
        _origin = new float[plant.Inputs + 1];
    }

    private enum Stage
    {
        Aim,
        Judge,
        JudgeLevels,
        Done,
    }

    /// <param name="point">Gets the result.</param>
    /// <param name="weight">η.</param>
    public Job Begin(BarrierPoint point, float weight)
    {
        _best = point;
        _weight = weight;
        point.Clear();
        if (_work.Plant.HasCoarseInput)
        {
            Scalar.Copy(_work.Model.Lower, _newton.Lower);
            Scalar.Copy(_work.Model.Upper, _newton.Upper);
        }

        _stage = Descend();
        return this;
    }

    /// <summary>After that, puts the result's coarse inputs on their levels, and descends again with the others.</summary>
    public Job BeginRounding()
    {
        _stage = Stage.Done;
        if (_work.Plant.HasCoarseInput)
        {
            Scalar.Clear(_origin);
            Scalar.Copy(_best.Move, _newton.End);
            _best.Clear();
            _stage = Try(1, Stage.JudgeLevels);
        }

        return this;
    }

    /// <summary>Between descents: sets the ellipsoid to the centre's.</summary>
    public Job BeginEllipsoidAtCentre(float weight)
    {
        _trial.Clear();
        return Ellipsoid.Begin(_trial, weight, withRanges: true);
    }

    /// <summary>Between descents: appraises the straight way from the centre along a move, for <see cref="StraightGain"/>.</summary>
    public Job BeginStraight(float[] move)
    {
        _trial.Clear();
        Scalar.Copy(move, _trial.Move);
        return _value.Begin(_trial, null);
    }

    /// <summary>What that way gains, in units of η; 0 if it takes too much of a slack.</summary>
    public float StraightGain(float weight) => _value.Inside ? _trial.Gain(weight) : 0;

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Aim => Aim(),
            Stage.Judge => Judge(),
            Stage.JudgeLevels => JudgeLevels(),
            _ => Stage.Done,
        };
        return _stage == Stage.Done;
    }

    private Stage Descend()
    {
        _stepsLeft = CurvedTuning.NewtonSteps;
        return Expand();
    }

    private Stage Expand()
    {
        Await(_newton.Begin(_best, _weight));
        return Stage.Aim;
    }

    // At a saddle the decrement is nothing, though a longer step gains.
    private Stage Aim()
    {
        Unfinished = _newton.Decrement;
        bool worthwhile =
            CurvedTuning.LeastNewtonGain < Unfinished || Ellipsoid.Indefinite || _stepsLeft == CurvedTuning.NewtonSteps;
        if (_stepsLeft-- == 0 || !worthwhile)
        {
            return Stage.Done;
        }

        Scalar.Copy(_best.Move, _origin);
        return Try(1, Stage.Judge);
    }

    private Stage Try(float share, Stage next)
    {
        _share = share;
        Scalar.Advance(_trial.Move, _newton.End, -1, _origin);
        Scalar.Advance(_trial.Move, _origin, share, _trial.Move);
        for (int j = 0; j < _work.Plant.Inputs; j++)
        {
            InputSpec input = _work.Plant.Input(j);
            float move =
                share == 1 && next == Stage.Judge
                    ? _newton.End[j]
                    : Scalar.Clamp(_trial.Move[j], _newton.Lower[j], _newton.Upper[j]);
            bool rounds = next == Stage.JudgeLevels && input.Coarse;
            _trial.Move[j] = rounds
                ? input.Scale(input.Snap(input.Unscale(_work.Model.Centre[j] + move))) - _work.Model.Centre[j]
                : move;
        }

        Await(_value.Begin(_trial, _best));
        return next;
    }

    private bool TrialGains() =>
        _value.Inside && Scalar.IsWithin(_trial.Gain(_weight, _best) - _best.Gain(_weight), Scalar.Tiny, float.MaxValue);

    // A step is halved until it gains. Where the function falls away, one that gains is doubled for as long as it does.
    private Stage Judge()
    {
        if (TrialGains())
        {
            _trial.CopyTo(_best);
            return 1 <= _share && Ellipsoid.Indefinite ? Try(2 * _share, Stage.Judge) : Expand();
        }

        return 1 < _share ? Expand()
            : Scalar.Epsilon < _share ? Try(_share / 2, Stage.Judge)
            : Stage.Done;
    }

    // Failing a share of the move that still gains when it is rounded, the coarse inputs stay where they are.
    private Stage JudgeLevels()
    {
        if (TrialGains())
        {
            _trial.CopyTo(_best);
        }
        else if (CurvedTuning.ShortMove < _share)
        {
            return Try(CurvedTuning.ReachPrecision * _share, Stage.JudgeLevels);
        }

        for (int j = 0; j < _work.Plant.Inputs; j++)
        {
            if (_work.Plant.Input(j).Coarse)
            {
                _newton.Lower[j] = _newton.Upper[j] = _best.Move[j];
            }
        }

        return Descend();
    }
}
