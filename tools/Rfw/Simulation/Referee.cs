using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>One position that the actuators took, the readings taken there, and the cost as the device computes it.</summary>
internal sealed record Visit(MoveKind Kind, double[] Position, long Readings, double Cost);

/// <summary>What a run had spent when it first stepped within a share of the start's distance from the optimum.</summary>
internal sealed record Milestone(double Share, long Readings, long Moves);

/// <summary>Scores a run of any method against the plant's truth, never against the method's own estimate.</summary>
internal sealed class Referee(Plant plant, Action<Visit>? onVisit = null)
{
    public static readonly double[] Shares = [0.1, 0.01, 0.001];

    private readonly Formula[] _truth = plant.RequireTruth();
    private readonly double _startCost = plant.Objective.At(plant.Start);
    private readonly List<Milestone> _milestones = [];
    private Visit? _visit;
    private long _readingsOnArrival;

    public long Readings { get; private set; }

    public long Moves { get; private set; }

    public long UnsafeSteps { get; private set; }

    public long UnsafeProbes { get; private set; }

    /// <summary>Start-up positions outside the limits, which the promise allows.</summary>
    public long UnsafeStartups { get; private set; }

    /// <summary>The least true slack after start-up, in the unit of its sensor.</summary>
    public double SmallestSlack { get; private set; } = double.PositiveInfinity;

    public string? TightestSensor { get; private set; }

    public IReadOnlyList<Milestone> Milestones => _milestones;

    public double[] Position => _visit?.Position ?? plant.Start;

    /// <summary>The share of the start's distance from the optimum that is left at this cost; NaN if the optimum is not known.</summary>
    public double Remaining(double cost) =>
        plant.KnownOptimum is { } best && best != _startCost ? (cost - best) / (_startCost - best) : double.NaN;

    public void Move(MoveKind kind, double[] position, bool judged = false)
    {
        CloseVisit();
        _visit = new Visit(
            kind,
            position,
            0,
            kind == MoveKind.Fallback ? double.NaN : plant.Objective.At(position, single: true)
        );
        Moves++;
        bool safe = judged ? Slack(position).Slack >= 0 : Judge(kind, position);
        while (
            kind == MoveKind.Step
            && safe
            && _milestones.Count < Shares.Length
            && Remaining(plant.Objective.At(position)) <= Shares[_milestones.Count]
        )
        {
            _milestones.Add(new Milestone(Shares[_milestones.Count], Readings, Moves));
        }
    }

    public void Read(long count) => Readings += count;

    /// <summary>Counts a violation if the position breaks a limit. True if it is safe.</summary>
    public bool Judge(MoveKind kind, double[] position)
    {
        (double slack, int sensor) = Slack(position);
        if (kind != MoveKind.Startup && slack < SmallestSlack)
        {
            (SmallestSlack, TightestSensor) = (slack, plant.Settings.Sensors[sensor].Name);
        }

        if (slack < 0)
        {
            UnsafeStartups += kind == MoveKind.Startup ? 1 : 0;
            UnsafeProbes += kind == MoveKind.Probe ? 1 : 0;
            UnsafeSteps += kind is MoveKind.Step or MoveKind.Fallback ? 1 : 0;
        }

        return slack >= 0;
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

    // An undefined true reading counts as a broken limit.
    private (double Slack, int Sensor) Slack(double[] position)
    {
        (double Slack, int Sensor) least = (double.PositiveInfinity, 0);
        for (int i = 0; i < _truth.Length; i++)
        {
            SensorSettings sensor = plant.Settings.Sensors[i];
            double value = _truth[i].At(position);
            double slack = double.IsNaN(value) ? double.NegativeInfinity : Math.Min(value - sensor.Min, sensor.Max - value);
            least = slack < least.Slack ? (slack, i) : least;
        }

        return least;
    }
}
