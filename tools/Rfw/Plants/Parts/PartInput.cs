using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;

namespace Rfw.Plants.Parts;

/// <summary>
/// One thing that a part on the I²C bus measures. A plant file gives it in volts, amps or watts, and the firmware has it in counts.
/// </summary>
internal abstract record PartInput(int Address) : SensorPart
{
    // Both data sheets allow a conversion to take a tenth longer than its nominal time.
    private const double Slowest = 1.1;

    /// <summary>The file gives a scale or an offset, which takes the place of a table.</summary>
    public bool HasScale { get; init; }

    /// <summary>The firmware's class for the part.</summary>
    public abstract string Driver { get; }

    public string PartName => Driver.ToUpperInvariant();

    /// <summary>V, A or W.</summary>
    public abstract string Unit { get; }

    /// <summary>The counts that stand for 0.</summary>
    public abstract int Zero { get; }

    /// <summary>What one count is worth.</summary>
    public abstract double Step { get; }

    /// <summary>No reading lies further than this many counts from <see cref="Zero"/>.</summary>
    public virtual int FullScale => 32768;

    /// <summary>What the part reads truly.</summary>
    public abstract (double Low, double High) Span { get; }

    /// <summary>The most that its offset and its nonlinearity come to, in counts.</summary>
    public abstract double ErrorCounts { get; }

    /// <summary>The most that its gain is off, as a share.</summary>
    public abstract double GainError { get; }

    public abstract double Microseconds { get; }

    /// <summary>The firmware looks for the result once a tick.</summary>
    public int Milliseconds => (int)Math.Ceiling(Slowest * Microseconds / 1000 / Cadence.Tick) * Cadence.Tick;

    /// <summary>The arguments of the driver's Input method after the part, as C#.</summary>
    public abstract string Arguments { get; }

    public abstract I2cPart OpenPart(I2cBus bus);

    public abstract ITriggeredSensor Open(I2cPart part);

    public double ToCounts(double measured) => Zero + (measured / Step);

    public double FromCounts(double counts) => (counts - Zero) * Step;

    public string Amount(double measured) => $"{Text.Number(measured, 4)} {Unit}";

    /// <summary>The firmware's table for pairs of a measurement and a value, valid where both it and the part are.</summary>
    public SensorWiring Wire(IEnumerable<double[]> points)
    {
        var wiring = new SensorWiring(Wiring.NoPin, [.. points.SelectMany(p => new[] { (float)ToCounts(p[0]), (float)p[1] })]);
        wiring.ValidMin = Math.Max(wiring.ValidMin, (float)ToCounts(Span.Low));
        wiring.ValidMax = Math.Min(wiring.ValidMax, (float)ToCounts(Span.High));
        return wiring;
    }

    /// <summary>
    /// The part's error, in the sensor's unit. An error of gain leaves a straight table straight, so it then matters only at the limits.
    /// </summary>
    public double LeastTolerance(SensorSettings sensor, SensorWiring wiring)
    {
        float[] table = wiring.Calibration;
        IEnumerable<float> corners = table.Length == 4 ? [] : table.Chunk(2).Select(point => point[1]);
        double ErrorOfGain(float value)
        {
            double counts = wiring.ToCounts(value),
                off = GainError * (counts - Zero);
            return new[] { counts - off, counts + off }.Max(wrong => Math.Abs(wiring.ToUnits((float)wrong) - value));
        }

        return (ErrorCounts * WiringCheck.LargestCount(wiring))
            + corners
                .Where(value => sensor.Min < value && value < sensor.Max)
                .Concat(new[] { sensor.Min, sensor.Max }.Except([SensorSettings.NoMin, SensorSettings.NoMax]))
                .Select(ErrorOfGain)
                .DefaultIfEmpty()
                .Max();
    }
}

/// <summary>A sensor's table, read backward.</summary>
internal static class SensorTables
{
    /// <summary>The counts at which a sensor has a value; the value itself if it has no table.</summary>
    public static double ToCounts(this SensorWiring sensor, double value)
    {
        float[] table = sensor.Calibration;
        if (table.Length == 0)
        {
            return value;
        }

        int at = 0;
        while (at + 4 < table.Length && (table[1] < table[3] ? table[at + 3] < value : value < table[at + 3]))
        {
            at += 2;
        }

        return table[at] + ((value - table[at + 1]) * (table[at + 2] - table[at]) / (table[at + 3] - table[at + 1]));
    }
}
