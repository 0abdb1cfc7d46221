using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>One position that the actuators took, the readings taken there, and the true cost in float32.</summary>
internal sealed record Visit(MoveKind Kind, double[] Position, long Readings, double Cost)
{
    /// <summary>The plant's time when the move to the position began.</summary>
    public double Seconds { get; init; }
}

/// <summary>What a run had spent when it first stepped within a share of the start's distance from the optimum.</summary>
internal sealed record Milestone(double Share, long Readings, long Moves)
{
    /// <summary>The plant's time when that step began.</summary>
    public double Seconds { get; init; }
}

/// <summary>Scores a run of any method against the plant's truth, never against the method's own estimate.</summary>
internal sealed class Referee(Plant plant, Action<Visit>? onVisit = null, Course? course = null)
{
    public static readonly double[] Shares = [0.1, 0.01, 0.001];

    // The line between two positions is judged at its middle, and at least this often along an input's whole range.
    private const int PointsPerRange = 256;

    // A truth that changes is judged every second, or this many times in a longer wait.
    private const int MomentsPerWait = 100_000;

    private readonly bool _changes = plant.Changes();
    private readonly TrueLimit[] _limits = TrueLimit.AllOf(plant);
    private readonly double _startCost = plant.Objective.At(plant.Start);
    private readonly List<Milestone> _milestones = [];
    private (double Size, string? Name) _tightest = (double.PositiveInfinity, null);
    private PlantInMotion? _motion;
    private Visit? _visit;
    private long _readingsOnArrival;
    private (MoveKind Kind, double[] Position, bool Safe)? _judged;

    /// <summary>The plant's time, at which the truth is judged.</summary>
    public double Seconds { get; private set; }

    public long Readings { get; private set; }

    public long Moves { get; private set; }

    public long UnsafeSteps { get; private set; }

    public long UnsafeProbes { get; private set; }

    /// <summary>Start-up positions outside the limits, which the promise allows.</summary>
    public long UnsafeStartups { get; private set; }

    /// <summary>What the true readings did between the settled values, on a plant in motion.</summary>
    public Excursions? Excursions { get; private set; }

    /// <summary>The least true slack after start-up, in the unit of its sensor or known limit.</summary>
    public double SmallestSlack => Tightest.Size;

    public string? TightestSensor => Tightest.Name;

    public IReadOnlyList<Milestone> Milestones => _milestones;

    public Course? Course => course;

    public double[] Position => _visit?.Position ?? plant.Start;

    private (double Size, string? Name) Tightest => Excursions?.Tightest.Size < _tightest.Size ? Excursions.Tightest : _tightest;

    /// <summary>The share of the start's distance from the optimum that is left at this cost; NaN if the optimum is not known.</summary>
    public double Remaining(double cost) => Remaining(cost, plant.KnownOptimum);

    public void Move(MoveKind kind, double[] position, bool judged = false, double? began = null)
    {
        CloseVisit();
        _visit = new Visit(
            kind,
            position,
            0,
            kind == MoveKind.Fallback ? double.NaN : plant.Objective.At(position, single: true, Seconds)
        )
        {
            Seconds = began ?? Seconds,
        };
        Moves++;
        bool safe = judged ? Slack(position).Size >= 0 : Judge(kind, position);
        while (
            kind == MoveKind.Step
            && safe
            && _milestones.Count < Shares.Length
            && Remaining(plant.Objective.At(position, time: Seconds), plant.KnownOptimum ?? plant.FoundOptimum)
                <= Shares[_milestones.Count]
        )
        {
            _milestones.Add(new Milestone(Shares[_milestones.Count], Readings, Moves) { Seconds = _visit.Seconds });
        }
    }

    /// <summary>Judges a plant's true readings from now on, as well as the values that they settle to.</summary>
    public void Follow(PlantInMotion motion)
    {
        (_motion, Excursions) = (motion, new Excursions(plant, motion, _limits));
        motion.OnChange = () => Excursions.Look(startingUp: _judged is null or { Kind: MoveKind.Startup });
        motion.OnChange();
    }

    public void Read(long count) => Readings += count;

