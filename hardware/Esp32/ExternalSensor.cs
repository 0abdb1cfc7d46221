namespace ReliableFW.Nano.Esp32;

/// <summary>A sensor that is not on the chip's converter, read through its table and held to its valid range.</summary>
internal class ExternalSensor : ISensor
{
    private readonly SensorWiring _wiring;

    protected ExternalSensor(ISensor source, SensorWiring wiring)
    {
        Source = source;
        _wiring = wiring;
    }

    /// <summary>Gives counts, or the value itself if the wiring has no table.</summary>
    protected ISensor Source { get; }

    public static ISensor Around(ISensor? source, SensorWiring wiring) =>
        source == null ? throw new System.ArgumentException("OpenSensors left out a sensor that has no pin")
        : source is ITriggeredSensor triggered ? new TriggeredSensor(triggered, wiring)
        : new ExternalSensor(source, wiring);

    public virtual ReadResult Read(out float value)
    {
        ReadResult result = Measure(out float counts);
        value = _wiring.ToUnits(counts);
        return result == ReadResult.Ok && (counts < _wiring.ValidMin || _wiring.ValidMax < counts) ? ReadResult.Clipped : result;
    }

    /// <summary>As <see cref="Esp32Devices.ReadRaw"/>.</summary>
    public virtual int ReadRaw(out float value)
    {
        ReadResult result = Measure(out float counts);
        value = _wiring.ToUnits(counts);
        return result == ReadResult.Failed || !(value - value == 0) ? -1
            : _wiring.Calibration.Length == 0 ? 0
            : (int)counts;
    }

    protected virtual ReadResult Measure(out float counts) => Source.Read(out counts);
}
