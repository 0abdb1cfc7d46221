namespace ReliableFW.Nano;

/// <summary>How far a reading can be trusted.</summary>
public enum ReadResult
{
    /// <summary>The value is a measurement.</summary>
    Ok,

    /// <summary>The converter is outside its valid range; the value is only the nearest that it can show.</summary>
    Clipped,

    /// <summary>There is no value.</summary>
    Failed,
}

/// <summary>A source of readings.</summary>
public interface ISensor
{
    /// <summary>Takes one reading, in the sensor's unit, without waiting. May throw.</summary>
    ReadResult Read(out float value);
}

/// <summary>An output.</summary>
public interface IActuator
{
    /// <summary>Commands a position in the input's unit, already rounded to its resolution, without waiting. May throw.</summary>
    void Write(float position);
}

/// <summary>A clock that never runs backward.</summary>
public interface IClock
{
    /// <summary>The time since any fixed moment.</summary>
    long Milliseconds { get; }
}
