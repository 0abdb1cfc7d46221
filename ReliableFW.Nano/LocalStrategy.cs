namespace ReliableFW.Nano;

/// <summary>For plants with curved, drifting, slow or stepped sensors, a measured cost or known limits, or with no limit on any sensor.</summary>
internal sealed class LocalStrategy : Strategy
{
    private const string Why =
        " with curvature, drift, a response, overshoot or resolution, a measured cost or known limits, or with no limit on a sensor";

    private readonly LocalEvidence _evidence;
    private readonly LocalBounds _copy;
    private readonly RunProgress _progress;
    private readonly Tempo? _tempo;

    public LocalStrategy(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective)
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
        _progress = progress;
        _tempo = plant.Drifts ? new Tempo(plant) : null;
        _evidence = new LocalEvidence(settings, plant, objective as IMeasuredObjective, Lease);
        _copy = new LocalBounds(plant, settings.Limits, progress.Model);
        LocalModel model = new(plant);
        Proposal proposal = new(plant.Inputs);
        StartUp = new LocalStartUp(plant, progress, _copy, model.Centre, _tempo, proposal);
        Planner = new LocalPlanner(settings, plant, progress, objective, _copy, model, _tempo, proposal);
    }

    public override Evidence Evidence => _evidence;

    public override Planner StartUp { get; }

    public override Planner Planner { get; }

    public override Lease? Lease { get; }

    // The gate's lease will begin when the planning is done, so the planners look that much further ahead.
    public override void Brief()
    {
        long until = 0;
        if (_evidence.Transient is { } transient)
        {
            transient.CopyTo(_copy.Transient!);
            _progress.Timing.Response = transient.LongestResponse;
        }

        if (_tempo != null)
        {
            _tempo.Set(_progress.Timing, _progress.BatchUnit);
            _tempo.Now = Lease!.Now;
            Lease.Seconds = _tempo.LeaseSeconds;
            Lease.MoveSeconds = _tempo.MoveSeconds;
            until = Lease.Horizon + (long)_progress.Timing.Planning;
        }

        _evidence.CopyTo(_copy.Sensors, until);
    }
}
