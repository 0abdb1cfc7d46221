using nanoFramework.TestFramework;
using ReliableFW.Nano.Firmware;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class HeapRoomTests
{
    [TestMethod]
    public void WithRoomTheBoardReportsItsHeapAndStarts()
    {
        BenchRig rig = new(1, 0, Application.RoomToRun);
        Transcript heard = new();
        rig.Board.Com2.Listener = heard.Hear;
        rig.Run(300);
        Assert.IsTrue(heard.Text.Contains(" heap_free=6144 heap_needed=6144 *"));
        Assert.IsTrue(rig.Controller.State == ControllerState.Running);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(6143)]
    public void WithoutRoomNeitherAutostartNorACommandMovesAnOutput(int free)
    {
        BenchRig rig = new(1, 0, free);
        Transcript heard = new();
        rig.Board.Com2.Listener = heard.Hear;
        rig.Type("start\ncalibrate\ncalibrate +1\nresume\nreset\n");
        rig.Run(1500);
        Assert.IsTrue(heard.Text.Contains(" heap_free=" + free + " heap_needed=6144 *"));
        Assert.IsTrue(heard.Text.Contains("reason=refused command=start") && !heard.Text.Contains(" ok "));
        Assert.IsTrue(rig.Controller.State == ControllerState.Idle && !heard.Text.Contains(" pos "));
    }
}
