using Rfw.Monitoring;

namespace Rfw.Reports;

/// <summary>A recording's recoveries and reboots, and what became of the stored record after each reboot.</summary>
internal sealed class Interruptions
{
    public const int Most = 500;

    private long _recoveries;
    private string? _record;

    /// <summary>Each with the number of the last run that had begun, and the time since power-up.</summary>
    public List<(int Run, long Milliseconds, string What)> Items { get; } = [];

    public void Rebooted(int run)
    {
        (_recoveries, _record) = (0, null);
        Add(run, 0, "The board rebooted.");
    }

    // Both lines are repeated, so only a change counts. A record that is first heard of as missing or sound is no event.
    public void Hear(int run, Message message)
    {
        if (message is RecoveryMessage recovery && recovery.Count > _recoveries)
        {
            _recoveries = recovery.Count;
            Add(run, recovery.Milliseconds, $"It started over, because {recovery.Why}.");
        }
        else if (message is RecordMessage record && record.Status != _record)
        {
            _record = record.Status;
            if (Items.Count > 0 || record.Status is not ("missing" or "sound"))
            {
                Add(run, record.Milliseconds, $"The stored record: {record.Meaning}.");
            }
        }
    }

    private void Add(int run, long milliseconds, string what)
    {
        if (Items.Count < Most)
        {
            Items.Add((run, milliseconds, what));
        }
    }
}
