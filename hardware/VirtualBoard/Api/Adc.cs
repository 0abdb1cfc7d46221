using VirtualBoard;

namespace System.Device.Adc;

public class AdcController
{
    private readonly Converter _converter = Board.Current.Converter;

    public AdcChannel OpenChannel(int channelNumber) => new(_converter, _converter.PinOf(channelNumber));
}

public class AdcChannel
{
    private readonly Converter _converter;
    private readonly int _pin;

    internal AdcChannel(Converter converter, int pin)
    {
        _converter = converter;
        _pin = pin;
    }

    public int ReadValue() => _converter.Read(_pin);
}
