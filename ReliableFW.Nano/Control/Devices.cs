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

/// <summary>
/// A sensor that takes time to convert. For each reading the controller triggers it, asks about every 10 ms whether it is
/// ready, and then reads it once. If that takes over a second more than twice the sample interval, the sensor has failed.
/// </summary>
public interface ITriggeredSensor : ISensor
{
    /// <summary>Begins a conversion, without waiting. The result of any earlier one must never be given. May throw.</summary>
    void Trigger();

    /// <summary>Whether the conversion has ended, well or badly, without waiting. It stays true until the next trigger. May throw.</summary>
    bool IsReady();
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
