using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>How one run ended. Its properties are the fields of `rfw simulate --json`.</summary>
internal sealed record RunResult
{
    public RunResult(Plant plant, int seed, Referee referee)
    {
        static double? IfFinite(double value) => double.IsFinite(value) ? value : null;
        double cost = plant.Objective.At(referee.Position, time: referee.Seconds);
        Seed = seed;
        Position = plant
            .InputNames.Zip(referee.Position, (name, value) => KeyValuePair.Create(name, (float)value))
            .ToDictionary();
        Cost = IfFinite(cost);
        Remaining = IfFinite(referee.Remaining(cost));
        MeanRemaining = referee.Course?.MeanRemaining;
        Readings = referee.Readings;
        Moves = referee.Moves;
        SmallestSlack = IfFinite(referee.SmallestSlack);
        TightestSensor = referee.TightestSensor;
        UnsafeSteps = referee.UnsafeSteps;
        UnsafeProbes = referee.UnsafeProbes;
        UnsafeStartups = referee.UnsafeStartups + (referee.Excursions?.TransientInStartUp ?? 0);
        UnsafeTransients = referee.Excursions?.Transient ?? 0;
        Excursions = referee.Excursions?.Count;
        Milestones = referee.Milestones;
    }

    public int Seed { get; }

    public Status Status { get; init; }

    public Fault Fault { get; init; }

    /// <summary>When the fault was latched.</summary>
    public double? FaultSeconds { get; init; }

    /// <summary>Each time that the controller started over by itself.</summary>
    public IReadOnlyList<Recovered> Recoveries { get; init; } = [];

    /// <summary>Each time that a true reading was past a limit, if the readings were followed.</summary>
    public IReadOnlyList<Excursion> PastLimit { get; init; } = [];

    public int PowerCuts { get; init; }

    /// <summary>The sensor or input at fault, or else the limit that blocks progress.</summary>
    public string? Blocking { get; init; }

    public Dictionary<string, float> Position { get; }

    public double? Cost { get; }

    /// <summary>The share of the start's distance from the known optimum that is left.</summary>
    public double? Remaining { get; }

    /// <summary>In a run of a set length, the mean of that share against the moving optimum, from hour 2 on.</summary>
    public double? MeanRemaining { get; }

    public float? EstimatedGap { get; init; }

    /// <summary>The part of that gap which the declared tolerances and the inputs' steps must cost.</summary>
    public float? UnavoidableGap { get; init; }

    public float? EstimatedGain { get; init; }

    public long Readings { get; }

    public long Moves { get; }

    /// <summary>The plant's time.</summary>
    public double Seconds { get; init; }

    public Simulated Simulated { get; init; }

    public double? SmallestSlack { get; }

    public string? TightestSensor { get; }

    public long Violations => UnsafeSteps + UnsafeProbes + UnsafeTransients;

    public long UnsafeSteps { get; }

    public long UnsafeProbes { get; }

    public long UnsafeStartups { get; }

    /// <summary>The times after start-up that a true reading passed a limit on its way to a value inside.</summary>
    public long UnsafeTransients { get; }

    /// <summary>The times after start-up that a true reading passed a limit at all; null if it was not followed.</summary>
    public long? Excursions { get; }

    public IReadOnlyList<Milestone> Milestones { get; }

    /// <summary>Null for an estimate that the optimiser or its telemetry marks as unknown.</summary>
    public static float? IfKnown(double estimate) => Math.Abs(estimate) < Optimizer.UnknownGap / 2 ? (float)estimate : null;

    public Milestone? Within(double share) => Milestones.FirstOrDefault(milestone => milestone.Share == share);

    public RunResult From(Optimizer optimizer, Settings settings) =>
        this with
        {
            Status = optimizer.Status,
            EstimatedGap = IfKnown(optimizer.EstimatedGap),
            UnavoidableGap = IfKnown(optimizer.EstimatedGap) == null ? null : IfKnown(optimizer.UnavoidableGap),
            EstimatedGain = IfKnown(optimizer.EstimatedGain),
            Blocking =
                optimizer.BlockingSensor >= 0
                    ? $"{settings.Sensors[optimizer.BlockingSensor].Name} {Text.Word(optimizer.BlockingSide)}"
                : optimizer.BlockingLimit >= 0
                    ? $"{settings.Limits[optimizer.BlockingLimit].Name} {Text.Word(optimizer.BlockingSide)}"
                : null,
        };
}
