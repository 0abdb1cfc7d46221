namespace ReliableFW.Nano;

/// <summary>Assumption: no single reading passes a trip level.</summary>
internal sealed class TripDetector
{
    // Every sensor's lowest level, and then every sensor's highest.
    private readonly float[] _levels;

    public TripDetector(SensorSettings[] sensors)
    {
        _levels = new float[2 * sensors.Length];
        for (int i = 0; i < sensors.Length; i++)
        {
            _levels[i] = sensors[i].TripMin;
            _levels[sensors.Length + i] = sensors[i].TripMax;
        }
    }

    public Fault Check(SensorReader sample, out int sensor)
    {
        float[] readings = sample.Readings,
            levels = _levels;
        for (int count = readings.Length, i = 0; i < count; i++)
        {
            if (readings[i] < levels[i] || levels[count + i] < readings[i])
            {
                sensor = i;
                return sample.IsClipped(i) ? Fault.Clipped : Fault.Trip;
            }
        }

        sensor = -1;
        return Fault.None;
    }
}
