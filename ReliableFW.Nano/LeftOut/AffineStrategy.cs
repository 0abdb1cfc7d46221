using System;

namespace ReliableFW.Nano;

/// <summary>Takes the affine strategy's place in the firmware of any other plant.</summary>
internal sealed class AffineStrategy : Strategy
{
    public AffineStrategy(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective) =>
        throw new NotSupportedException(
            "these settings describe an affine plant, and this firmware was built without the planner for one; "
                + "make the change in the plant file and run rfw build again"
        );

    public override Evidence Evidence => null!;

    public override Planner StartUp => null!;

    public override Planner Planner => null!;

    public override void Brief() { }
}
