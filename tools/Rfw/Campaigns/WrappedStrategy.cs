using ReliableFW.Nano;

namespace Rfw.Campaigns;

/// <summary>The usual strategy, but for the parts that a campaign or a test overrides.</summary>
internal abstract class WrappedStrategy(Strategy wrapped) : Strategy
{
    public override Evidence Evidence => wrapped.Evidence;

    public override Planner StartUp => wrapped.StartUp;

    public override Planner Planner => wrapped.Planner;

    public override Lease? Lease => wrapped.Lease;

    public override void Brief() => wrapped.Brief();
}
