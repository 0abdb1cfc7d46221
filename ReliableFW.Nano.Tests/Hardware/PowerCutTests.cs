using nanoFramework.TestFramework;
using VirtualBoard;

namespace ReliableFW.Nano.Tests;

/// <summary>The bench rig has autostart, so each new rig is a board that powers up and starts by itself.</summary>
[TestClass]
public class PowerCutTests
{
    /// <summary>Long enough for a held result to be seen steady, and for both copies of the record to be written.</summary>
    internal const int RecordingMilliseconds = 2000;

    [TestMethod]
    public void AFaultOutlastsAPowerCutUntilItIsReset()
    {
        Flash flash = new();
        BenchRig rig = Holding(flash);
        rig.Upset = 0.5f;
        rig.Run(RecordingMilliseconds);

        rig = new BenchRig(2, flash: flash);
        Transcript heard = Listen(rig);
        rig.Run(1500);
        Assert.IsTrue(heard.Text.Contains(" fault cause=trip source=sum ") && heard.Text.Contains(" record status=sound "));
        Assert.IsTrue(rig.Controller.State == ControllerState.Faulted && !heard.Text.Contains(" pos "));
        rig.Type("reset\n");
        rig.Run(500);
        Assert.IsTrue(new BenchRig(3, flash: flash).Controller.State == ControllerState.Running);
    }

    [TestMethod]
    public void AHeldResultIsGoneBackTo()
    {
        Flash flash = new();
        float cost = Holding(flash).Cost;
        BenchRig rig = new(2, flash: flash);
        Transcript heard = Listen(rig);
        rig.RunUntil(ControllerState.Holding);
        rig.Run(500);
        Assert.IsTrue(rig.Cost == cost && 0 < rig.SmallestSlack && rig.Controller.Optimizer.Readings == 0);
        Assert.IsTrue(heard.Text.Contains(" state=returning ") && heard.Text.Contains(" record status=confirmed "));
    }

    [TestMethod]
    public void AResultThatHasBecomeUnsafeIsNotGoneBackTo()
    {
        Flash flash = new();
        Holding(flash);
        BenchRig rig = new(2, flash: flash) { Upset = 0.1f };
        Transcript heard = Listen(rig);
        rig.RunUntil(ControllerState.Holding);
        Assert.IsTrue(rig.Controller.State == ControllerState.Holding && 0 < rig.SmallestSlack);
        Assert.IsTrue(heard.Text.Contains(" record status=unconfirmed "));
    }

    internal static BenchRig Holding(Flash flash)
    {
        BenchRig rig = new(1, flash: flash);
        rig.RunUntil(ControllerState.Holding);
        rig.Run(RecordingMilliseconds);
        return rig;
    }

    private static Transcript Listen(BenchRig rig)
    {
        Transcript heard = new();
        rig.Board.Com2.Listener = heard.Hear;
        return heard;
    }
}
