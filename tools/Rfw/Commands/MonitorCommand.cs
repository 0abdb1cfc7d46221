using System.Collections.Concurrent;
using System.CommandLine;
using System.Diagnostics;
using Rfw.Monitoring;
using Spectre.Console;

namespace Rfw.Commands;

/// <summary>`rfw monitor`.</summary>
internal static class MonitorCommand
{
    private const int RedrawMilliseconds = 100;
    private const int PlainReadingsMilliseconds = 10_000;

    public static Command Create()
    {
        var options = new ConnectionOptions();
        var record = new Option<string>("--record") { Description = "Add everything received to this file.", HelpName = "FILE" };
        var replay = new Option<string>("--replay")
        {
            Description = "Read a recording or a terminal's log instead of a port.",
            HelpName = "FILE",
        };
        var csv = new Option<string>("--csv")
        {
            Description = "With --replay, write the positions as a trace.",
            HelpName = "OUT",
        };
        Option<int> seconds = Interrupt.Seconds();
        var command = new Command("monitor", "Watch and command a running plant. With no port, list the ports.")
        {
            options.Port,
            options.Baud,
            record,
            replay,
            csv,
            seconds,
            options.Virtual,
            options.Speed,
            options.Inject,
            options.Seed,
        };
        command.SetAction(parsed =>
        {
            TextFiles.RequireDistinct(
                parsed.GetValue(record),
                parsed.GetValue(replay),
                parsed.GetValue(csv),
                parsed.GetValue(options.Virtual),
                parsed.GetValue(options.Port)
            );
            bool live = (parsed.GetValue(options.Port) ?? parsed.GetValue(options.Virtual) ?? parsed.GetValue(record)) != null;
            if (parsed.GetValue(replay) is { } recording)
            {
                Replay(
                    live ? throw new InputException("--replay goes with none of --port, --virtual and --record") : recording,
                    parsed.GetValue(csv),
                    parsed.Out()
                );
                return;
            }

            using Session? session =
                parsed.GetValue(csv) == null
                    ? options.Open(parsed, parsed.GetValue(record))
                    : throw new InputException("--csv needs --replay");
            if (session != null)
            {
                using var interrupt = new Interrupt(parsed.GetValue(seconds));
                session.Send("status");
                Watch(session, parsed.Out(), interrupt.Token);
            }
        });
        return command;
    }

    /// <summary>Prints a line for each event, and sends each line of the input as a command.</summary>
    public static void WatchPlainly(Session session, TextReader input, TextWriter output, CancellationToken end)
    {
        var commands = new ConcurrentQueue<string>();
        new Thread(() =>
        {
            for (string? line; (line = input.ReadLine()) != null;)
            {
                commands.Enqueue(line);
            }
        })
        {
            IsBackground = true,
        }.Start();
        var sampler = new IdleSampler(session);
        bool userSamples = false;
        void Print(string news) => output.WriteLine(Dashboard.Stamped(session.View, news));
        session.OnNews = news =>
        {
            if (userSamples || !IdleSampler.IsReply(news))
            {
                Print(news);
            }

            if (session.View.Fault is { } fault && news.StartsWith("FAULT", StringComparison.Ordinal))
            {
                Print("Remove the cause. Then send reset to clear the fault, and start to begin again.");
            }
        };
        long? printedAt = null;
        session.OnMessage += message =>
        {
            sampler.Hear(message);

            // A reboot takes the device's clock back.
            bool due = message.Milliseconds - printedAt is not (>= 0 and < PlainReadingsMilliseconds);
            double[] values = message switch
            {
                LiveMessage live when due && session.View is { Described: true, Plant.Sensors: > 0 } => live.Readings,
                RawMessage { Index: 0 } => sampler.Values,
                _ => [],
            };
            if (values.Length > 0)
            {
                printedAt = message.Milliseconds;
                Print(
                    $"readings {string.Join(", ", values.Select((y, i) => $"{session.View.SensorName(i)} = {LimitTable.Number(y)}"))}"
                );
            }
        };
        while (!end.IsCancellationRequested)
        {
            session.Pump();
            if (commands.TryDequeue(out string? line))
            {
                // A new request would cut the user's own short.
                userSamples |= line.Contains("sample", StringComparison.OrdinalIgnoreCase);
                session.Send(line);
            }

            if (!userSamples)
            {
                sampler.Poll();
            }
        }

        output.WriteLine(session.Scanner.Tally);
    }

    private static void Watch(Session session, TextWriter output, CancellationToken end)
    {
        if (!Cli.IsTerminal(output) || !AnsiConsole.Profile.Capabilities.Ansi)
        {
            WatchPlainly(session, Console.In, output, end);
            return;
        }

        var dashboard = new Dashboard(session);
        AnsiConsole
            .Live(dashboard.Render())
            .Start(display =>
            {
                for (
                    var drawn = Stopwatch.StartNew();
                    !end.IsCancellationRequested && HandleKey(session, dashboard);
                    session.Pump()
                )
                {
                    dashboard.Poll();
                    if (drawn.ElapsedMilliseconds >= RedrawMilliseconds)
                    {
                        display.UpdateTarget(dashboard.Render());
                        drawn.Restart();
                    }
                }
            });
    }

    // False to quit. Quitting leaves the plant running.
    private static bool HandleKey(Session session, Dashboard dashboard)
    {
        char key =
            !Console.IsInputRedirected && Console.KeyAvailable
                ? char.ToLowerInvariant(Console.ReadKey(intercept: true).KeyChar)
                : ' ';
        if (Array.Find(Dashboard.Keys, known => known.Key == key).Command is { } command)
        {
            session.Send(command);
        }

        if (key == 'm')
        {
            dashboard.TurnPage();
        }

        return key != 'q';
    }

    private static void Replay(string recording, string? csv, TextWriter output)
    {
        LineScanner scanner;
        if (csv == null)
        {
            var view = new PlantView();
            scanner = new LineScanner(
                message => output.Write(view.Apply(message) is { } news ? Dashboard.Stamped(view, news) + "\n" : ""),
                view.Forget
            );
            scanner.FeedFile(recording);
        }
        else
        {
            using var file = new OutputFile(csv);
            scanner = TraceExport.Write(recording, file.Writer);
            file.Commit();
        }

        output.WriteLine(
            scanner.Tally
                + (
                    csv != null && scanner.Lost + scanner.Corrupt > 0
                        ? "; positions or readings may be missing from the trace"
                        : ""
                )
        );
    }
}
