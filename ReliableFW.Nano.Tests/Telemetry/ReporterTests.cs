using nanoFramework.TestFramework;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class ReporterTests
{
    // A monitor clears its limits at each move, so a pass that a move interrupts must still come round to every sensor.
    [TestMethod]
    public void EverySensorsLimitFollowsAMoveOnASlowLink()
    {
        WedgeRig rig = WedgeRig.Started();
        rig.RunUntil(ControllerState.Holding);
        SlowLink link = new();
        Reporter reporter = new(rig.Settings, rig.Controller, null, null, link, rig);
        link.Room = reporter.Writer.DescriptionLines + 2;
        for (int update = 0; update < 10; update++)
        {
            reporter.Update(ControllerEvents.None);
        }

        Assert.AreEqual("0", link.Limits);
        link.Room = 10;
        reporter.Update(ControllerEvents.Arrived);
        reporter.Update(ControllerEvents.None);
        Assert.AreEqual("010", link.Limits);
    }

    private sealed class SlowLink : ILineSink
    {
        public int Room;
        public string Limits = "";

        public bool HasRoom => 0 < Room;

        public bool Write(byte[] line, int length)
        {
            string text = Transcript.Ascii(line, 0, length);
            int at = text.IndexOf(" limit i=");
            Limits += at < 0 ? "" : text.Substring(at + 9, 1);
            Room--;
            return true;
        }
    }
}
