using System.Diagnostics;
using ReliableFW.Nano;
using ReliableFW.Nano.Telemetry;
using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <summary>The commands that a calibration gives a board, each awaited until it has taken effect.</summary>
internal sealed class BoardLink
{
    private const int PatienceMilliseconds = 15000;
    private const int LongestMoveMilliseconds = 600_000;

    private readonly Session _session;
    private readonly CancellationToken _cancel;
    private List<RawMessage> _samples = [];
    private string? _asked;
    private ReplyMessage? _reply;

    // The device's time of its last yes.
    private long _askedAt;
    private bool _faultsEndIt;

    public BoardLink(Session session, CancellationToken cancel)
    {
        (_session, _cancel) = (session, cancel);
        session.OnMessage = Hear;
    }

    public PlantView View => _session.View;

    /// <summary>The board runs only when it is read, and so stands still while the user answers.</summary>
    public bool Lockstep { get; init; }

    /// <summary>Sees every sample as it arrives, and may end the calibration by throwing.</summary>
    public Action<RawMessage>? Guard { get; set; }

    /// <summary>Learns the board's plant, and changes nothing.</summary>
    public void Describe()
    {
        Ask("status");
        Await(
            () => View.Described && View.Status != null && (View.Status.State != "faulted" || View.Fault != null),
            "the plant's description"
        );
        if (View.Plant!.Sensors == 0)
        {
            throw new InputException("the board's plant has no sensor, so there is nothing to calibrate");
        }
    }

    /// <summary>Brings the plant to its fallback position. A fault is cleared only if the user said so.</summary>
    public void Park(bool reset, TextWriter output)
    {
        _faultsEndIt = false;
        if (View.Fault is { } fault)
        {
            Ask(
                reset
                    ? "reset"
                    : throw new InputException(
                        $"the board has latched the fault {fault.Description}; once the plant is safe, add --reset"
                    )
            );
        }
        else if (View.Status!.State != "idle")
        {
            output.WriteLine("Stopping the run.");
        }

        Ask("stop");
        Await(() => View.Status!.State == "idle" && View.Status.Milliseconds >= _askedAt, "the board to be idle");
        _faultsEndIt = true;
    }

    /// <summary>Goes on with a fault latched. The board then takes samples, but will not move.</summary>
    public void AcceptFault() => _faultsEndIt = false;

    /// <summary>Sends the plant to its fallback position without waiting, as when a calibration is cut short.</summary>
    public void Release()
    {
        Guard = null;
        _session.Send("stop");
        _session.Pump();
    }

    /// <summary>Moves to the start, or to a probe from it. Returns the device's times of setting out and arriving.</summary>
    /// <param name="probe">An input counted from 1, negative for a probe downward; 0 for the start.</param>
    public (long Began, long Arrived) Move(int probe)
    {
        Ask(probe == 0 ? "calibrate" : $"calibrate {probe:+0;-0}");
        Await(
            () => View.Arrival is { Kind: MoveKind.Startup } arrival && arrival.Milliseconds >= _askedAt,
            probe == 0 ? "the start position" : "a probe",
            LongestMoveMilliseconds
        );
        return (_askedAt, View.Arrival!.Milliseconds);
    }

    public void WaitUntil(long milliseconds) =>
        Await(() => View.Milliseconds >= milliseconds, "the plant to settle", 2 * (milliseconds - View.Milliseconds));

    /// <summary>Starts samples at an interval. They gather in the returned list until the next call.</summary>
    public IReadOnlyList<RawMessage> Stream(int interval, int count = CommandParser.MaxArgument)
    {
        Ask($"sample {count} {interval}");
        return _samples;
    }

