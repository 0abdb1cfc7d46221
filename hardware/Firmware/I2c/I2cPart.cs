using System.Device.I2c;

namespace ReliableFW.Nano.Firmware;

/// <summary>
/// A part with one converter, on which its inputs take turns. Each conversion is started singly, so none is read twice.
/// A mark is left in a register that a reset clears, and a result counts only if the mark is still there after it was read.
/// </summary>
public abstract class I2cPart
{
    /// <summary>Counts are the part's signed code plus a multiple of this. They are then positive, and name the part's range.</summary>
    public const int Band = 100000;

    // To an INA226 this is the calibration that makes its current register equal its shunt register.
    private const int Mark = 2048;

    private readonly I2cBus _bus;
    private readonly I2cDevice _device;
    private I2cInput? _converting;
    private bool _marked;

    private protected I2cPart(I2cBus bus, int address)
    {
        _bus = bus;
        _device = bus.Open(address);
    }

    private protected abstract int ConfigurationRegister { get; }

    private protected abstract int MarkRegister { get; }

    internal void Trigger(I2cInput input)
    {
        input.Stage = I2cStage.Wanted;
        if (_converting == null || _converting == input)
        {
            Start(input);
        }
    }

    internal void Serve(I2cInput input)
    {
        if (_converting == input && Finish(input.Configuration, out input.Counts, out input.Result))
        {
            _converting = null;
            if (input.Result == ReadResult.Failed || Read(MarkRegister) != Mark)
            {
                Fail(input);
            }
            else if (input.Stage == I2cStage.Converting)
            {
                input.Stage = I2cStage.Done;
            }
        }

        if (_converting == null && input.Stage == I2cStage.Wanted)
        {
            Start(input);
        }
    }

    /// <summary>False while the part is converting. Otherwise gives the outcome, which may be a failure.</summary>
    private protected abstract bool Finish(int configuration, out int counts, out ReadResult result);

    private protected int Read(int register) => _bus.Read(_device, register);

    private protected static int Signed(int register) => register < 0x8000 ? register : register - 0x10000;

    private void Start(I2cInput input)
    {
        // A busy ADS1115 ignores a start. So unless the part is known to be idle, its next result is thrown away.
        input.Stage = _marked && _converting == null ? I2cStage.Converting : I2cStage.Wanted;
        _converting = input;
        _marked = _marked || _bus.Write(_device, MarkRegister, Mark);
        if (!_marked || !_bus.Write(_device, ConfigurationRegister, input.Configuration))
        {
            Fail(input);
        }
    }

    private void Fail(I2cInput input)
    {
        input.Result = ReadResult.Failed;
        input.Stage = I2cStage.Done;
        _converting = null;
        _marked = false;
    }
}
