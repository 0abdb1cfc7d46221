namespace ReliableFW.Nano;

/// <summary>
/// Storage that outlasts a power cut, for two copies of a <see cref="Controller"/>'s record. A write that is cut short may leave
/// anything in its own copy, but must not harm the other.
/// </summary>
public interface IRecordStore
{
    /// <summary>Reads as much of copy 0 or 1 as fits. Returns the count of bytes, or 0 if there is no such copy. May throw.</summary>
    int Read(int copy, byte[] buffer);

    /// <summary>Replaces copy 0 or 1 with the buffer's first bytes. May throw, and may take a tenth of a second.</summary>
    void Write(int copy, byte[] buffer, int length);
}

/// <summary>What became of the record that a <see cref="Controller"/> looked for when it was set up.</summary>
public enum RecordStatus
{
    /// <summary>The controller was given no store.</summary>
    None,

    /// <summary>There was no record.</summary>
    Missing,

    /// <summary>The record was written by other firmware, for other settings or in a later format. None of it was used.</summary>
    Foreign,

    /// <summary>A copy was torn or corrupt. The other, if it was sound, gave the fault and the counts; no result was used.</summary>
    Damaged,

    /// <summary>The record was sound.</summary>
    Sound,

    /// <summary>The readings confirmed the recorded result, and the plant went back to it.</summary>
    Confirmed,

    /// <summary>The readings did not confirm the recorded result, so the plant was tuned afresh.</summary>
    Unconfirmed,

    /// <summary>The store threw, so a fault may not outlast a power cut.</summary>
    StoreFailed,
}
