namespace ReliableFW.Nano;

/// <summary>For plants with curved, drifting, slow or stepped sensors, a measured cost or known limits, or with no limit on any sensor.</summary>
internal sealed class CurvedStrategy : Strategy
{
    private const string Why =
        " with curvature, drift, a response, overshoot or resolution, a measured cost or known limits, or with no limit on a sensor";

    private readonly CurvedEvidence _evidence;
    private readonly Workspace _work;

    public CurvedStrategy(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective)
    {
        SettingsCheck.Require(
            settings.Method == Method.Adaptive,
            "Method",
            null,
            "must be adaptive: no other keeps its promise" + Why
        );
        SettingsCheck.Require(settings.Radius == ConfidenceRadius.Mixed, "Radius", null, "must be left at mixed" + Why);
        SettingsCheck.Require(plant.Inputs <= Settings.MaxCurvedInputs, "Inputs", null, "must number at most 12" + Why);
        Lease = plant.Drifts ? new Lease(plant) : null;
        _evidence = new CurvedEvidence(settings, plant, objective as IMeasuredObjective, Lease);
        _work = new Workspace(settings, plant, progress, objective);
        Proposal proposal = new(plant.Inputs);
        StartUp = new CurvedStartUp(_work, proposal);
        Planner = new CurvedPlanner(_work, settings.Seed, proposal);
    }

    public override Evidence Evidence => _evidence;

    public override Planner StartUp { get; }

    public override Planner Planner { get; }

    public override Lease? Lease { get; }

    // The gate's lease will begin when the planning is done, so the planners look that much further ahead.
    public override void Brief()
    {
        Timing timing = _work.Progress.Timing;
        long until = 0;
        if (_evidence.Transient is { } transient)
        {
            transient.CopyTo(_work.Bounds.Transient!);
            timing.Response = transient.LongestResponse;
        }

        if (_work.Schedule is { } schedule)
        {
            schedule.Set(timing, _work.Progress.BatchUnit);
            schedule.Now = Lease!.Now;
            Lease.Seconds = schedule.LeaseSeconds;
            Lease.MoveSeconds = schedule.MoveSeconds;
            until = Lease.Horizon + (long)timing.Planning;
        }

        _evidence.CopyTo(_work.Bounds.Sensors, until);
    }
}
