using Rfw.Monitoring;

namespace Tests;

public class HeapReportTests
{
    private const string Line = "0 0 plant name=rig inputs=2 sensors=3 goal=minimize risk=0.01 settle_ms=120 parts=1";

    [Theory]
    [InlineData("", "3 sensors")]
    [InlineData(" heap_free=0 heap_needed=0", "3 sensors")]
    [InlineData(" heap_free=6144 heap_needed=6144", "3 sensors, 6,144 bytes of heap free")]
    public void TheMonitorShowsTheFreeHeapIfTheBoardMeasuredIt(string fields, string end) =>
        Assert.EndsWith(end, new PlantView().Apply(Message.Parse(Line + fields)));

    [Fact]
    public void TheMonitorSaysWhyABoardWithoutRoomDoesNotStart()
    {
        var view = new PlantView();
        string[] lines = [Line + " heap_free=2100 heap_needed=6144", "1 9 error reason=refused command=start"];
        Assert.All(
            lines,
            line => Assert.Matches("will not begin a run: 2,100 bytes.*needs 6,144.*PSRAM", view.Apply(Message.Parse(line)))
        );
    }
}
