namespace ReliableFW.Nano;

/// <summary>Proposes a position and a batch. It knows the plant only through a copy of the evidence, and never sees the gate.</summary>
internal abstract class Planner : CompositeJob
{
    /// <summary>Filled in by the time that a round's job is done.</summary>
    public readonly Proposal Proposal;

    protected Planner(Proposal proposal) => Proposal = proposal;

    public abstract void Restart();

    public abstract Job BeginRound();

    /// <summary>The gate has taken the proposal.</summary>
    public abstract void Approved();

    /// <summary>The gate has refused the proposal, so this must make another.</summary>
    /// <param name="limit">The limit that refused it, if it was a limit.</param>
    public abstract void Refused(Limit limit);
}
