namespace ReliableFW.Nano;

/// <summary>Takes a sample, and keeps it and the one before. Assumption: every sensor gives a finite number.</summary>
internal sealed class SensorReader
{
    public readonly float[] Readings;
    public readonly float[] Previous;

    private readonly ISensor[] _sensors;

    // One bit a sensor.
    private int _clipped;

    public SensorReader(ISensor[] sensors)
    {
        _sensors = sensors;
        Readings = new float[sensors.Length];
        Previous = new float[sensors.Length];
    }

    /// <summary>The last read gave a number for every sensor.</summary>
    public bool Complete { get; private set; }

    public bool IsClipped(int sensor) => (_clipped & (1 << sensor)) != 0;

    public Fault Read(out int sensor)
    {
        Scalar.Copy(Readings, Previous);
        sensor = _clipped = 0;
        Complete = false;
        try
        {
            for (; sensor < _sensors.Length; sensor++)
            {
                ReadResult result = _sensors[sensor].Read(out float value);
                if (result == ReadResult.Failed || !Scalar.IsWithin(value, -Scalar.Huge, Scalar.Huge))
                {
                    return Fault.SensorFailed;
                }

                Readings[sensor] = value;
                _clipped |= result == ReadResult.Clipped ? 1 << sensor : 0;
            }
        }
        catch
        {
            return Fault.SensorFailed;
        }

        Complete = true;
        return Fault.None;
    }
}
