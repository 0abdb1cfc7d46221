using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

/// <summary>The wedge with a coarse x. A slight curvature is declared, so that it has the curved strategy.</summary>
[TestClass]
public class DiagonalTests
{
    private const float Step = 0.4f;

    [TestMethod]
    public void OnlyADiagonalMoveNeedsRoomForHalfAStep()
    {
        // z is a tenth of the way from (2, 2). The limit is x + y ≤ 10, and half a step is 0.2.
        SafetyGate gate = GateUnderAKnownLimit();
        Assert.IsFalse(SafetyGateTests.Approves(gate, 0.4f, 0.19f));
        Assert.IsTrue(SafetyGateTests.Approves(gate, 0.4f, 0.17f) && SafetyGateTests.Approves(gate, 0.4f, 0.195f));
        Assert.IsFalse(SafetyGateTests.Approves(gate, 0.2f, 0.1f));
        Assert.IsTrue(SafetyGateTests.Approves(gate, 0.2f, 0.195f));
    }

    [TestMethod]
    public void TheReturnPathTakesNoDiagonalShortcutWithoutThatRoom()
    {
        SafetyGate gate = GateUnderAKnownLimit();
        Assert.IsTrue(SafetyGateTests.Approves(gate, 0.4f, 0.17f) && gate.WaypointsToPosition == 1);
        Assert.IsTrue(SafetyGateTests.Approves(gate, 0.4f, 0.195f) && gate.WaypointsToPosition == 2);
        Assert.IsTrue(SafetyGateTests.Approves(gate, 0.4f, 0.196f) && gate.WaypointsToPosition == 2);
    }

    [TestMethod]
    [DataRow(1, 0)]
    [DataRow(2, 25)]
    public void NoWriteBreaksALimitWhateverIsProposedAndWheneverItIsStopped(int seed, int stepOfYInHundredths)
    {
        float slack = SlackUnderAHostilePlanner(seed, stepOfYInHundredths / 100f, forgetsDiagonals: false);
        Assert.IsTrue(0 <= slack && slack < Step / 2, "least slack " + slack);
    }

    [TestMethod]
    public void WithoutTheRoomForDiagonalsOneDoes() => Assert.IsTrue(SlackUnderAHostilePlanner(1, 0, forgetsDiagonals: true) < 0);

    [TestMethod]
    public void TheResultIsNearerItsLimitThanHalfAStepAndIsReturnedToAfterAPowerCut()
    {
        MemoryStore store = new();
        Settings settings = CreateSettings(0);
        settings.Sensors[1].Max = 4;
        settings.Accuracy = 0.5f;
        WedgeRig before = Holding(new WedgeRig(settings, store: store)),
            after = Holding(new WedgeRig(settings, store: store));
        Assert.IsTrue(10 - before.Position[0] - before.Position[1] < Step / 3);
        Assert.IsTrue(after.Controller.RecordStatus == RecordStatus.Confirmed && Scalar.AreEqual(after.Position, before.Position));
    }

    private static WedgeRig Holding(WedgeRig rig)
    {
        rig.Controller.Start();
        rig.RunUntil(ControllerState.Holding);
        rig.Run(100);
        return rig;
    }

    private static Settings CreateSettings(float stepOfY)
    {
        Settings settings = Wedge.CreateSettings();
        settings.Inputs[0].Resolution = Step;
        settings.Inputs[1].Resolution = stepOfY;
        settings.Sensors[0].Curvature = 0.01f;
        return settings;
    }

    private static SafetyGate GateUnderAKnownLimit()
    {
        Settings settings = new(CreateSettings(0).Inputs, new SensorSettings[0])
        {
            Limits = new[] { new KnownLimit("sum", new Sum()) { Max = 10 } },
        };
        SafetyGate gate = new Optimizer(settings, new Wedge(1), 1, ramped: true).Gate;
        Assert.IsTrue(SafetyGateTests.Approves(gate, 0, 0));
        return gate;
    }

    private static float SlackUnderAHostilePlanner(int seed, float stepOfY, bool forgetsDiagonals)
    {
        WedgeRig rig = new(
            CreateSettings(stepOfY),
            (usual, spec, _) => new HostileStrategy(usual, spec, seed, forgetsDiagonals ? new NoDiagonals(usual.Evidence) : null)
        );
        for (int run = 0; run < 4; run++)
        {
            Assert.IsTrue(rig.Controller.Start());
            rig.Run(3000);
            while (!rig.Controller.Moving && rig.Controller.State == ControllerState.Running)
            {
                rig.Tick();
            }

            rig.Run(run);
            rig.Controller.Stop();
            rig.RunUntil(ControllerState.Idle);
        }

        return rig.SmallestSlack;
    }

    private sealed class Sum : ILimitFormula
    {
        public float Value(float[] position) => position[0] + position[1];

        public void Gradient(float[] position, float[] gradient) => gradient[0] = gradient[1] = 1;
    }

    private sealed class NoDiagonals : Evidence
    {
        private readonly Evidence _usual;

        public NoDiagonals(Evidence usual) => _usual = usual;

        public override float Radius => _usual.Radius;

        public override void Clear() => _usual.Clear();

        public override Job BeginAdd(float[] z, float[] means, long count, MoveKind kind) => _usual.BeginAdd(z, means, count, kind);

        public override int Bound(float[] z, int first, Bounds bounds)
        {
            int next = _usual.Bound(z, first, bounds);
            Scalar.Clear(bounds.Diagonals);
            return next;
        }

        public override float Slope(int sensor, int input) => _usual.Slope(sensor, input);

        public override float AtStart(int sensor) => _usual.AtStart(sensor);

        protected override bool Step() => true;
    }
}
