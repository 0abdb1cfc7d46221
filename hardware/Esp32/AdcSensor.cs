using System.Device.Adc;

namespace ReliableFW.Nano.Esp32;

/// <summary>A calibrated ADC1 channel. The converter clips without a flag, so the valid range supplies one.</summary>
internal sealed class AdcSensor : ISensor
{
    /// <summary>The counts behind the last reading.</summary>
    public int Counts;

    private readonly SensorWiring _wiring;
    private readonly AdcChannel _channel;

    private AdcSensor(AdcController converter, Chip chip, SensorWiring wiring)
    {
        _wiring = wiring;
        _channel = converter.OpenChannel(ChipFacts.IndexOf(ChipFacts.AdcPins(chip), wiring.Pin));
    }

    /// <summary>Fills the places of those sensors that are on the chip's pins.</summary>
    public static void Open(Wiring wiring, ISensor[] sensors)
    {
        AdcController converter = new();
        for (int i = 0; i < sensors.Length; i++)
        {
            if (!wiring.IsExternal(i))
            {
                sensors[i] = new AdcSensor(converter, wiring.Chip, wiring.Sensors[i]);
            }
        }
    }

    public ReadResult Read(out float value)
    {
        float counts = Counts = _channel.ReadValue();
        value = _wiring.ToUnits(counts);
        return counts < 0 ? ReadResult.Failed
            : counts < _wiring.ValidMin || _wiring.ValidMax < counts ? ReadResult.Clipped
            : ReadResult.Ok;
    }
}
