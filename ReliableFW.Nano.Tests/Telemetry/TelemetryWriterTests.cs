using nanoFramework.TestFramework;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Tests;

// The expected checksums are zlib's.
[TestClass]
public class TelemetryWriterTests
{
    [TestMethod]
    public void LinesAreNumberedAndCarryACrc32()
    {
        Transcript sink = new();
        Settings settings = Wedge.CreateSettings();
        settings.Sensors[0].ResponseMilliseconds = 170000;
        settings.Sensors[0].Overshoot = 0.35f;
        settings.Sensors[0].Resolution = 0.25f;
        TelemetryWriter writer = Writer(settings, sink);
        writer.BeginRun();
        writer.Position(MoveKind.Step, new[] { 1e10f, -0.25f }, float.NaN);
        writer.Describe(3);
        Assert.AreEqual(
            "$RFW1 0 1234 pos run=1 move=1 kind=step total=0 x=1e10,-0.25 cost=nan *1C857E4A\r\n"
                + "$RFW1 1 1234 sensor i=0 name=sum unit= min=nan max=10 noise=0.05 tolerance=0 curvature=0"
                + " drift=0 response_ms=170000 overshoot=0.35 resolution=0.25 *0D12808C\r\n",
            sink.Text
        );
    }

    [TestMethod]
    public void AUsersTextCannotEndAFieldOrALine()
    {
        Settings settings = Wedge.CreateSettings();
        settings.Sensors[1] = new SensorSettings("a b\r\n$%\u001B\u00B0\u20AC", 1) { Max = 1 };
        Transcript sink = new();
        Writer(settings, sink).Fault(Fault.Stuck, 1);
        Assert.AreEqual("$RFW1 0 1234 fault cause=stuck source=a%20b%0D%0A%24%25%1B%C2%B0%E2%82%AC *E0581549\r\n", sink.Text);
    }

    [TestMethod]
    public void RefusedLinesAreCountedAndLeaveAGap()
    {
        Transcript sink = new() { Full = true };
        TelemetryWriter writer = Writer(Wedge.CreateSettings(), sink);
        writer.Reply(Command.Stop, true);
        sink.Full = false;
        writer.Reply(Command.Pause, false);
        Assert.AreEqual(1L, writer.Dropped);
        Assert.AreEqual("$RFW1 1 1234 error reason=refused command=pause *C94C9858\r\n", sink.Text);
    }

    [TestMethod]
    public void TheStatusEndsWithTheGainAndFitsASmallPlantsBuffer()
    {
        Transcript sink = new();
        float[] position = new[] { -1.23456795e-20f, -1.23456795e-20f };
        Writer(Wedge.CreateSettings(), sink).Status(ControllerState.Calibrating, position, long.MaxValue, long.MaxValue);
        Assert.IsTrue(0 < sink.Text.IndexOf(" gap=nan "), sink.Text);
        Assert.IsTrue(0 < sink.Text.IndexOf(" sample_ms=9223372036854775807 gain=0 unavoidable=0 *"), sink.Text);
    }

    [TestMethod]
    public void TheLargestPlantsLongestLinesFitTheBuffer()
    {
        var inputs = new InputSettings[Settings.MaxInputs];
        var sensors = new SensorSettings[Settings.MaxSensors];
        float[] values = new float[sensors.Length];
        string name = new(new[] { '\u20AC' });
        for (int i = 0; i < sensors.Length; i++)
        {
            name += i < 7 ? name : "";
            values[i] = -1.23456795e-20f;
            inputs[i / 2] = new InputSettings(name, -1.2345678e-5f, 1.2345678e-5f, -1.2345678e-6f, 1e-6f) { Unit = name };
            sensors[i] = new SensorSettings(name, 1.2345678e-5f)
            {
                Min = -1.2345678e-5f,
                Max = -1.2345678e-6f,
                Tolerance = 1.2345678e-5f,
                Unit = name,
            };
        }

        // A slow plant has fewer inputs, so these come after the optimiser has seen the settings.
        Settings settings = new(inputs, sensors);
        Optimizer optimizer = new(settings, new Wedge(1));
        foreach (SensorSettings sensor in sensors)
        {
            sensor.ResponseMilliseconds = 604800000;
            sensor.Overshoot = sensor.Resolution = 1.2345678e-5f;
        }

        Transcript sink = new();
        TelemetryWriter writer = new(settings, optimizer, null, sink, sink);
        writer.Raw(int.MaxValue, values, values);
        writer.Describe(inputs.Length + sensors.Length);
        writer.Limit(0);
        Assert.AreEqual(4, sink.Text.Split('\n').Length);
    }

    private static TelemetryWriter Writer(Settings settings, Transcript sink) =>
        new(settings, new Optimizer(settings, new Wedge(1)), null, sink, sink);
}
