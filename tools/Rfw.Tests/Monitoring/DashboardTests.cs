using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Commands;
using Rfw.Monitoring;
using Rfw.Plants;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Tests;

public class DashboardTests
{
    [Theory]
    [InlineData(1, 1, 'a', 3)]
    [InlineData(4, 8, 'a', 12)]
    [InlineData(16, 32, 'a', 62)]
    [InlineData(16, 32, '温', 62)]
    public void TheStateTheFaultAndTheKeysAreWholeInAnOrdinaryTerminal(int inputs, int sensors, char letter, int length)
    {
        string Name(int index) => $"{new string(letter, length)}{index}";
        string Escaped(int index) => Uri.EscapeDataString(Name(index));
        using var session = new Session(() => new Deaf());
        var dashboard = new Dashboard(session);
        string position = string.Join(',', Enumerable.Repeat("-1234.56", inputs));
        Feed(
            session,
            [
                $"plant name={Escaped(99)} inputs={inputs} sensors={sensors} goal=minimize settle_ms=1 parts=0",
                .. Enumerable.Range(0, inputs).Select(j => $"input i={j} name={Escaped(j)} unit= min=0 max=1 start=0"),
                .. Enumerable
                    .Range(0, sensors)
                    .Select(i => $"sensor i={i} name={Escaped(i)} unit=V min=-1 max={100 + i} noise=1"),
                .. Enumerable.Range(1, 9).Select(move => $"pos run=1 move={move} kind=step total=0 x={position} cost=1"),
                $"status state=faulted outcome=running total=0 gap=nan blocking=-1 side=max dropped=0 x={position}",
                $"fault cause=stuck source={Escaped(sensors - 1)}",
            ]
        );

        string[] lines = Screen(dashboard).Split('\n');
        Assert.InRange(lines.Length, 1, 23);
        Assert.All(lines, line => Assert.InRange(new Segment(line).CellCount(), 0, 80));
        string[] whole =
        [
            $"{Name(99)}: faulted",
            $"FAULT stuck on {Name(sensors - 1)}",
            Rfw.Remedies.For(ReliableFW.Nano.Fault.Stuck),
            "press c to clear the fault",
            "[q] quit",
            $"≤ {99 + sensors} V",
        ];
        Assert.All(whole, words => Assert.Contains(words.Replace(" ", ""), string.Concat(lines).Replace(" ", "")));

        string pages = "";
        for (int page = 0; page < 2 * sensors; page++, dashboard.TurnPage())
        {
            pages += Screen(dashboard);
        }

        Assert.All(Enumerable.Range(100, sensors), level => Assert.Contains($"≤ {level} V", pages));
    }

    [Fact]
    public void ReadingsShowWhileFaultedAndIdle()
    {
        var board = new LiveBoard(Checkout.Plant("bench-rig"), 1, 50);
        board.Rig.Pending = new Injection(Mishap.Stuck, 1, 0);
        using var session = new Session(() => board);
        var dashboard = new Dashboard(session);
        void Until(string state)
        {
            for (var watch = Stopwatch.StartNew(); session.View.Status?.State != state; session.Pump())
            {
                Assert.True(watch.Elapsed.TotalSeconds < 60, Screen(dashboard));
            }

            // Long enough to be at the fallback position.
            for (long end = session.View.Milliseconds + 3000; session.View.Milliseconds < end; session.Pump())
            {
                dashboard.Poll();
            }
        }

        session.Send("start");
        Until("faulted");
        Assert.Matches(@"sum ≤ 1\.5 V +0\.\d+ +[01]\.\d+", Screen(dashboard));
        session.Send("reset");
        Until("idle");
        Assert.Matches(@"sum ≤ 1\.5 V +0\.\d+ +[01]\.\d+", Screen(dashboard));
        Assert.DoesNotMatch("sample|press c", Screen(dashboard));
    }

    [Fact]
    public void ReadingsAndTheWaitShowInStartUp()
    {
        Plant plant = BoardFitting.Fit(Checkout.Plant("slow-heater"), Chip.Esp32, _ => { });
        using var session = new Session(() => new LiveBoard(plant, 1, 1000));
        var dashboard = new Dashboard(session);
        session.Send("start");
        for (var watch = Stopwatch.StartNew(); !session.View.Described || session.View.Live?.Activity != "settling"; session.Pump())
        {
            Assert.True(watch.Elapsed.TotalSeconds < 60, Screen(dashboard));
        }

        Assert.Empty(session.View.Readings);
        Assert.Matches(@"now +waiting for the plant to answer the last move", Screen(dashboard));
        Assert.Matches(@"≤ 70 \S+ +3[56](\.\d+)? +3[34]", Screen(dashboard));
    }

    [Theory]
    [InlineData("running", "settling left_ms=84200", "waiting for the plant to answer the last move, about 85 s more")]
    [InlineData("running", "reading left_ms=600000", "averaging readings, about 10 min more")]
    [InlineData("running", "moving left_ms=0", "moving the actuators, for 3 s so far")]
    [InlineData("running", "dreaming left_ms=1", "dreaming, about 1 s more")]
    [InlineData("idle", "none left_ms=0", "waiting for a start")]
    public void TheWaitIsToldInPlainWords(string state, string activity, string words) =>
        Assert.Contains($"now       {words}\n", ScreenOfOven(state, [.. Enumerable.Repeat($"live activity={activity} y=20", 4)]));

