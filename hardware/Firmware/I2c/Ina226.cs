namespace ReliableFW.Nano.Firmware;

/// <summary>What an INA226 measures. The numbers are those of its triggered modes.</summary>
public enum Quantity
{
    Amps = 1,
    Volts = 2,
    Watts = 3,
}

/// <summary>Texas Instruments' INA226, which measures a supply's voltage and the drop across a shunt in it.</summary>
public sealed class Ina226 : I2cPart
{
    /// <summary>A count of power is this many times the product of a count of the shunt and one of the bus.</summary>
    public const int PowerDivisor = 20000;

    private const int ShuntRegister = 1;
    private const int BusRegister = 2;
    private const int FlagsRegister = 6;
    private const int Ready = 8;
    private const int Overflow = 4;

    public Ina226(I2cBus bus, int address)
        : base(bus, address) { }

    private protected override int ConfigurationRegister => 0;

    // The calibration register.
    private protected override int MarkRegister => 5;

    /// <summary>The counts that stand for 0.</summary>
    public static int Zero(Quantity quantity) => (6 + (int)quantity) * Band;

    /// <summary>An input, by the data sheet's AVG field and the conversion time that its VBUSCT and VSHCT fields share.</summary>
    public static ITriggeredSensor Input(Ina226 part, Quantity quantity, int averages, int time) =>
        new I2cInput(part, 0x4000 | averages << 9 | time << 6 | time << 3 | (int)quantity);

    // The part's own power register has no sign, and does not show that the shunt's reading was clipped.
    private protected override bool Finish(int configuration, out int counts, out ReadResult result)
    {
        var quantity = (Quantity)(configuration & 7);
        int flags = Read(FlagsRegister);
        bool sound = flags != I2cBus.NoAnswer && (flags & (Ready | Overflow)) == Ready;
        int shunt = sound && quantity != Quantity.Volts ? Read(ShuntRegister) : 0,
            bus = sound && quantity != Quantity.Amps ? Read(BusRegister) : 0;
        counts =
            quantity == Quantity.Watts
                ? (int)(Zero(quantity) + 0.5f + (float)Signed(shunt) * bus / PowerDivisor)
                : Zero(quantity) + Signed(shunt) + bus;
        result =
            !sound || shunt == I2cBus.NoAnswer || bus == I2cBus.NoAnswer ? ReadResult.Failed
            : shunt is 0x7FFF or 0x8000 || 0x7FFF <= bus ? ReadResult.Clipped
            : ReadResult.Ok;
        return flags == I2cBus.NoAnswer || (flags & Ready) != 0;
    }
}
