namespace ReliableFW.Nano.Tests;

/// <summary>
/// The usual evidence and start-up, then a planner that asks for wild, NaN and just-outside positions on the wedge, for short
/// hops, for moves of one input, for untested probes, and for targets that do not exist. It spoils its proposal whenever the
/// gate has looked at it.
/// </summary>
internal sealed class HostileStrategy : Strategy
{
    private readonly Strategy _usual;
    private readonly HostilePlanner _planner;

    public HostileStrategy(Strategy usual, PlantSpec plant, int seed, Evidence evidence = null)
    {
        Evidence = evidence ?? usual.Evidence;
        _usual = usual;
        _planner = new HostilePlanner(plant, seed);
    }

    /// <summary>Runs whenever the planner has the turn.</summary>
    public System.Action Mischief
    {
        set => _planner.Mischief = value;
    }

    public int Approvals => _planner.Approvals;

    public int Refusals => _planner.Refusals;

    public override Evidence Evidence { get; }

    public override Planner StartUp => _usual.StartUp;

    public override Planner Planner => _planner;

    public override Lease Lease => _usual.Lease;

    public override void Brief() => _usual.Brief();

    private sealed class HostilePlanner : Planner
    {
        public System.Action Mischief;
        public int Approvals;
        public int Refusals;

        private readonly Wedge _random;
        private readonly float[] _approved = new float[2];

        public HostilePlanner(PlantSpec plant, int seed)
            : base(new Proposal(plant.Inputs)) => _random = new Wedge(seed);

        public override void Restart() => Approvals = Refusals = 0;

        public override Job BeginRound() => Begun();

        public override void Approved()
        {
            if (Proposal.Target == Target.Position)
            {
                Approvals++;
                _approved[0] = Proposal.Position[0];
                _approved[1] = Proposal.Position[1];
            }

            Proposal.Position[0] = Proposal.Position[1] = 0.8f;
            Mischief?.Invoke();
        }

        public override void Refused(Limit limit)
        {
            Refusals++;
            Step();
        }

        protected override bool Step()
        {
            Mischief?.Invoke();
            float[] z = Proposal.Position;
            int trick = Pick(8);
            z[0] = _random.Unit();
            z[1] = _random.Unit();
            z[2] = trick == 0 ? _random.Unit() : 1;
            if (trick == 1)
            {
                z[Pick(2)] = Pick(2) == 0 ? float.NaN : float.PositiveInfinity * _random.Unit();
            }
            else if (trick == 2)
            {
                z[Pick(2)] *= Pick(2) == 0 ? 1e12f : 1e38f;
            }
            else if (trick == 3)
            {
                // A curved bound reaches only so far, so leaps alone might never leave the start.
                z[0] = _approved[0] + 0.05f * z[0];
                z[1] = _approved[1] + 0.05f * z[1];
            }
            else if (trick > 3)
            {
                // The limit x + y ≤ 10 is z₀ + z₁ ≤ 0.6. These lie on either side of it, at every scale.
                z[0] = 0.25f + 0.08f * _random.Unit();
                z[1] = 0.6f - z[0] + 0.1f * _random.Unit() / (1 << Pick(20));
            }

            if (Pick(4) == 0)
            {
                int held = Pick(2);
                z[held] = _approved[held];
            }

            Proposal.Keep = Pick(2) == 0;
            Proposal.LeavesBest = Pick(4) == 0;
            Proposal.ProbeInput = Pick(4) - 1;
            Proposal.ProbeUp = Pick(2) == 0;
            Proposal.Go(
                Pick(3) == 0 ? (Target)Pick(7) : Target.Position,
                (MoveKind)Pick(4),
                Pick(10) == 0 ? float.NaN : 16 * Pick(3)
            );
            return true;
        }

        private int Pick(int count) => (int)((_random.Unit() + 1.733f) / 3.466f * count);
    }
}