    [Theory]
    [InlineData("70.2", @"70\.2 +2 +1\.5")]
    [InlineData("78.6", @"78\.6 +-8\.6 +1\.5")]
    [InlineData("nan", @"- +2 +1\.5")]
    public void AReadingThatIsClearlyPastALimitOverrulesTheFit(string reading, string row) =>
        Assert.Matches(
            "oven ≤ 70 +" + row,
            ScreenOfOven(
                "running",
                "limit i=0 value=68 above_min=nan below_max=2 margin=1.5 at_start=20 slopes=1",
                $"live activity=settling left_ms=0 y={reading}"
            )
        );

    [Fact]
    public void OlderFirmwareShowsTheSamplesThatItIsAskedFor() =>
        Assert.Matches("oven ≤ 70 +21 +49", ScreenOfOven("idle", "raw i=0 counts=600 y=21"));

    [Fact]
    public void ALongWaitIsNewsOnce()
    {
        var view = new PlantView();
        Assert.Equal(
            [null, "listening to the noise at the start, about 3 min", null],
            new LiveMessage[] { new("settling", 900, []), new("listening", 180_000, []), new("listening", 179_500, []) }.Select(
                view.Apply
            )
        );
    }

    [Fact]
    public void PlainOutputHasTheReadingsAndTheWayToClearAFault()
    {
        var board = new LiveBoard(Checkout.Plant("bench-rig"), 1, 50);
        board.Rig.Pending = new Injection(Mishap.Stuck, 1, 0);
        using var session = new Session(() => board);
        using var end = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        session.OnMessage = message =>
        {
            if (message is LiveMessage { Milliseconds: > 15_000 } && session.View.Fault != null)
            {
                end.Cancel();
            }
        };
        var output = new StringWriter();
        MonitorCommand.WatchPlainly(session, new StringReader("start\n"), output, end.Token);
        Assert.Matches(@"(?s)FAULT clipped on left.*send reset.*readings sum = \d", output.ToString());
    }

    [Fact]
    public void AConsoleThatTakesNoCommandsIsNotAskedForEver()
    {
        var console = new Deaf();
        using var session = new Session(() => console);
        var dashboard = new Dashboard(session);
        Feed(
            session,
            [
                "plant name=p inputs=1 sensors=1 goal=minimize settle_ms=1 parts=0",
                .. Enumerable.Repeat("status state=idle outcome=running total=0 gap=nan blocking=-1 side=max dropped=0 x=0", 30),
            ],
            dashboard.Poll
        );
        Assert.Equal(3, console.Writes);
    }

    [Theory]
    [InlineData("converged", "gap=0.3", " gain=60 unavoidable=0", "under 1% is left to gain. The cost could still fall by at most about 0.3")]
    [InlineData("converged", "gap=3", " gain=60 unavoidable=0", "the accuracy that was asked for is met")]
    [InlineData("converged", "gap=3", "", "no move helps any more. The cost could still fall by about 3.")]
    [InlineData("stalled", "gap=nan", " gain=60 unavoidable=0", "What is left to gain is unknown")]
    [InlineData("stalled", "gap=3.4028235e38", " gain=60 unavoidable=0", "What is left to gain is unknown")]
    [InlineData("budget-spent", "gap=3", "", "type four times the max_hours")]
    [InlineData("return-path-full", "gap=3", "", "start = 0.25 on 'x1'")]
    public void AHeldResultIsExplained(string outcome, string gap, string newer, string words)
    {
        string screen = ScreenOfOven(
            "running",
            $"status state=holding outcome={outcome} total=9 {gap} blocking=-1 side=max dropped=0 x=0.25{newer}"
        );
        Assert.Contains(words.Replace(" ", ""), screen.Replace(" ", "").Replace("\n", ""));
        Assert.Contains("[q] quit", screen);
    }

    private static string ScreenOfOven(string state, params string[] lines)
    {
        using var session = new Session(() => new Deaf());
        var dashboard = new Dashboard(session);
        Feed(
            session,
            [
                "plant name=p inputs=1 sensors=1 goal=minimize settle_ms=1 parts=0",
                "sensor i=0 name=oven unit= min=nan max=70 noise=0.1",
                $"status state={state} outcome=running total=0 gap=nan blocking=-1 side=max dropped=0 x=0",
                .. lines,
            ]
        );
        return Screen(dashboard);
    }

    // A line a second.
    private static void Feed(Session session, string[] lines, Action afterEach = null)
    {
        foreach ((int sequence, string line) in lines.Index())
        {
            string body = $"RFW1 {sequence} {1000 * sequence} {line}";
            session.Scanner.Feed($"${body} *{Crc32.HashToUInt32(Encoding.ASCII.GetBytes(body)):X8}\r\n");
            afterEach?.Invoke();
        }
    }

    private static string Screen(Dashboard dashboard)
    {
        var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No }
        );
        (console.Profile.Width, console.Profile.Height, console.Profile.Capabilities.Ansi) = (80, 24, false);
        console.Write(dashboard.Render());
        return text.ToString().ReplaceLineEndings("\n");
    }

    private sealed class Deaf : IConnection
    {
        public int Writes { get; private set; }

        public int Read(byte[] buffer) => 0;

        public void Write(byte[] buffer, int count) => Writes++;

        public void Dispose() { }
    }
}