    /// <summary>Takes samples, with null for each that was lost on the way.</summary>
    public RawMessage?[] Sample(int count, int interval)
    {
        IReadOnlyList<RawMessage> heard = Stream(interval, count);

        // Sensors that take time to convert are read one after another, and each may take twice the plant's sample_ms.
        long longest = (10L * interval) + (2 * View.Plant!.Sensors * Math.Min(View.Status?.Pace?.Sample ?? 0, CommandParser.MaxArgument));
        Await(
            () =>
                (heard.Count > 0 && heard[^1].Index == count - 1)
                || View.Milliseconds > (heard.Count > 0 ? heard[^1].Milliseconds : _askedAt) + 3000 + longest,
            "the samples",
            count * longest
        );
        var samples = new RawMessage?[count];
        foreach (RawMessage sample in heard.Where(sample => sample.Index < count))
        {
            samples[sample.Index] = sample;
        }

        return samples;
    }

    /// <summary>Reads the user's answer; null once there are no more. The port is kept drained, so that later samples are fresh.</summary>
    public string? ReadLine(TextReader answers)
    {
        Task<string?> line = Task.Run(answers.ReadLine, _cancel);
        while (!line.Wait(Lockstep ? Timeout.Infinite : 0, _cancel))
        {
            _session.Pump();
        }

        _cancel.ThrowIfCancellationRequested();
        return line.Result?.Trim();
    }

    private void Hear(Message message)
    {
        if (message is ReplyMessage reply && _reply == null && (reply.Command == _asked || IsProbeUnknown(reply)))
        {
            _reply = reply;
            _samples = reply.Command == "sample" ? [] : _samples;
        }
        else if (message is RawMessage raw && raw.Values.Length == View.Plant?.Sensors && raw.Counts.Length == raw.Values.Length)
        {
            int failed = Array.FindIndex(raw.Counts, counts => !(counts >= 0));
            _samples.Add(failed < 0 ? raw : throw new InputException($"a read of {View.SensorName(failed)} failed"));
            Guard?.Invoke(raw);
        }
    }

    // Line noise is also answered with unknown, so one such answer proves nothing; Ask counts them.
    private bool IsProbeUnknown(ReplyMessage reply) =>
        reply.Error == "unknown" && _asked == "calibrate" && View.Status?.State == "calibrating";

    // The controller refuses while its actuators are on their way, so a refused command is repeated.
    private void Ask(string command)
    {
        (_asked, _reply) = (command.Split(' ')[0], null);
        for (int attempt = 0, unknown = 0; _reply is not { Error: null }; attempt++)
        {
            _reply = attempt < 600 ? null : throw new InputException($"the board keeps refusing {command}");
            _session.Send(command);
            Await(() => _reply != null, $"an answer to {command}; commands need COM2, since the USB console cannot listen");
            if (_reply!.Error == "unknown" && ++unknown == 3)
            {
                throw new NotSupportedException($"the board's firmware does not know '{command}'");
            }

            Thread.Sleep(_reply.Error == null ? 0 : 100);
        }

        _askedAt = _reply.Milliseconds;
    }

    private void Await(Func<bool> done, string what, long extraMilliseconds = 0)
    {
        long reboots = _session.Scanner.Reboots;
        for (var watch = Stopwatch.StartNew(); ; _session.Pump())
        {
            _cancel.ThrowIfCancellationRequested();
            if (_session.Scanner.Reboots != reboots)
            {
                throw new InputException($"the board rebooted while waiting for {what}");
            }

            if (_faultsEndIt && View.Fault is { } fault)
            {
                throw new InputException($"the board latched the fault {fault.Description}");
            }

            if (done())
            {
                return;
            }

            // The host may have been busy with a record, so silence counts only from when it listened again.
            double silence = Math.Min(_session.Silence.TotalMilliseconds, watch.ElapsedMilliseconds);
            if (
                silence > PatienceMilliseconds
                || watch.ElapsedMilliseconds - PatienceMilliseconds > Math.Max(0, extraMilliseconds)
            )
            {
                throw new InputException($"gave up waiting for {what}");
            }
        }
    }
}
