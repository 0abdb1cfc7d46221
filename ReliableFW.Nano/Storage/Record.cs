namespace ReliableFW.Nano;

/// <summary>
/// Keeps what must outlast a power cut: the latched fault, the count of recoveries, and a steady plant's result.
/// There are two copies, written in turn, so that a cut or a flaw leaves one whole. docs/reference/record.md has the format.
/// </summary>
internal sealed class Record
{
    public readonly RecordedResult Result;
    public RecordStatus Status;

    // "RFWR", and the places of the words. The recoveries are followed by the result, and that by the checksum.
    private const int Magic = 0x52574652;
    private const int Version = 1;
    private const int VersionAt = 1;
    private const int BuildAt = 2;
    private const int SettingsAt = 3;
    private const int SequenceAt = 4;
    private const int FaultAt = 5;
    private const int SourceAt = 6;
    private const int RunsAt = 7;
    private const int RecoveriesAt = 8;

    // A write stops the program for about 80 ms, so a move gets this long to end first.
    private const int PatienceMilliseconds = 1000;

    private readonly IRecordStore _store;
    private readonly Words _words;
    private readonly int _build;
    private readonly int _settings;

    // The copy that is the older or the worse, how many are out of date, and when they can wait no longer.
    private int _nextCopy;
    private int _staleCopies;
    private long _dueAt;

    public Record(Settings settings, PlantSpec plant, IRecordStore store, int build)
    {
        _store = store;
        _build = build;
        _settings = Fingerprint.Of(settings);
        _words = new Words(RecoveriesAt + settings.Recoveries + RecordedResult.MostWords(plant) + 2);
        Result = new RecordedResult(plant, _words, RecoveriesAt + settings.Recoveries);
    }

    /// <summary>Reads the record, and restores the recoveries. Gives the fault that was latched.</summary>
    public Fault Load(Recovery recovery, long now, out int source)
    {
        RecordStatus first = Read(0);
        int sequence = _words.Integer(SequenceAt);
        RecordStatus second = Read(1);
        bool secondIsBest = second == RecordStatus.Sound && (first != RecordStatus.Sound || sequence < _words.Integer(SequenceAt));
        _nextCopy = secondIsBest || first != RecordStatus.Sound ? 0 : 1;
        source = -1;
        if (!secondIsBest && (first != RecordStatus.Sound || Read(0) != RecordStatus.Sound))
        {
            Status =
                first == RecordStatus.StoreFailed || second == RecordStatus.StoreFailed ? RecordStatus.StoreFailed
                : first == RecordStatus.Foreign || second == RecordStatus.Foreign ? RecordStatus.Foreign
                : first == RecordStatus.Missing && second == RecordStatus.Missing ? RecordStatus.Missing
                : RecordStatus.Damaged;
            Begin();

            // The very first write can be torn too, and then there was nothing to lose. Otherwise there may have been a fault.
            return Status == RecordStatus.Damaged && second != RecordStatus.Missing ? Fault.RecordLost : Fault.None;
        }

        Status = first == second ? RecordStatus.Sound : RecordStatus.Damaged;
        if (Status == RecordStatus.Damaged)
        {
            Result.Forget();
            NoteChange(now);
        }

        recovery.Runs = _words.Integer(RunsAt);
        for (int k = 0; k < recovery.Allowed; k++)
        {
            recovery.Restore(k, _words.Integer(RecoveriesAt + k), now);
        }

        source = _words.Integer(SourceAt);
        return (Fault)_words.Integer(FaultAt);
    }

    public void NoteChange(long now)
    {
        _dueAt = _staleCopies == 0 ? now + PatienceMilliseconds : _dueAt;
        _staleCopies = 2;
    }

    public bool IsDue(bool moving, long now) => _staleCopies != 0 && (!moving || _dueAt <= now);

    /// <summary>Writes one copy.</summary>
    public void Save(Fault fault, int source, Recovery recovery, long now)
    {
        _words.Put(SequenceAt, _words.Integer(SequenceAt) + 1);
        _words.Put(FaultAt, (int)fault);
        _words.Put(SourceAt, source);
        _words.Put(RunsAt, recovery.Runs);
        for (int k = 0; k < recovery.Allowed; k++)
        {
            _words.Put(RecoveriesAt + k, recovery.MillisecondsLeft(k, now));
        }

        _words.Put(Result.End, _words.Checksum(Result.End));
        try
        {
            _store.Write(_nextCopy, _words.Bytes, 4 * (Result.End + 1));
            _nextCopy = 1 - _nextCopy;
            _staleCopies--;
        }
        catch
        {
            // The other copy may now be the only sound one, so it is left alone.
            Status = RecordStatus.StoreFailed;
            _staleCopies = 0;
        }
    }

    private void Begin()
    {
        _words.Put(0, Magic);
        _words.Put(VersionAt, Version);
        _words.Put(BuildAt, _build);
        _words.Put(SettingsAt, _settings);
        _words.Put(SequenceAt, 0);
        Result.Forget();
    }

    private RecordStatus Read(int copy)
    {
        int length;
        try
        {
            length = _store.Read(copy, _words.Bytes);
        }
        catch
        {
            return RecordStatus.StoreFailed;
        }

        if (length < 4 * RecoveriesAt || length % 4 != 0 || _words.Bytes.Length < length || _words.Integer(0) != Magic)
        {
            return length == 0 ? RecordStatus.Missing : RecordStatus.Damaged;
        }

        // One that fills the buffer is longer than any of ours, and its checksum has not been read.
        int end = length / 4 - 1;
        bool whole = _words.Integer(end) == _words.Checksum(end),
            ours = _words.Integer(VersionAt) == Version && _words.Integer(BuildAt) == _build && _words.Integer(SettingsAt) == _settings;
        return !ours && (whole || length == _words.Bytes.Length) ? RecordStatus.Foreign
            : ours && whole && Result.Fits && Result.End == end ? RecordStatus.Sound
            : RecordStatus.Damaged;
    }
}
