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

        // Room for the live line, the description and one limit.
        link.Room = reporter.Writer.DescriptionLines + 2;
        for (int update = 0; update < 10; update++)
        {
            reporter.Update(ControllerEvents.None);
        }

        Assert.AreEqual("0", link.Limits);
        link.Room = 10;
        reporter.Update(ControllerEvents.Arrived);
        reporter.Update(ControllerEvents.None);
        reporter.Update(ControllerEvents.None);
        Assert.AreEqual("010", link.Limits);
    }

    [TestMethod]
    public void LiveReadingsGoOutBeforeAnyIsUsed()
    {
        WedgeRig rig = WedgeRig.Started();
        Transcript sink = new();
        Reporter reporter = new(rig.Settings, rig.Controller, null, null, sink, rig);
        while (rig.Controller.Activity != Activity.Listening)
        {
            rig.Tick();
        }

        // The status goes first.
        reporter.Update(ControllerEvents.None);
        reporter.Update(ControllerEvents.None);
        byte[] digits = new byte[NumberFormatter.LongestFloat];
        string reading = Transcript.Ascii(digits, 0, NumberFormatter.Real(digits, 0, rig.Controller.LatestReading(0)));
        Assert.Contains(" live activity=listening left_ms=" + rig.Controller.ActivityMilliseconds + " y=" + reading, sink.Text);
        Assert.IsTrue(3.5f < rig.Controller.LatestReading(0) && rig.Controller.LatestReading(0) < 4.5f);
    }

    [TestMethod]
    public void LiveReadingsLeaveASlowLinkRoomForTheLimits()
    {
        WedgeRig rig = WedgeRig.Started();
        rig.RunUntil(ControllerState.Holding);
        SlowLink link = new();
        Reporter reporter = new(rig.Settings, rig.Controller, null, null, link, link);
        for (int line = 0; line < 2 * (reporter.Writer.DescriptionLines + 2); line++)
        {
            // Each line takes so long that the live one is due again. A status may go before it.
            link.Milliseconds += 500;
            for (link.Room = 1; link.HasRoom;)
            {
                reporter.Update(ControllerEvents.None);
            }
        }

        Assert.AreEqual("01", link.Limits);
    }

    [TestMethod]
    public void AnUpdatePrintsOneLineOfFloatsUnlessTheStateChanges()
    {
        WedgeRig rig = WedgeRig.Started();
        Transcript sink = new();
        Reporter reporter = new(rig.Settings, rig.Controller, null, null, sink, rig);
        int lines = 0;
        for (int tick = 0; tick < 400; tick++)
        {
            ControllerEvents events = rig.Tick();
            sink.Text = "";
            reporter.Update(events);
            int count = sink.Text.Split('\n').Length - (sink.Text.IndexOf(" refusal ") < 0 ? 1 : 2);
            Assert.IsTrue(count <= 1 || (events & ControllerEvents.StateChanged) != 0, sink.Text);
            lines += count;
        }

        Assert.IsTrue(20 < lines);
    }

    // The reporter alone is told of the cost and the limit, so that the run is the wedge's own.
    [TestMethod]
    public void AMeasuredCostFollowsItsReadingsAndAKnownLimitTakesItsTurn()
    {
        WedgeRig rig = WedgeRig.Started();
        Settings told = Wedge.CreateSettings();
        FirstSensor formula = new();
        told.Limits = new[] { new KnownLimit("a b", formula) { Max = 9 } };
        Transcript sink = new();
        Reporter reporter = new(told, rig.Controller, formula, null, sink, rig);
        ControllerEvents events = ControllerEvents.None;
        while ((events & ControllerEvents.Sampled) == 0)
        {
            reporter.Update(events = rig.Tick());
        }

        byte[] digits = new byte[NumberFormatter.LongestFloat];
        string reading = Transcript.Ascii(digits, 0, NumberFormatter.Real(digits, 0, rig.Controller.Reading(0)));
        Assert.Contains(" known=1 cost=measured ", sink.Text);
        Assert.Contains(" known i=0 name=a%20b min=nan max=9 ", sink.Text);
        Assert.Contains(" x=2,2 cost=nan ", sink.Text);
        Assert.Contains(" cost=" + reading + " ", sink.Text);
        for (int tick = 0; tick < 2000 && sink.Text.IndexOf(" known_at ") < 0; tick++)
        {
            sink.Text = "";
            reporter.Update(rig.Tick());
        }

        string position = Transcript.Ascii(digits, 0, NumberFormatter.Real(digits, 0, rig.Controller.Position(0)));
        Assert.Contains(" known_at i=0 value=" + position + " ", sink.Text);
    }

    /// <summary>As a cost, the first sensor; as a limit, which is given no sensors, the first input.</summary>
    private sealed class FirstSensor : IMeasuredObjective, ILimitFormula
    {
        public bool Uses(int sensor) => sensor == 0;

        public float Value(float[] position) => position[position.Length == 2 ? 0 : 2];

        public void Gradient(float[] position, float[] gradient) => throw new System.InvalidOperationException();
    }

    private sealed class SlowLink : ILineSink, IClock
    {
        public int Room;
        public string Limits = "";

        public long Milliseconds { get; set; }

        public bool HasRoom => 0 < Room;

        public bool Write(byte[] line, int length)
        {
            string text = Transcript.Ascii(line, 0, length);
            int at = text.IndexOf(" limit i=");
            Limits += at < 0 ? "" : text.Substring(at + 9, 1);
            Room -= text.IndexOf(" status ") < 0 ? 1 : 0;
            return true;
        }
    }
}
