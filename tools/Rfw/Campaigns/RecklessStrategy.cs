using ReliableFW.Nano;

namespace Rfw.Campaigns;

/// <summary>
/// The usual planner, except that each of its moves first tries a leap to a random place. The usual planner keeps well
/// clear of trouble, so only this shows that the gate alone keeps the promise.
/// </summary>
internal sealed class RecklessStrategy(Strategy usual, PlantSpec plant, Random random) : WrappedStrategy(usual)
{
    public override Planner Planner { get; } = new Leaper(usual.Planner, plant, random);

    // It writes over the usual planner's own proposal, which is how that planner learns where the plant went.
    private sealed class Leaper(Planner usual, PlantSpec plant, Random random) : Planner(usual.Proposal)
    {
        private const int Leaps = 2;

        private readonly float[] _planned = new float[plant.Inputs + 1];
        private int _leapsLeft;

        public override void Restart() => usual.Restart();

        public override Job BeginRound()
        {
            Await(usual.BeginRound());
            return this;
        }

        public override void Approved() => usual.Approved();

        public override void Refused(Limit limit)
        {
            if (_leapsLeft == 0)
            {
                usual.Refused(limit);
            }
            else if (--_leapsLeft == 0)
            {
                _planned.CopyTo(Proposal.Position, 0);
            }
            else
            {
                Leap();
            }
        }

        protected override bool Step()
        {
            _leapsLeft = Proposal is { Target: Target.Position, Outcome: Status.Running } ? Leaps : 0;
            if (_leapsLeft != 0)
            {
                Proposal.Position.CopyTo(_planned, 0);
                Leap();
            }

            return true;
        }

        private void Leap()
        {
            float reach = MathF.Pow(0.05f, random.NextSingle());
            for (int j = 0; j < plant.Inputs; j++)
            {
                Proposal.Position[j] = _planned[j] + (reach * ((2 * random.NextSingle()) - 1));
            }
        }
    }
}
