using System.Diagnostics;
using Rfw.Boards;
using Rfw.Monitoring;
using Spectre.Console;

namespace Tests;

/// <summary>The firmware on one side of a real pseudo-terminal, and the monitor on the other through System.IO.Ports.</summary>
public class SerialTests : Scratch
{
    [SkippableFact]
    public void TheMonitorCommandsTheBoardAndSurvivesTheCable()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        using var cable = new Cable(In("port"));
        using var session = new Session(() => new SerialConnection(In("port"), 115200), In("record.log"));
        List<string> news = [];
        session.OnNews = news.Add;
        void Until(Func<bool> done)
        {
            for (var watch = Stopwatch.StartNew(); !done(); session.Pump())
            {
                Assert.True(watch.Elapsed.TotalSeconds < 60, string.Join('\n', news));
                cable.Carry();
            }
        }

        void Command(string command, string state)
        {
            session.Send(command);
            Until(() => session.View.Status?.State == state);
        }

        Command("pause", "paused");
        Command("resume", "holding");
        Until(() => session.View.Limits[1] != null && session.View.Readings.Length == 3);
        Assert.Matches(@"left ≤ 1\.25 V +1\.2\d* +0\.0\d+ +0\.0\d+ +█+░*", Render(session));

        cable.Board.Rig.Pending = new Injection(Mishap.Stuck, 1, 0);
        Until(() => session.View.Fault != null && session.View.Arrival.Kind == ReliableFW.Nano.MoveKind.Fallback);
        Assert.Contains("FAULT stuck on left", Render(session));
        session.Send("start");
        Until(() => news.Contains("error refused start"));
        cable.Board.Rig.Board.Converter.Inject(VirtualBoard.Failure.None, 0, 0);
        Command("reset", "idle");

        cable.Corrupting = true;
        Until(() => session.Scanner.Corrupt >= 5);
        cable.Corrupting = false;
        Assert.All(session.View.Position, x => Assert.Equal(410 / 2048.0, x));

        cable.Unplug();
        Until(() => !session.Connected);
        Assert.Contains("DISCONNECTED", Render(session));
        cable.PlugIn();
        Until(() => session.Connected);
        Command("start", "running");
        Assert.True(session.Scanner is { Lost: >= 5, Reboots: 0 });

        cable.Reboot();
        Until(() => session.Scanner.Reboots == 1 && session.View.Status?.State == "holding");

        // The recording is read while it is still open, as it would be left by a killed monitor.
        Assert.StartsWith(
            $"{session.Scanner.Good} lines, {session.Scanner.Lost} lost",
            Succeeds("monitor", "--replay", In("record.log"), "--csv", In("t.csv"))
        );
        Assert.Contains(File.ReadLines(In("t.csv")), row => row.StartsWith("1,fallback", StringComparison.Ordinal));
    }

    [Fact]
    public void WithoutATerminalItPrintsLinesAndTakesCommandsFromItsInput()
    {
        using var session = new Session(() => new LiveBoard(Checkout.Plant("bench-rig"), 1, 20));
        using var end = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        session.OnMessage = message =>
        {
            if (message is ReplyMessage { Error: "unknown" })
            {
                end.Cancel();
            }
        };
        var output = new StringWriter();
        global::Rfw.Commands.MonitorCommand.WatchPlainly(session, new StringReader("stop\nbogus\n"), output, end.Token);
        Assert.Matches(@"(?s) s  ok stop.* s  error unknown.* 0 corrupt", output.ToString());
    }

    [Fact]
    public void AMissingPortIsNamedAndNoPortListsThem()
    {
        IsRefused("cannot open", "monitor", "--port", In("absent"));
        Assert.Contains("Choose one with --port", Succeeds("monitor"));
    }

    private static string Render(Session session)
    {
        var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No }
        );
        (console.Profile.Width, console.Profile.Capabilities.Ansi) = (120, false);
        Action<string> listener = session.OnNews;
        console.Write(new Dashboard(session).Render());
        session.OnNews = listener;
        return text.ToString();
    }

    private sealed class Cable : IDisposable
    {
        private readonly string _path;
        private readonly byte[] _buffer = new byte[1024];
        private PseudoTerminal _terminal;

        public Cable(string path)
        {
            _path = path;
            PlugIn();
        }

        public LiveBoard Board { get; private set; } = Boot();

        public bool Corrupting { get; set; }

        public void PlugIn() => File.CreateSymbolicLink(_path, (_terminal = new PseudoTerminal()).Name);

        public void Unplug()
        {
            File.Delete(_path);
            _terminal.Dispose();
            _terminal = null;
        }

        public void Reboot()
        {
            _terminal.Write([0xFF, 0x00, 0x1B, (byte)'$', 0x80, (byte)'r', (byte)'s', (byte)'t'], 8);
            Board = Boot();
        }

        public void Carry()
        {
            Board.Write(_buffer, _terminal?.Read(_buffer) ?? 0);
            int count = Board.Read(_buffer);
            _buffer[count / 2] ^= Corrupting ? (byte)1 : (byte)0;
            _terminal?.Write(_buffer, count);
        }

        public void Dispose() => _terminal?.Dispose();

        // A slow rig, so that the first command finds it still running.
        private static LiveBoard Boot() =>
            new(Checkout.Plant("bench-rig").With(settings => settings.SettleMilliseconds = 5000), 1, 30);
    }
}
