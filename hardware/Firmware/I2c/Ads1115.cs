namespace ReliableFW.Nano.Firmware;

/// <summary>Texas Instruments' ADS1115, a 16-bit converter with four inputs, in its single-shot mode.</summary>
public sealed class Ads1115 : I2cPart
{
    private const int ConversionRegister = 0;

    // Written, this bit starts a conversion. Read, it says that none is under way.
    private const int Idle = 0x8000;
    private const int SingleShotWithoutComparator = 0x0103;

    public Ads1115(I2cBus bus, int address)
        : base(bus, address) { }

    private protected override int ConfigurationRegister => 1;

    // The low threshold of the comparator, which is off.
    private protected override int MarkRegister => 2;

    /// <summary>The counts that stand for 0 V.</summary>
    public static int Zero(int pga) => (1 + pga) * Band;

    /// <summary>An input, by the data sheet's MUX, PGA and DR fields.</summary>
    public static ITriggeredSensor Input(Ads1115 part, int mux, int pga, int rate) =>
        new I2cInput(part, Idle | mux << 12 | pga << 9 | rate << 5 | SingleShotWithoutComparator);

    private protected override bool Finish(int configuration, out int counts, out ReadResult result)
    {
        int status = Read(ConfigurationRegister),
            code = status == configuration ? Read(ConversionRegister) : I2cBus.NoAnswer;
        counts = Zero(configuration >> 9 & 7) + Signed(code);
        result =
            code == I2cBus.NoAnswer ? ReadResult.Failed
            : code is 0x7FFF or 0x8000 ? ReadResult.Clipped
            : ReadResult.Ok;
        return status != configuration - Idle;
    }
}
