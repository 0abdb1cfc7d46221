namespace ReliableFW.Nano.Esp32;

/// <summary>How one sensor is connected and calibrated.</summary>
public sealed class SensorWiring
{
    /// <summary>The GPIO number, which must belong to ADC1; or <see cref="Wiring.NoPin"/>, for <see cref="Wiring.OpenSensors"/>.</summary>
    public readonly int Pin;

    /// <summary>Pairs of counts and the value measured at them, by rising counts. The converter has no calibration of its own.</summary>
    public readonly float[] Calibration;

    /// <summary>Fewer counts than this are a clipped reading. The table's first point by default.</summary>
    public float ValidMin;

    /// <summary>More counts than this are a clipped reading. The table's last point by default.</summary>
    public float ValidMax;

    /// <summary>The declared tolerance, if <see cref="Wiring.Prepare"/> had to raise it; otherwise -1.</summary>
    internal float ToleranceRaisedFrom = -1;

    /// <summary>A sensor on a pin, with its table from counts to units.</summary>
    public SensorWiring(int pin, float[] calibration)
    {
        Pin = pin;
        Calibration = calibration;
        if (calibration != null && calibration.Length >= 2)
        {
            ValidMin = calibration[0];
            ValidMax = calibration[calibration.Length - 2];
        }
    }

    /// <summary>The value at some counts, on straight lines between the table's points and beyond its ends.</summary>
    public float ToUnits(float counts)
    {
        float[] table = Calibration;
        if (table.Length == 0)
        {
            return counts;
        }

        int at = 0;
        while (at + 4 < table.Length && table[at + 2] < counts)
        {
            at += 2;
        }

        return table[at + 1] + (counts - table[at]) * (table[at + 3] - table[at + 1]) / (table[at + 2] - table[at]);
    }
}
