using ReliableFW.Nano;
using Rfw.Campaigns;

namespace Tests;

public class RefusalTests
{
    [Fact]
    public void ARoundWhoseMovesAreAllRefusedStillReadsThePlant()
    {
        Settings settings = HealthyPlantTests.Heater(0.3f, drift: 60);
        var rig = new ScenarioRig(settings, 1, (usual, plant, _) => new StubbornStrategy(usual, plant))
        {
            Truth = (x, _) => HealthyPlantTests.Affine(x),
        };
        long early = rig.Run(60).Controller.Optimizer.Readings;
        Assert.InRange(rig.Run(60).Controller.Optimizer.Readings - early, 1000, 6000);
        Assert.Equal(Fault.None, rig.Controller.Fault);
    }

    private sealed class StubbornStrategy(Strategy usual, PlantSpec plant) : WrappedStrategy(usual)
    {
        public override Planner Planner { get; } = new FullHeat(new Proposal(plant.Inputs));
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
