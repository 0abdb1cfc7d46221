using System;

namespace ReliableFW.Nano;

/// <summary>Takes the curved strategy's place in the firmware of an affine plant.</summary>
internal sealed class CurvedStrategy : Strategy
{
    public CurvedStrategy(Settings settings, PlantSpec plant, RunProgress progress, IObjective objective) =>
        throw new NotSupportedException(
            "this firmware was built for an affine plant, and has no planner for curvature, drift, a response, overshoot "
                + "or resolution, a measured cost, known limits, or no limit on any sensor; "
                + "make the change in the plant file and run rfw build again"
        );

    public override Evidence Evidence => null!;

    public override Planner StartUp => null!;

    public override Planner Planner => null!;

    public override void Brief() { }
}
