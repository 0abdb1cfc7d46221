using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class AllocationTests
{
    [TestMethod]
    public void TheMeterSeesOneSmallObjectARound()
    {
        object[] last = new object[1];
        Assert.IsTrue(
            Garbage.IsMadeBy(() =>
            {
                for (int round = 0; round < 3000; round++)
                {
                    last[0] = new object();
                }
            })
        );
    }

    [TestMethod]
    [DataRow(0, 0)]
    [DataRow(0, 1)]
    [DataRow(1, 1)]
    public void ThousandsOfRoundsAllocateNothing(int method, int noisy)
    {
        Wedge plant = noisy == 0 ? new Wedge(1) : new NoisyWedge(1);
        Settings settings = Wedge.CreateSettings();
        settings.Method = (Method)method;
        Optimizer optimizer = new(settings, plant);
        Assert.IsFalse(
            Garbage.IsMadeBy(() =>
            {
                for (int rounds = 0; rounds < 3000; rounds += optimizer.Rounds)
                {
                    optimizer.Restart();
                    plant.Run(optimizer, 1000);
                }
            })
        );
    }

    [TestMethod]
    public void TheFirmwareAllocatesNothingAfterSetUp()
    {
        BenchRig rig = new(1);
        byte[] script = ReliableFW.Nano.Telemetry.LineBuilder.Ascii(
            "status\npause\nresume\nnonsense\nstop\nsample 20 10\nreset\nstart\n"
        );
        Assert.IsFalse(
            Garbage.IsMadeBy(() =>
            {
                for (int run = 0; run < 30; run++)
                {
                    rig.RunUntil(ControllerState.Holding);
                    rig.Board.Converter.Inject(run % 2 == 0 ? VirtualBoard.Failure.Clip : VirtualBoard.Failure.None, 32, 0);
                    rig.Run(500);
                    rig.Board.Converter.Inject(VirtualBoard.Failure.None, 32, 0);
                    foreach (byte value in script)
                    {
                        rig.Board.Com2.Receive(value);
                        rig.Run(20);
                    }
                }
            })
        );
        rig.RunUntil(ControllerState.Holding);
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding);
    }
}
