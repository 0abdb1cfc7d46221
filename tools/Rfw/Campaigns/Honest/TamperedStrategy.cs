using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Campaigns.Honest;

/// <summary>The usual strategy, less a part of its safety test or of its patience.</summary>
/// <param name="usual">The strategy.</param>
/// <param name="omitted">The line's lease or the unsettled term; any other changes nothing.</param>
/// <param name="hasty">A lagging plant is read as soon as is allowed. The bound must hold whatever the planner waits for.</param>
internal sealed class TamperedStrategy(Strategy usual, Omission omitted, bool hasty) : WrappedStrategy(usual)
{
    public override Evidence Evidence { get; } =
        omitted == Omission.UnsettledTerm ? new TakenAsSettled(usual.Evidence) : usual.Evidence;

    public override Planner Planner { get; } = new Tampered(usual.Planner, omitted == Omission.LineLease ? usual.Lease : null, hasty);

    private sealed class Tampered(Planner usual, Lease? forgotten, bool hasty) : Planner(usual.Proposal)
    {
        public override void Restart() => usual.Restart();

        public override Job BeginRound()
        {
            Await(usual.BeginRound());
            return this;
        }

        public override void Refused(Limit limit) => usual.Refused(limit);

        // A move that counts as over once it is approved has no lease on its line.
        public override void Approved()
        {
            usual.Approved();
            forgotten?.Arrive();
        }

        protected override bool Step()
        {
            Proposal.Rest = hasty ? 0 : Proposal.Rest;
            return true;
        }
    }

    private sealed class TakenAsSettled(Evidence usual) : Evidence
    {
        public override float Radius => usual.Radius;

        public override Transient? Transient => usual.Transient;

        public override Job BeginAdd(float[] z, float[] means, long count, MoveKind kind)
        {
            Transient?.RestedAtBatch = Scalar.Huge;
            return usual.BeginAdd(z, means, count, kind);
        }

        public override void Clear() => usual.Clear();

        public override void Recall(Bounds earlier) => usual.Recall(earlier);

        public override int Bound(float[] z, int first, Bounds bounds) => usual.Bound(z, first, bounds);

        public override float Slope(int sensor, int input) => usual.Slope(sensor, input);

        public override float AtStart(int sensor) => usual.AtStart(sensor);

        protected override bool Step() => true;
    }
}
