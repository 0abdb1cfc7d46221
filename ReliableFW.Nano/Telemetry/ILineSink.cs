namespace ReliableFW.Nano.Telemetry;

/// <summary>Where protocol lines go. It must never wait.</summary>
public interface ILineSink
{
    /// <summary>Whether there is room to spare for lines that can wait, such as the plant's description.</summary>
    bool HasRoom { get; }

    /// <summary>Takes a whole line, CR LF included, or returns false and takes none of it.</summary>
    bool Write(byte[] line, int length);
}
