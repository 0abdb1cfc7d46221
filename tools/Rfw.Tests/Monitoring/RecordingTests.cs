using System.Globalization;
using System.IO.Hashing;
using System.Text;
using CsCheck;
using ReliableFW.Nano.Telemetry;
using Rfw.Monitoring;

namespace Tests;

public class RecordingTests : Scratch
{
    [Theory]
    [InlineData("cutting", "--runs", "3")]
    [InlineData("hs35", "--method", "convex")]
    [InlineData("bench-rig", "--board", "esp32", "--runs", "3")]
    [InlineData("cutting", "--board", "esp32", "--inject", "drift:spindle@90")]
    public void AReplayGivesTheSimulationsTrace(string plant, params string[] options)
    {
        Rfw(["simulate", Checkout.PlantPath(plant), "--trace", In("trace.csv"), "--telemetry", In("run.log"), .. options]);
        Assert.Contains(" 0 lost, 0 corrupt", Succeeds("monitor", "--replay", In("run.log"), "--csv", In("replay.csv")));

        // A board says when it arrived, which is after the move began.
        Func<string, IEnumerable<string>> rows = options.Contains("--board") ? Untimed : File.ReadLines;
        Assert.Equal(rows(In("trace.csv")), rows(In("replay.csv")));
    }

    [Fact]
    public void ATerminalProgramsLogOpens()
    {
        string[] lines = Recording();
        string log =
            "=~=~= PuTTY log 2026.01.01 $5 =~=~=\r\nets Jul 29 2019\0\u00ff\r\n"
            + string.Concat(lines.Select(line => $"[12:00:01.123] {line} \r\n"))
            + lines[0][..30];
        foreach (Encoding encoding in new[] { Encoding.Latin1, Encoding.Unicode })
        {
            File.WriteAllText(In("putty.log"), log, encoding);
            Assert.Contains("0 lost, 1 corrupt", Succeeds("monitor", "--replay", In("putty.log"), "--csv", In("replay.csv")));
            Assert.Equal(File.ReadAllText(In("trace.csv")), File.ReadAllText(In("replay.csv")));
        }
    }

    [Fact]
    public void DamagedLinesAreCountedAndNeverShown()
    {
        string[] lines = Recording();
        Gen.Select(Gen.Int[1, lines.Length - 2], Gen.Double.Unit, Gen.Int[0, 6], Gen.String[Gen.Char['\0', '\u00ff'], 0, 4])
            .Holds(300, damage =>
            {
                (int index, double where, int removed, string added) = damage;
                string line = lines[index];
                int at = 1 + (int)(where * (line.Length - 8));
                string spoiled = line.Remove(at, removed).Insert(at, added);
                List<long> heard = [];
                var scanner = new LineScanner(message => heard.Add(message.Sequence));
                scanner.Feed($"{lines[index - 1]}\n{spoiled}\n{lines[index + 1]}\n");
                Assert.Equal(spoiled == line ? [index - 1, index, index + 1] : new long[] { index - 1, index + 1 }, heard);
                Assert.Equal(3 - heard.Count, scanner.Lost);
            });
    }

    [Fact]
    public void ADevicesTextStaysTextInTheTerminalTheTraceAndThePage()
    {
        string log = Write(
            "hostile.log",
            Frames(
                "plant name=%1B]0;x%07<script>alert(1)</script> inputs=2 sensors=1 goal=minimize risk=0.01 settle_ms=0 parts=0",
                "input i=0 name==cmd(),%22%C2%9B2J unit=</svg><img> min=0 max=1 start=0",
                "input i=1 name=b unit= min=0 max=1 start=0",
                "pos run=1 move=1 kind=step total=1 x=0.5,0.25 cost=1",
                "fault cause=%1B[31m source=<b>&"
            )
        );
        Assert.DoesNotContain(Succeeds("monitor", "--replay", log), c => char.IsControl(c) && c != '\n');
        Succeeds("monitor", "--replay", log, "--csv", In("t.csv"));
        Assert.StartsWith("run,kind,readings,\"'=cmd(),\"\"?2J\",b,", File.ReadAllText(In("t.csv")));
        Succeeds("report", log, "--out", In("r.html"));
        Assert.DoesNotMatch("<script|<img|<b>", File.ReadAllText(In("r.html")));
    }

