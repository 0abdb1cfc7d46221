using DeviceBuild;
using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Flashing;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Tests;

public class RunningPlantTests : Scratch
{
    [Fact]
    public void AStopWaitsForTheWholeOfASlowReturnPath()
    {
        using LiveBoard board = AwayFromItsFallback();
        long before = board.Rig.Milliseconds;
        var output = new StringWriter();
        Assert.True(new RunningPlant(() => board, TimeSpan.FromSeconds(30), output).Stop());
        Assert.Contains("Waiting for the outputs", output.ToString());
        Assert.InRange(board.Rig.Milliseconds - before, 10_000, 200_000);
        Assert.Equal((ControllerState.Idle, Activity.None), (board.Rig.Controller.State, board.Rig.Controller.Activity));
    }

    [Fact]
    public void ABoardThatFallsSilentOnItsReturnPathIsNotTakenForStopped()
    {
        using LiveBoard board = AwayFromItsFallback();
        using var cut = new CutAt(board, board.Rig.Milliseconds + 3000);
        var plant = new RunningPlant(() => cut, TimeSpan.FromSeconds(1), TextWriter.Null);
        Assert.Contains("fell silent", Assert.Throws<BuildException>(() => plant.Stop()).Message);
    }

    private LiveBoard AwayFromItsFallback()
    {
        Succeeds("new", In("plant.toml"));
        string text = File.ReadAllText(In("plant.toml")).Replace("slew = 25", "slew = 1").Replace("autostart = false", "autostart = true");
        var board = new LiveBoard(PlantFile.Load(Write("plant.toml", text)), seed: 1, speed: 1000);
        using var session = new Session(() => board);
        while (session.View.Position is not [> 40, _])
        {
            Assert.InRange(board.Rig.Milliseconds, 0, 3_600_000);
            session.Pump();
        }

        return board;
    }

    private sealed class CutAt(LiveBoard board, long milliseconds) : IConnection
    {
        public int Read(byte[] buffer) => board.Rig.Milliseconds < milliseconds ? board.Read(buffer) : 0;

        public void Write(byte[] buffer, int count) => board.Write(buffer, count);

        public void Dispose() { }
    }
}
