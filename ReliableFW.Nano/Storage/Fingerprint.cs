namespace ReliableFW.Nano;

/// <summary>A CRC-32 of every number in the settings, so that a record is never used under other ones.</summary>
internal static class Fingerprint
{
    public static int Of(Settings s)
    {
        int crc = Add(
            s.Seed,
            new[] { s.Inputs.Length, s.Sensors.Length, s.Limits.Length, s.Maximize ? 1 : 0, (int)s.Method, (int)s.Radius, s.Risk }
        );
        crc = Add(crc, new[] { s.Accuracy, s.RelativeAccuracy, s.MaxReadings, s.MaxRounds, s.MaxHours, s.BatchConstant });
        crc = Add(crc, new float[] { s.SettleMilliseconds, s.SampleMilliseconds, s.StuckReadings, s.Recoveries });
        foreach (InputSettings x in s.Inputs)
        {
            crc = Add(crc, new[] { x.Min, x.Max, x.Start, x.Probe, x.Resolution, x.RampStep, x.Slew, x.Fallback });
        }

        foreach (SensorSettings y in s.Sensors)
        {
            crc = Add(crc, new[] { y.Min, y.Max, y.Noise, y.Tolerance, y.Curvature, y.Drift, y.ResponseMilliseconds });
            crc = Add(Add(crc, new[] { y.Overshoot, y.Resolution, y.TripMin, y.TripMax }), y.Curvatures);
        }

        foreach (KnownLimit limit in s.Limits)
        {
            crc = Add(Add(crc, new[] { limit.Min, limit.Max, limit.Tolerance, limit.Curvature }), limit.Curvatures);
        }

        return crc;
    }

    private static int Add(int crc, float[]? values)
    {
        for (int i = 0; values != null && i < values.Length; i++)
        {
            crc = Words.Crc(crc, Words.BitsOf(values[i]));
        }

        return crc;
    }
}