    [Fact]
    public void NewerLinesAndKeysAreSkippedAndAnotherVersionIsNamed()
    {
        Assert.Contains(
            "2 lines, 0 lost, 0 corrupt",
            Succeeds("monitor", "--replay", Write("new.log", Frames("weather sky=blue", "ok command=stop extra=1")))
        );
        IsRefused("another protocol version", "monitor", "--replay", Write("v2.log", Frame("RFW2 0 0 ok command=stop")));
        IsRefused("no telemetry lines", "report", Checkout.PlantPath("cutting"), "--out", In("r.html"));
    }

    [Fact]
    public void AVersionOneRecordingOpensWhole()
    {
        Assert.Contains(
            "0 lost, 0 corrupt",
            Succeeds("monitor", "--replay", Checkout.PathOf("tools/Rfw.Tests/Recordings/version1.log"), "--csv", In("t.csv"))
        );
        Assert.Equal(File.ReadLines(Checkout.PathOf("tools/Rfw.Tests/Recordings/version1.csv")), Untimed(In("t.csv")));
    }

    [Fact]
    public void AReportIsSelfContainedAndKeepsTheRunBeforeAnIdleReboot()
    {
        Rfw(
            "simulate",
            Checkout.PlantPath("bench-rig"),
            "--board",
            "esp32",
            "--inject",
            "stuck:left@5",
            "--telemetry",
            In("run.log")
        );
        File.AppendAllText(
            In("run.log"),
            Frames("status state=idle outcome=running total=0 gap=nan blocking=-1 side= dropped=0 x=0.2,0.2")
        );
        Succeeds("report", In("run.log"), "--out", In("r.html"), "--plant", Checkout.PlantPath("bench-rig"), "--pair", "b,a");
        string page = File.ReadAllText(In("r.html"));
        Assert.All(["Cost against readings", "true limits", "fit at ", "margin", "stuck on left"], words =>
            Assert.Contains(words, page)
        );
        Assert.DoesNotMatch("src=|href=|NaN", page);
        IsRefused(
            "is not the recorded plant",
            "report",
            In("run.log"),
            "--out",
            In("r.html"),
            "--plant",
            Checkout.PlantPath("cutting")
        );
    }

    [Theory]
    [InlineData("1")]
    [InlineData("0")]
    public void ARunIsNotCreditedWithTheNextOnesStart(string run)
    {
        // Run 1 is asked for by number in the whole recording, and as the last run of one cut before run 2's first position.
        IEnumerable<string> lines = File.ReadLines(Checkout.PathOf("tools/Rfw.Tests/Released/recording.log"));
        File.WriteAllLines(In("run.log"), lines.TakeWhile(line => run == "1" || !line.Contains(" run=2 ")));
        Succeeds("report", In("run.log"), "--out", In("r.html"), "--run", run);
        string page = File.ReadAllText(In("r.html"));
        Assert.All(["the run ended at tolerance-floor", "96 readings, 13 moves", "heat = 53.3203"], words =>
            Assert.Contains(words, page)
        );
    }

    [Fact]
    public void AFaultBeforeARunsFirstPositionIsThatRuns()
    {
        static string Status(string state) =>
            $"status state={state} outcome=running total=0 gap=nan blocking=-1 side= dropped=0 x=0.5";
        var recording = new global::Rfw.Reports.RunRecording();
        recording.Scanner.Feed(
            Frames(
                "pos run=1 move=1 kind=startup total=0 x=0.5 cost=1",
                Status("idle"),
                Status("running"),
                Status("faulted"),
                "fault cause=actuator-failed source=a"
            )
        );
        Assert.Equal(2, Assert.Single(recording.Faults).Run);
        Assert.Equal("idle", recording.View.Status.State);
    }

