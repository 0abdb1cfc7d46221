using System.Runtime.InteropServices;

namespace Rfw.Commands;

/// <summary>Turns Ctrl+C, a request to terminate, or a time limit into a token, so that a command can end tidily.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly PosixSignalRegistration[] _signals;

    /// <param name="seconds">0 means no limit.</param>
    public Interrupt(int seconds = 0)
    {
        _source = new CancellationTokenSource(seconds == 0 ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(seconds));
        _signals =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel),
        ];
    }

    public CancellationToken Token => _source.Token;

    public static System.CommandLine.Option<int> Seconds() =>
        Cli.Ranged("--seconds", "End after this long; 0 runs until interrupted.", 0, 0, 2_000_000);

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _source.Dispose();
    }

    private void Cancel(PosixSignalContext context)
    {
        context.Cancel = true;
        _source.Cancel();
    }
}
