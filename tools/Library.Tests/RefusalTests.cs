using ReliableFW.Nano;

namespace Tests;

public class RefusalTests
{
    [Fact]
    public void ARoundWhoseMovesAreAllRefusedStillReadsThePlant()
    {
        Settings settings = new([new("heater", 0, 100, 20, 5)], [new("temperature", 0.3f) { Max = 70, Drift = 60 }]);
        var rig = new ScenarioRig(settings, 1, (usual, plant, _) => new StubbornStrategy(usual, plant))
        {
            Truth = (x, _) => 22 + (0.7 * x[0]),
        };
        long early = rig.Run(60).Controller.Optimizer.Readings;
        Assert.InRange(rig.Run(60).Controller.Optimizer.Readings - early, 1000, 6000);
        Assert.Equal(Fault.None, rig.Controller.Fault);
    }

    private sealed class StubbornStrategy(Strategy usual, PlantSpec plant) : Strategy
    {
        public override ReliableFW.Nano.Evidence Evidence => usual.Evidence;

        public override Planner StartUp => usual.StartUp;

        public override Planner Planner { get; } = new FullHeat(new Proposal(plant.Inputs));

        public override Lease Lease => usual.Lease;

        public override void Brief() => usual.Brief();
    }

    private sealed class FullHeat(Proposal proposal) : Planner(proposal)
    {
        public override void Restart() { }

        public override Job BeginRound() => this;

        public override void Approved() { }

        public override void Refused(Limit limit) { }

        protected override bool Step()
        {
            Proposal.GoTo([0.8f, 1], keep: true, MoveKind.Step, readings: 64);
            return true;
        }
    }
}