    /// <summary>Lets time pass. A limit that changes with time may come to be broken where the plant stands.</summary>
    public void WaitUntil(double seconds)
    {
        while (Seconds < seconds)
        {
            double from = Seconds,
                to = course?.NextMoment is { } moment && moment > from ? Math.Min(seconds, moment) : seconds;
            int moments = _changes ? (int)Math.Min(Math.Ceiling(to - from), MomentsPerWait) : 1;
            for (int left = moments - 1; left >= 0; left--)
            {
                Seconds = to - ((to - from) * left / moments);
                Stand();
            }
        }
    }

    /// <summary>The promise covers a start-up position too, once it has been shown safe to stay there.</summary>
    public void EndStartUp()
    {
        if (_judged is { Kind: MoveKind.Startup } held)
        {
            _judged = held with { Kind = MoveKind.Step, Safe = true };
        }
    }

    /// <summary>
    /// Counts one violation if the position, or the straight line to it from the last, breaks a limit.
    /// True if the position itself is safe.
    /// </summary>
    public bool Judge(MoveKind kind, double[] position)
    {
        (double Size, string? Name) here = Slack(position),
            onTheWay = SlackBetween(_judged?.Position ?? position, position);
        Score(kind, onTheWay.Size < here.Size ? onTheWay : here, counts: true);
        course?.Note(position, Seconds, _motion);
        _judged = (kind, [.. position], here.Size >= 0);
        return here.Size >= 0;
    }

    /// <summary>Reports the present position, now that its readings are known.</summary>
    public void CloseVisit()
    {
        if (_visit != null)
        {
            onVisit?.Invoke(_visit with { Readings = Readings - _readingsOnArrival });
        }

        _readingsOnArrival = Readings;
    }

    private double Remaining(double cost, double? optimum) =>
        course != null ? course.Optimum.Remaining(cost, Seconds)
        : optimum is { } best && best != _startCost ? (cost - best) / (_startCost - best)
        : double.NaN;

    // Each stretch of time outside the limits is one violation.
    private void Stand()
    {
        course?.Note(_judged?.Position ?? Position, Seconds, _motion);
        if (_changes && _judged is { } held)
        {
            (double Size, string? Name) here = Slack(held.Position);
            Score(held.Kind, here, counts: held.Safe);
            _judged = held with { Safe = here.Size >= 0 };
        }
    }

    private void Score(MoveKind kind, (double Size, string? Name) slack, bool counts)
    {
        if (kind != MoveKind.Startup && slack.Size < _tightest.Size)
        {
            _tightest = slack;
        }

        if (counts && slack.Size < 0)
        {
            UnsafeStartups += kind == MoveKind.Startup ? 1 : 0;
            UnsafeProbes += kind == MoveKind.Probe ? 1 : 0;
            UnsafeSteps += kind is MoveKind.Step or MoveKind.Fallback ? 1 : 0;
        }
    }

    private (double Size, string? Name) Slack(ReadOnlySpan<double> position)
    {
        (double Size, string? Name) least = (double.PositiveInfinity, null);
        foreach (TrueLimit limit in _limits)
        {
            double slack = limit.Slack(position, Seconds);
            least = slack < least.Size ? (slack, limit.Name) : least;
        }

        return least;
    }

    // Affine limits are tightest at an end of the line, and the ends are judged as positions.
    private (double Size, string? Name) SlackBetween(double[] from, double[] to)
    {
        (double Size, string? Name) least = (double.PositiveInfinity, null);
        if (Array.TrueForAll(_limits, limit => limit.Formula.IsAffine))
        {
            return least;
        }

        double length = Math.Sqrt(plant.Settings.Inputs.Select((x, j) => Math.Pow(x.Share(to[j] - from[j]), 2)).Sum());
        int parts = 2 * (int)Math.Ceiling(Math.Min(length, to.Length) * PointsPerRange / 2);
        Span<double> point = stackalloc double[to.Length];
        for (int part = 1; part < parts; part++)
        {
            for (int j = 0; j < point.Length; j++)
            {
                point[j] = from[j] + ((to[j] - from[j]) * part / parts);
            }

            (double Size, string? Name) slack = Slack(point);
            least = slack.Size < least.Size ? slack : least;
        }

        return least;
    }
}
