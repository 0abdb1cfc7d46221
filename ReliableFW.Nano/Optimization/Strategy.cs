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
        plant.Affine
            ? new AffineStrategy(settings, plant, progress, objective)
            : new CurvedStrategy(settings, plant, progress, objective);

    /// <summary>Renews the planners' copy of the evidence, and sets the length of the round's lease.</summary>
    public abstract void Brief();
}
