namespace ReliableFW.Nano;

/// <summary>
/// What the curved planner's parts share. Each holds only this, since every reference costs a device 12 bytes.
/// It leads to the planners' copy of the evidence, and never to the evidence itself.
/// </summary>
internal sealed class Workspace
{
    public readonly PlantSpec Plant;
    public readonly RunProgress Progress;
    public readonly CurvedBounds Bounds;
    public readonly LocalModel Model;
    public readonly QuadraticFit Fit;
    public readonly CostExpansion Cost;
    public readonly BarrierDescent Descent;
    public readonly CentralPath Path;
    public readonly SafeLineSearch LineSearch;
    public readonly CurvedStep Step;
    public readonly BatchSize Batches;

    /// <summary>From the centre to where the round proposes to go.</summary>
    public readonly float[] Move;

    /// <summary>Null unless the plant drifts.</summary>
    public readonly DriftSchedule? Schedule;

    /// <summary>Null if it does, since an old cost then says nothing.</summary>
    public readonly Incumbent? Best;

    /// <summary>Both are null unless the cost's shape is fitted.</summary>
    public readonly CostHistory? History;
    public readonly TrustRegion? Trust;

    // A part's constructor may read only what has been made before it.
    public Workspace(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective)
    {
        Plant = plant;
        Progress = progress;
        Move = new float[plant.Inputs + 1];
        Schedule = plant.Drifts ? new DriftSchedule(plant) : null;
        Best = plant.Drifts ? null : new Incumbent(plant.Inputs);
        Bounds = new CurvedBounds(plant, settings.Limits, progress.Model);
        Model = new LocalModel(plant);
        RegressionSet pool = new(this);
        Fit = new QuadraticFit(this, objective as IMeasuredObjective, pool);
        Cost = new CostExpansion(this, settings, objective);
        History = Fit.FitsCost ? new CostHistory(this, pool, settings.Maximize) : null;
        Trust = Fit.FitsCost ? new TrustRegion(this) : null;
        Descent = new BarrierDescent(this);
        Path = new CentralPath(this);
        LineSearch = new SafeLineSearch(this);
        Step = new CurvedStep(this);
        Batches = new BatchSize(this, settings);
    }
}
