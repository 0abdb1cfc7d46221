using System.IO.Hashing;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using Rfw.Plants;
using Rfw.Reports;

namespace Tests;

public class ReportTests : Scratch
{
    private const string Begun = "pos run=1 move=1 kind=startup total=0 x=0.5 cost=1";
    private const string Stuck = "fault cause=stuck source=oven";
    private const string Reboot = "reboot";

    [Theory]
    [InlineData("idle; the run ended in the fault stuck on oven, which was then reset", Begun, "running", "faulted", Stuck, "idle")]
    [InlineData("idle; the run ended in the fault stuck on oven, which was then reset", Begun, "faulted converged", Stuck, "idle converged")]
    [InlineData("fault stuck on oven; then the board rebooted", Begun, "faulted", Stuck, Reboot, "idle")]
    [InlineData("running; then the board rebooted", Begun, "running", Reboot, "idle")]
    [InlineData("idle; the run was stopped before it had finished", Begun, "running", "idle")]
    [InlineData("idle; the run ended at converged", Begun, "holding converged", "idle converged")]
    [InlineData("idle; no run has begun", "idle")]
    public void TheHeadingSaysWhatEndedTheRun(string state, params string[] events)
    {
        Succeeds("report", Recording(events), "--out", In("r.html"));
        Assert.Equal(state, Fact("State"));
        Assert.Equal(events.Contains(Stuck), Fact("Ending").StartsWith("fault stuck on oven: ", StringComparison.Ordinal));
    }

    [Fact]
    public void ARunIsNotBlamedForAnothersFaultOrReboot()
    {
        string log = Recording(
            [Begun, "faulted", Stuck, "idle", "running", Begun.Replace("run=1", "run=2"), "running", "idle", Reboot, "idle"]
        );
        Succeeds("report", log, "--out", In("r.html"));
        Assert.Equal("idle; the run was stopped before it had finished; then the board rebooted", Fact("State"));
        Succeeds("report", log, "--out", In("r.html"), "--run", "1");
        Assert.Equal("idle; the run ended in the fault stuck on oven, which was then reset", Fact("State"));
    }

    [Theory]
    [InlineData("x", false)]
    [InlineData("x + 0.001*sin(time/5000)", true)]
    public void OnlyAChangingPlantsOptimumIsSaidToMove(string truth, bool moves)
    {
        string plant = Heater("-x", truth),
            summary = Rfw("simulate", plant, "--hours", "3", "--report", In("r.html")).Output;
        Assert.All([summary, File.ReadAllText(In("r.html"))], text =>
        {
            Assert.Contains(moves ? "to the moving optimum" : "from the start to the optimum", text);
            Assert.Equal(moves, text.Contains("moving"));
        });
    }

    [Theory]
    [InlineData("(x - 60)^2", true)]
    [InlineData("(t - 60)^2", false)]
    public void APlantWithOneInputGetsItsCostAgainstThatInput(string cost, bool boardSendsFormula)
    {
        string plant = Heater(cost, "x");
        Succeeds("simulate", plant, "--telemetry", In("run.log"), "--report", In("r.html"));
        Assert.Contains(">The cost against x<", File.ReadAllText(In("r.html")));

        var recording = new RunRecording();
        recording.Scanner.FeedFile(In("run.log"));
        PlotModel chart = OneInputChart.Draw(recording, PlantFile.Load(plant));
        List<DataPoint> Points(string title) => ((LineSeries)chart.Series.Single(series => series.Title == title)).Points;
        Assert.All(Points("formula"), point => Assert.Equal(Math.Pow(point.X - 60, 2), point.Y, 0.01));
        Assert.Equal(10, Points("steps")[0].X);
        Assert.InRange(Assert.Single(Points("last step")).X, 48, 50);
        Assert.InRange(((RectangleAnnotation)Assert.Single(chart.Annotations)).MinimumX, 50, 50.2);

        chart = OneInputChart.Draw(recording, null);
        Assert.Equal(boardSendsFormula, chart.Series.Any(series => series.Title == "formula"));
        Assert.Empty(chart.Annotations);
    }

    [Fact]
    public void ASimulationsPlotNeedsNoReportAndOverwritesNoInput()
    {
        string plant = Heater("-x", "x");
        Succeeds("simulate", plant, "--plot", In("run.svg"));
        Assert.Matches("(?s)^<svg.*<polyline", File.ReadAllText(In("run.svg")));
        IsRefused("is named twice", "simulate", plant, "--plot", plant);
    }

    private string Fact(string label) =>
        WebUtility.HtmlDecode(Regex.Match(File.ReadAllText(In("r.html")), $"<th>{label}</th><td>(.*?)</td>").Groups[1].Value);

    // An event is a whole line, a reboot, or a state with its outcome.
    private string Recording(string[] events)
    {
        var log = new StringBuilder();
        int sequence = 100;
        foreach (string happened in events)
        {
            string[] words = [.. happened.Split(' '), "running"];
            string line = happened.Contains('=')
                ? happened
                : $"status state={words[0]} outcome={words[1]} total=0 gap=nan blocking=-1 side= dropped=0 x=0.5";
            sequence = happened == Reboot ? 0 : sequence + 1;
            string body = $"RFW1 {sequence} {sequence} {line}";
            log.Append(happened == Reboot ? "" : $"${body} *{Crc32.HashToUInt32(Encoding.ASCII.GetBytes(body)):X8}\n");
        }

        return Write("run.log", log.ToString());
    }

    private string Heater(string cost, string truth) =>
        Write(
            "heater.toml",
            $$"""
            name = "heater"
            max_readings = 20000
            objective.minimize = "{{cost}}"
            input = [{ name = "x", min = 0, max = 100, start = 10, probe = 5 }]
            sensor = [{ name = "t", max = 50, noise = 0.1, simulate = "{{truth}}" }]
            """
        );
}
