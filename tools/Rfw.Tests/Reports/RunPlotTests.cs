using System.Xml.Linq;
using Rfw.Reports;

namespace Tests;

public class RunPlotTests : Scratch
{
    [Theory]
    [InlineData("slow-heater", "minutes", "temperature", "heater")]
    [InlineData("solar", "seconds", "amps", "volts")]
    public void ItDrawsEachSensorAndInputAgainstTheClock(string plant, string unit, string sensor, string input)
    {
        XElement plot = Plot(Write("plant.toml", Checkout.PlantText(plant)));
        string[] labels = [.. Named(plot, "text").Select(text => text.Value)];
        Assert.Equal(2, labels.Count(label => label == unit));
        Assert.Contains(sensor, labels);
        Assert.Contains(input, labels);
        Assert.Contains(Named(plot, "polyline"), line => line.Attribute("style").Value.Contains("dasharray"));
    }

    [Fact]
    public void AUnitStaysText() =>
        Assert.Contains(Named(Plot(Edited("tclab", "unit = \"%\"", "unit = \"<b>&\"")), "text"), text => text.Value == "<b>&");

    private static IEnumerable<XElement> Named(XElement plot, string name) => plot.Descendants().Where(part => part.Name.LocalName == name);

    private XElement Plot(string plant)
    {
        Succeeds("simulate", plant, "--telemetry", In("run.log"));
        var recording = new RunRecording();
        recording.Scanner.FeedFile(In("run.log"));
        return XElement.Parse(new RunPlot(recording, null).ToSvg());
    }
}
