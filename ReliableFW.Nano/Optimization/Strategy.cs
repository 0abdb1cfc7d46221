namespace ReliableFW.Nano;

/// <summary>A kind of evidence, and the planners that understand it. A new kind of plant is a new subclass, and nothing else.</summary>
internal abstract class Strategy
{
    public abstract Evidence Evidence { get; }

    /// <summary>Plans until a position has passed.</summary>
    public abstract Planner StartUp { get; }

    /// <summary>Plans from then on.</summary>
    public abstract Planner Planner { get; }

    /// <summary>Null if nothing drifts.</summary>
    public virtual Lease? Lease => null;

    public static Strategy For(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective) =>
        IsAffine(plant, objective)
            ? new AffineStrategy(settings, plant, progress, objective)
            : new CurvedStrategy(settings, plant, progress, objective);

    /// <summary>The tools that build a plant's firmware ask this too, and leave the other strategy out.</summary>
    public static bool IsAffine(PlantSpec plant, IObjective objective)
    {
        int limits = 0;
        for (int i = 0; i < plant.Sensors; i++)
        {
            limits += plant.LimitCount(i);
        }

        return limits != 0
            && !plant.Curved
            && !(plant.Drifts || plant.Lags || plant.Overshoots || plant.Stepped)
            && plant.Channels == plant.Sensors
            && objective is not IMeasuredObjective;
    }

    /// <summary>Renews the planners' copy of the evidence, and sets the length of the round's lease.</summary>
    public abstract void Brief();
}
