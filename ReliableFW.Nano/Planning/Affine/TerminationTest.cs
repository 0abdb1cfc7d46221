namespace ReliableFW.Nano;

/// <summary>
/// Searches the model for what is really left, and names the run's end. The Frank-Wolfe gap cannot tell: it is too small at
/// a flat start, at a saddle and between levels, and too large at a kink and inside a bowl.
/// </summary>
internal sealed class TerminationTest : CompositeJob
{
    /// <summary>How the run ends; Running if it goes on.</summary>
    public Status Outcome;

    /// <summary>The move from the iterate that more readings might open.</summary>
    public readonly float[] Move;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly RunProgress _progress;
    private readonly Ray _ray;
    private readonly Levels _levels;
    private readonly Iterate _iterate;
    private readonly GapDecomposition _gap;
    private readonly Multistart _search;
    private Stage _stage;

    // The most that any readings could win.
    private float _winnable;

    // The gain that a move must beat, until there are new readings.
    private float _record;

    // The inputs before this one have been probed, if the cost was flat along them.
    private int _nextFlat;

    // The readings that the next test waits for.
    private long _dueAt;

    // The gain and the readings when the run last made progress.
    private float _gainAtProgress;
    private long _readingsAtProgress;

    public TerminationTest(
        PlantSpec plant,
        AffineFit fit,
        RunProgress progress,
        Ray ray,
        Levels levels,
        Iterate iterate,
        GapDecomposition gap,
        Multistart search
    )
    {
        _plant = plant;
        _fit = fit;
        _progress = progress;
        _ray = ray;
        _levels = levels;
        _iterate = iterate;
        _gap = gap;
        _search = search;
        Move = new float[plant.Inputs + 1];
    }

    private enum Stage
    {
        SearchWinnable,
        SearchSafe,
        Judge,
        Done,
    }

    /// <summary>False while the readings that the last test asked for are still being taken.</summary>
    public bool Due => _dueAt <= _fit.Readings;

    public void Restart() => _record = _gainAtProgress = _dueAt = _readingsAtProgress = _nextFlat = 0;

    /// <summary>The first search finds what is left, right up to the limits.</summary>
    public Job Begin()
    {
        Outcome = Status.Running;
        _stage = Search(MarginKind.None, Stage.SearchWinnable);
        return this;
    }

    /// <summary>How much of the blocking limit's margin, per unit of width, is noise.</summary>
    public float NoiseShare()
    {
        int sensor = _progress.Blocking.Sensor();
        return sensor < 0 ? 1 : _plant.Noise(sensor) * _fit.Radius / _fit.Gain[sensor];
    }

    /// <summary>The blocking margin is mostly a steady error, and many more readings have brought no progress.</summary>
    public bool HasStalled()
    {
        RunProgress progress = _progress;
        if (
            _readingsAtProgress == 0
            || AffineTuning.FloorShare < NoiseShare()
            || AffineTuning.Negligible * progress.Gap < progress.Improvement - _gainAtProgress
        )
        {
            _gainAtProgress = progress.Improvement;
            _readingsAtProgress = _fit.Readings;
        }

        return AffineTuning.StallGrowth * _readingsAtProgress < _fit.Readings;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            // How much of the gap could readings win?
            Stage.SearchWinnable => SearchWinnable(),

            // If that is too much, can some of it be had now?
            Stage.SearchSafe => SearchSafe(),

            // If not, are more readings worth taking?
            _ => Judge(),
        };
        return _stage == Stage.Done;
    }

    // No step has had cause to move such an input, so little along it passes, and the search was blind there.
    private bool FindFlatInput()
    {
        float[] slopes = _iterate.Point.Slopes;
        while (_nextFlat < slopes.Length)
        {
            int j = _nextFlat++;
            if (Scalar.Abs(slopes[j]) <= AffineTuning.Negligible * Scalar.Largest(slopes, slopes.Length))
            {
                Scalar.Clear(Move);
                Move[j] = 1;
                return true;
            }
        }

        return false;
    }

    private Stage Search(MarginKind margins, Stage next)
    {
        Await(_search.Begin(margins, margins == MarginKind.Whole ? _iterate.LeastStep : _iterate.LeastGain));
        return next;
    }

    private Stage SearchWinnable()
    {
        _progress.Gap = _search.Best.Gain;
        return Search(MarginKind.Steady, Stage.SearchSafe);
    }

    private Stage SearchSafe()
    {
        RunProgress progress = _progress;
        _winnable = _search.Best.Gain;
        Scalar.Advance(Move, _search.Best.Position, -1, _iterate.Point.Position);
        progress.Gap = Scalar.Max(progress.Gap, _winnable);
        progress.Unavoidable = _gap.MostlyRounding ? 0 : progress.Gap - _winnable;
        return progress.OutOfBudget || _winnable == 0 || progress.IsAccurate(_iterate.GainThatCounts)
            ? End(true)
            : Search(MarginKind.Whole, Stage.Judge);
    }

    private Stage Judge()
    {
        // Winning back what drawing back gave up is no progress, and could go round for ever with no readings.
        if (_search.Best.Gain != 0 && _record < _progress.Improvement + _search.Best.Gain)
        {
            _iterate.MoveTo(_search.Best);
            _record = _progress.Improvement + _iterate.LeastStep;
            return Stage.Done;
        }

        if (_gap.StepsMatter && _levels.Hold(_iterate.Point.Position))
        {
            return Read(0);
        }

        _ray.Longest(_iterate.Point.Position, Move, AffineTuning.Shrink);
        _progress.Blocking = _ray.CutBy;
        if (_winnable <= AffineTuning.FloorShare * _progress.Gap || HasStalled())
        {
            return End(true);
        }

        // A better level can lie on a limit itself, where no readings would ever tell which side it is on.
        int sensor = _ray.CutBy.Sensor();
        bool onLimit =
            _levels.Held
            && 0 <= sensor
            && _plant.Noise(sensor) * _fit.Radius / Scalar.Sqrt(_fit.Readings)
                < AffineTuning.FinestShare * Scalar.Abs(_ray.Rates[sensor]);
        return onLimit ? End(NoiseShare() < AffineTuning.FloorShare) : Read(AffineTuning.GrowthBetweenTests);
    }

    // The run goes on, and its readings must grow by this share before the next test.
    private Stage Read(float growth)
    {
        _dueAt = _fit.Readings + (long)(growth * _fit.Readings) + 1;
        _record = float.MinValue;
        return Stage.Done;
    }

    // Nothing more is to be had here. The run ends, once its flat inputs have been probed and its stepped ones are on levels.
    private Stage End(bool gapKnown)
    {
        RunProgress progress = _progress;
        if (!progress.OutOfBudget && FindFlatInput())
        {
            return Read(AffineTuning.BatchGrowth);
        }

        bool levelsDue = _levels.Hold(_iterate.Point.Position);
        Status cause = gapKnown && _gap.MostlyRounding ? Status.PrecisionFloor : Status.ToleranceFloor;
        Outcome =
            progress.OutOfBudget ? Status.BudgetSpent
            : _search.Flat && progress.Improvement == 0 ? Status.NoSlope
            : levelsDue ? Status.Running
            : _search.MetEdge ? Status.Stalled
            : progress.Verdict(progress.Improvement, cause);
        gapKnown &= !levelsDue && !_search.MetEdge && Outcome != Status.NoSlope;
        progress.Gap = gapKnown || Outcome == Status.Converged ? progress.Gap : RunProgress.Unknown;
        return Read(0);
    }
}