    [Fact]
    public void ACurvedPlantsLinesReachTheReplayTheTraceAndThePage()
    {
        string log = Write(
            "curved.log",
            Frames(
                "plant name=p inputs=2 sensors=2 goal=minimize risk=0.01 settle_ms=0 parts=0 known=1 cost=measured",
                "input i=0 name=a unit= min=0 max=1 start=0",
                "input i=1 name=b unit= min=0 max=1 start=0",
                "sensor i=0 name=fuel unit= min=nan max=nan noise=1 tolerance=0 curvature=0",
                "sensor i=1 name=heat unit= min=nan max=5 noise=1 tolerance=0 curvature=2",
                "known i=0 name=share min=nan max=1",
                "pos run=1 move=1 kind=startup total=0 x=0,0 cost=nan",
                "read move=1 n=16 total=16 y=9,1 cost=9",
                "pos run=1 move=2 kind=step total=16 x=0.5,0.25 cost=nan",
                "limit i=0 value=nan above_min=nan below_max=nan margin=nan at_start=nan slopes=nan,nan",
                "limit i=1 value=4.9 above_min=nan below_max=0.1 margin=0.05 at_start=1 slopes=6,3",
                "known_at i=0 value=0.75",
                "read move=2 n=16 total=32 y=4,4.9 cost=4",
                "read move=2 n=32 total=48 y=3,4.9 cost=3.5",
                "refusal count=1 sensor=-1 side=max known=0",
                "read move=3 n=16 total=64 y=1,4.9 cost=1"
            )
        );
        string replay = Succeeds("monitor", "--replay", log);
        Assert.All(["measured cost 9", "step held back by share max", "0 corrupt"], words => Assert.Contains(words, replay));
        Succeeds("monitor", "--replay", log, "--csv", In("t.csv"));
        Assert.Equal(["1,startup,16,0,0,9", "1,step,32,0.5,0.25,3.5"], Untimed(In("t.csv")).Skip(1));
        Succeeds("report", log, "--out", In("r.html"));
        string page = File.ReadAllText(In("r.html"));
        Assert.All(["3.5 measured at the last step, from 9 at the start", "local fits", "share (known)", ">heat<"], words =>
            Assert.Contains(words, page)
        );
        Assert.DoesNotMatch("fit at |>fuel<|NaN", page);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void AReportsFitHasEverySensorWhicheverOneAPassBeginsWith(int first)
    {
        IEnumerable<string> Move(int move) =>
            Enumerable
                .Range(first, 3)
                .Select(turn => $"limit i={turn % 3} value={move} above_min=1 below_max=1 margin=0.1 at_start=0 slopes=1")
                .Prepend($"pos run=1 move={move} kind=step total={move} x=0.5 cost=1");
        var recording = new global::Rfw.Reports.RunRecording();

        // The second move's pass is cut short by the third move.
        recording.Scanner.Feed(
            Frames([
                "plant name=p inputs=1 sensors=3 goal=minimize risk=0.01 settle_ms=0 parts=0",
                .. Move(1),
                .. Move(2).Take(3),
                .. Move(3),
            ])
        );
        Assert.Equal([1, 1, 1, 3, 3, 3], recording.Fits.Items.SelectMany(fit => fit.Limits).Select(limit => limit.Value));
    }

    [Fact]
    public void FloatsSurviveTheRoundTrip()
    {
        byte[] buffer = new byte[NumberFormatter.LongestFloat];
        for (long bits = 1; bits < 0xFF80_0000; bits += 10_007)
        {
            float value = BitConverter.UInt32BitsToSingle((uint)bits);
            if (float.IsFinite(value))
            {
                Assert.Equal(
                    value,
                    float.Parse(buffer.AsSpan(0, NumberFormatter.Real(buffer, 0, value)), CultureInfo.InvariantCulture)
                );
            }
        }
    }

    [Fact]
    public void AMillionLinesReplayWithinASmallHeap()
    {
        File.WriteAllLines(
            In("long.log"),
            Enumerable
                .Range(0, 1_000_000)
                .Select(n => Frame($"RFW1 {n} {n} pos run=1 move={n + 1} kind=step total={n} x={n},1 cost=2"))
        );

        // A process of its own, whose heap may not pass 24 MB; the file is three times that.
        var start = new System.Diagnostics.ProcessStartInfo(
            DeviceBuild.Shell.Dotnet,
            [typeof(LineScanner).Assembly.Location, "monitor", "--replay", In("long.log"), "--csv", In("long.csv")]
        )
        {
            Environment = { ["DOTNET_GCHeapHardLimit"] = "1800000" },
            RedirectStandardOutput = true,
        };
        using var process = System.Diagnostics.Process.Start(start);
        Assert.StartsWith("1000000 lines, 0 lost", process.StandardOutput.ReadToEnd());
        Assert.Equal(1_000_001, File.ReadLines(In("long.csv")).Count());
    }

    private static string Frame(string body) => $"${body} *{Crc32.HashToUInt32(Encoding.ASCII.GetBytes(body)):X8}";

    private static string Frames(params string[] lines) =>
        string.Concat(lines.Select((line, n) => Frame($"RFW1 {n} {n} {line}") + "\n"));

    private static IEnumerable<string> Untimed(string trace) => File.ReadLines(trace).Select(row => row[..row.LastIndexOf(',')]);

    private string[] Recording()
    {
        Succeeds("simulate", Checkout.PlantPath("cutting"), "--trace", In("trace.csv"), "--telemetry", In("run.log"));
        return File.ReadAllLines(In("run.log"));
    }
}
