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

    public bool AnyClipped => _clipped != 0;

    public bool IsClipped(int sensor) => (_clipped & (1 << sensor)) != 0;

    public Fault Read(out int sensor)
    {
        ISensor[] sensors = _sensors;
        float[] readings = Readings;
        int count = sensors.Length,
            i = 0;
        Scalar.Copy(readings, Previous);
        _clipped = 0;
        try
        {
            for (; i < count; i++)
            {
                ReadResult result = sensors[i].Read(out float value);
                if (result == ReadResult.Failed || !Scalar.IsWithin(value, -Scalar.Huge, Scalar.Huge))
                {
                    break;
                }

                readings[i] = value;
                if (result == ReadResult.Clipped)
                {
                    _clipped |= 1 << i;
                }
            }
        }
        catch
        {
            // A sensor that throws has failed too.
        }

        sensor = i;
        Complete = i == count;
        return i == count ? Fault.None : Fault.SensorFailed;
    }
}
