using ReliableFW.Nano;

namespace Rfw.Monitoring;

/// <summary>What became of the record that the board keeps in its flash.</summary>
internal sealed record RecordMessage(string Status) : Message
{
    /// <summary>The board's flash has failed it, which someone should know of.</summary>
    public bool IsTrouble => Text.FromWord<RecordStatus>(Status) is RecordStatus.Damaged or RecordStatus.StoreFailed;

    public string Meaning =>
        Text.FromWord<RecordStatus>(Status) switch
        {
            RecordStatus.Missing => "there was none, as on a new board",
            RecordStatus.Foreign => "it was written by other firmware, and was not used",
            RecordStatus.Damaged => "a copy was torn or corrupt, so no earlier result was used",
            RecordStatus.Sound => "it was read whole",
            RecordStatus.Confirmed => "the readings confirmed it, and the plant went back to its result",
            RecordStatus.Unconfirmed => "the readings did not confirm it, so the plant is tuned afresh",
            RecordStatus.StoreFailed => "the flash cannot be read or written, so a fault may not outlast a power cut; erase the board and flash it again",
            _ => Status,
        };
}
