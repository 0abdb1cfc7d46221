using System.Text;
using Rfw.Monitoring;

namespace Rfw.Reports;

/// <summary>The fitted limits after some readings.</summary>
internal sealed record FitSnapshot(long Readings, LimitMessage[] Limits);

/// <summary>One run's series, gathered from telemetry in bounded memory.</summary>
internal sealed class RunRecording
{
    public const int MostFaults = 200;

    // Even, so that thinning keeps the latest item.
    private const int Capacity = 2000;

    private readonly int _wantedRun;

    // A pass of limit lines can begin at any sensor.
    private readonly HashSet<int> _heardInPass = [];

    // A reboot that no run follows must not erase the run before it, so the new description waits for a position.
    private readonly Dictionary<(Type, int), Message> _sinceReboot = [];
    private bool _rebooted;
    private bool _complete;

    /// <param name="wantedRun">Counted from 1; 0 is the last.</param>
    public RunRecording(int wantedRun = 0)
    {
        _wantedRun = wantedRun;
        Scanner = new LineScanner(Receive, () => _rebooted = true);
    }

    public LineScanner Scanner { get; }

    public PlantView View { get; } = new();

    public Thinned<PositionMessage> Positions { get; private set; } = new(Capacity);

    public Dictionary<int, Thinned<LimitMessage>> Limits { get; } = [];

    public Thinned<FitSnapshot> Fits { get; private set; } = new(Capacity / 10);

    /// <summary>The faults of every run up to this one.</summary>
    public List<(int Run, FaultMessage Fault)> Faults { get; } = [];

    /// <summary>A writer that feeds this recording, and another writer if there is one.</summary>
    public TextWriter Tap(TextWriter? also) => new Tee(Scanner, also);

    private void Receive(Message message)
    {
        bool newRun = message is PositionMessage position && (_rebooted || position.Run != View.Arrival?.Run);
        _complete |= (newRun || _rebooted) && _wantedRun != 0 && View.Run == _wantedRun;
        if (_complete)
        {
            return;
        }

        if (_rebooted)
        {
            Reboot(message);
            return;
        }

        if (newRun)
        {
            (Positions, Fits) = (new(Capacity), new(Capacity / 10));
            Limits.Clear();
        }

        Collect(message, isNews: View.Apply(message) != null);
    }

    private void Reboot(Message message)
    {
        if (message is not PositionMessage)
        {
            _sinceReboot[
                (
                    message.GetType(),
                    (message as InputMessage)?.Index
                        ?? (message as SensorMessage)?.Index
                        ?? (message as ObjectiveMessage)?.Index
                        ?? 0
                )
            ] = message;
            return;
        }

        _rebooted = false;
        View.Forget();
        _sinceReboot.Values.OrderBy(held => held.Sequence).Append(message).ToList().ForEach(Receive);
        _sinceReboot.Clear();
    }

    private void Collect(Message message, bool isNews)
    {
        if (message is PositionMessage position)
        {
            Positions.Add(position);
            _heardInPass.Clear();
        }
        else if (message is FaultMessage fault && isNews && Faults.Count < MostFaults)
        {
            Faults.Add((View.Run, fault));
        }
        else if (message is LimitMessage limit)
        {
            Limits.TryAdd(limit.Index, new(Capacity / 4));
            Limits[limit.Index].Add(limit);
            _heardInPass.Add(limit.Index);
            if (_heardInPass.Count >= View.Plant?.Sensors)
            {
                _heardInPass.Clear();
                Fits.Add(
                    new FitSnapshot(
                        Math.Max(View.Arrival?.Total ?? 0, View.Status?.Total ?? 0),
                        [.. View.Limits.OfType<LimitMessage>()]
                    )
                );
            }
        }
    }

    private sealed class Tee(LineScanner scanner, TextWriter? also) : TextWriter
    {
        public override Encoding Encoding => Encoding.ASCII;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(string? value)
        {
            scanner.Feed(value);
            also?.Write(value);
        }
    }
}
