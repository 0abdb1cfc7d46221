namespace ReliableFW.Nano;

/// <summary>For plants whose sensors are all affine in the inputs.</summary>
internal sealed class AffineStrategy : Strategy
{
    private readonly AffineEvidence _evidence;
    private readonly AffineFit _copy;

    public AffineStrategy(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective)
    {
        bool adaptive = settings.Method == Method.Adaptive;
        Storm gradient = new(objective, plant, progress, settings);

        // The planners take turns. Through start-up the iterate is the start.
        Proposal proposal = new(plant.Inputs);
        AffineEstimate atIterate = new(plant);
        _evidence = new AffineEvidence(settings, plant);
        _copy = new AffineFit(plant, adaptive ? LinearProblem.MostGradients : 0);
        StartUp = new StartUp(
            plant,
            _copy,
            progress,
            adaptive ? 1 : new PaperSchedule(settings).ReadingsPerProbe(0),
            atIterate,
            proposal
        );
        Planner = adaptive
            ? new AffinePlanner(settings, plant, _copy, progress, gradient, atIterate, proposal)
            : new PaperPlanner(settings, plant, _copy, progress, gradient, proposal);
    }

    public override Evidence Evidence => _evidence;

    public override Planner StartUp { get; }

    public override Planner Planner { get; }

    public override void Brief() => _evidence.CopyFitTo(_copy);
}
