using System.Text.Json;
using OxyPlot.Annotations;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Tests;

/// <summary>Recoveries and power cuts, as the tool simulates and shows them.</summary>
public class UnattendedTests : Scratch
{
    private const string Sun = "3*max(0, min(1, time - 7200))";

    [Fact]
    public void TheKitGetsThroughItsDoorItsSunAndAPowerCutWithNoCommand()
    {
        string plant = Edited("tclab-year", "14*86400 + 7000", "7*86400/3");
        JsonElement run = Run(plant, "--board", "esp32", "--hours", "56", "--power-cuts", "30");
        Assert.Equal(("none", 1), (run.GetProperty("fault").GetString(), run.GetProperty("power_cuts").GetInt32()));
        Assert.InRange(run.GetProperty("recoveries").GetArrayLength(), 2, 4);
        Assert.InRange(run.GetProperty("mean_remaining").GetDouble(), 0, 0.15);
        Assert.All(run.GetProperty("past_limit").EnumerateArray(), past => Assert.True(Is(past, "in_upset") && Is(past, "reported")));
    }

    [Fact]
    public void TheSunIsReportedAndSoonAnswered()
    {
        JsonElement past = Assert.Single(Run(Heater(Sun), "--hours", "4").GetProperty("past_limit").EnumerateArray());
        Assert.True(Is(past, "in_upset") && Is(past, "reported"));
        Assert.InRange(past.GetProperty("from_seconds").GetDouble(), 7200, 7202);
        Assert.InRange(past.GetProperty("to_seconds").GetDouble(), 7202, 7230);
        Assert.InRange(past.GetProperty("excess").GetDouble(), 2, 3);
        Assert.Matches("LIMIT BROKEN once: .*changed faster than its declared drift", Rfw("simulate", Heater(Sun), "--hours", "4").Output);
    }

    [Fact]
    public void ALimitThatTheControllerItselfPassesIsNotBlamedOnAnUpset()
    {
        string plant = Heater("30*max(0, min(1, heater - 35)) + 0.001*sin(time)");
        JsonElement first = Run(plant, "--hours", "1").GetProperty("past_limit")[0];
        Assert.False(Is(first, "in_upset"));
    }

    [Fact]
    public void ALimitThatAPowerCutBreaksIsBlamedOnTheCut()
    {
        string[] run = ["simulate", Checkout.PathOf("hardware/plants/detour.toml"), "--board", "esp32", "--hours", "1"];
        Succeeds(run);
        Assert.Contains("A power cut drops every output", Rfw([.. run, "--power-cuts", "0.5"]).Output);
    }

    [Fact]
    public void TheReportListsEachRecoveryAndWhatBecameOfTheRecord()
    {
        Rfw("simulate", Heater(Sun), "--board", "esp32", "--hours", "5", "--power-cuts", "4", "--report", In("r.html"));
        Assert.Matches(
            "(?s)Recoveries and reboots.*<td>1</td><td>2 h</td><td>It started over, because .*<td>2</td>.*rebooted.*readings confirmed it",
            File.ReadAllText(In("r.html"))
        );
    }

    [Fact]
    public void ARunAfterARecoveryIsDrawnAgainstTheLimitsAsTheyThenWere()
    {
        // The sun has brought the limit from a heater of 68.6 down to 64.3.
        Plant plant = PlantFile.Load(Heater(Sun));
        var recording = new RunRecording();
        var run = new ControllerSimulator(plant, 1) { Seconds = 14400, Telemetry = recording.Tap(null) }.Run();
        recording.PlantSecondsBefore = run.Seconds - recording.Seconds;
        Assert.InRange(recording.PlantSecondsAt(recording.Positions.Items[0]), run.Recoveries[0].Seconds, 9000);
        var shade = OneInputChart.Draw(recording, plant).Annotations.OfType<RectangleAnnotation>();
        Assert.InRange(shade.First().MinimumX, 63.5, 65);
    }

    [Theory]
    [InlineData("true", true)]
    [InlineData("false", false)]
    public void OnlyWithARecordIsAResultGoneBackTo(string record, bool returns)
    {
        string plant = Edited("bench-rig", "[board]", $"[board]\nrecord = {record}");
        Succeeds("simulate", plant, "--board", "esp32", "--hours", "0.19", "--power-cuts", "0.015", "--telemetry", In("t.log"));
        Assert.Equal(returns, File.ReadAllText(In("t.log")).Contains("state=returning"));
    }

    [Fact]
    public void TheMonitorTellsOfEachRecoveryAndRecordOnce()
    {
        var view = new PlantView();
        string Hear(string line) => view.Apply(Message.Parse($"0 0 {line}"));
        Assert.Null(Hear("recovery count=0 today=1 allowed=3 cause=none source="));
        const string Door = "recovery count=1 today=2 allowed=3 cause=drift source=oven";
        Assert.Matches("starting over, because oven changed faster .*2 of 3 used", Hear(Door));
        Assert.Null(Hear(Door));
        Assert.Contains("torn or corrupt", Hear("record status=damaged"));
        Assert.Null(Hear("record status=damaged"));
    }

    [Theory]
    [InlineData("needs --board", "--hours", "1", "--power-cuts", "1")]
    [InlineData("--hours for the run's length", "--board", "esp32", "--power-cuts", "1")]
    [InlineData("from 0.001", "--board", "esp32", "--hours", "1", "--power-cuts", "0")]
    [InlineData("leave out --inject", "--board", "esp32", "--hours", "1", "--power-cuts", "1", "--inject", "stuck@1")]
    public void PowerCutsThatCannotBeSimulatedAreRefused(string cause, params string[] args) =>
        IsRefused(cause, ["simulate", Heater("0"), .. args]);

    private static bool Is(JsonElement item, string key) => item.GetProperty(key).GetBoolean();

    private static JsonElement Run(string plant, params string[] args) =>
        JsonSerializer.Deserialize<JsonElement>(Rfw(["simulate", plant, "--json", .. args]).Output).GetProperty("runs")[0];

    private string Heater(string upset) =>
        Write("heater.toml", "recoveries = 3\n" + Checkout.PlantText("slow-heater").Replace("simulate = \"", $"simulate = \"{upset} + "));
}
