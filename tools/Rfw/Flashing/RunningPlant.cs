using System.Diagnostics;
using DeviceBuild;
using Rfw.Monitoring;

namespace Rfw.Flashing;

/// <summary>The firmware that a board runs before it is flashed, reached through COM2. A deploy halts it and leaves its outputs as they are.</summary>
/// <param name="connect">Opens COM2.</param>
/// <param name="patience">How long the firmware may take to obey, or fall silent for. Its return path may take any time.</param>
/// <param name="output">Where progress is told.</param>
internal sealed class RunningPlant(Func<IConnection> connect, TimeSpan patience, TextWriter output)
{
    // The firmware sends its activity this often, so two statuses this far apart have one between them.
    private const int LiveMilliseconds = 500;

    // The firmware answers a command at once, and sends a status every second besides.
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    /// <summary>The firmware's state, or null if none answers. It moves nothing.</summary>
    public string? AskState()
    {
        using var session = new Session(connect);
        return Answers(session, "status") ? session.View.Status!.State : null;
    }

    /// <summary>Ends any run, and waits until the outputs are at their fallback position. False if no firmware answers.</summary>
    public bool Stop()
    {
        using var session = new Session(connect);
        if (!Answers(session, "stop"))
        {
            return false;
        }

        PlantView view = session.View;
        var waited = Stopwatch.StartNew();
        bool told = false;
        for (StatusMessage before = view.Status!; ; session.Pump())
        {
            if (session.Silence > patience + AnswerTime)
            {
                throw Failure("fell silent before its outputs were at their fallback position. Check its power and the adapter");
            }

            if (view.Status is not { } now || now.Sequence == before.Sequence)
            {
                continue;
            }

            if (IsParked(view, before))
            {
                return true;
            }

            if (!view.AtRest)
            {
                session.Send(
                    waited.Elapsed < patience
                        ? "stop"
                        : throw Failure($"does not obey stop, and is still {now.State}. Check that the adapter's TX goes to com2_rx")
                );
            }
            else if (!told && !now.Position.SequenceEqual(before.Position))
            {
                output.WriteLine("Waiting for the outputs to return to their fallback position.");
                told = true;
            }

            before = now;
        }
    }

    // The state is idle or faulted on the return path too. Old firmware does not send its activity, so the position must also be still.
    private static bool IsParked(PlantView view, StatusMessage before) =>
        view.AtRest
        && view.Status!.State == before.State
        && view.Status.Position.SequenceEqual(before.Position)
        && (view.Live == null || view.Live.Activity == Text.Word(ReliableFW.Nano.Activity.None))
        && view.Status.Milliseconds - before.Milliseconds >= LiveMilliseconds;

    private static bool Answers(Session session, string command)
    {
        session.Send(command);
        for (var waited = Stopwatch.StartNew(); session.View.Status == null && waited.Elapsed < AnswerTime;)
        {
            session.Pump();
        }

        return session.View.Status != null;
    }

    private static BuildException Failure(string what) =>
        new($"the image was not deployed, since the board {what}. To flash it anyway, switch the actuators off and add --no-stop.");
}
