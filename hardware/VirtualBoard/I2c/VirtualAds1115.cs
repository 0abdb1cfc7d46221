namespace VirtualBoard;

/// <summary>An ADS1115 by its data sheet, SBAS444, without its comparator. Its gain and offset lie anywhere within their limits.</summary>
public sealed class VirtualAds1115 : VirtualPart
{
    /// <summary>The negative side of a single-ended input.</summary>
    public const int Ground = 4;

    /// <summary>In volts. A diode keeps each input within 0.3 V of the supply and of ground.</summary>
    public float Supply = 3.3f;

    private const int Status = 0x8000;
    private const int SingleShot = 0x0100;

    private readonly int[] _rates = { 8, 16, 32, 64, 128, 250, 475, 860 };
    private readonly float[] _ranges = { 6.144f, 4.096f, 2.048f, 1.024f, 0.512f, 0.256f, 0.256f, 0.256f };

    // By the MUX field: the two inputs, as tens and units, and what is wired across them.
    private readonly int[] _pairs = { 01, 03, 13, 23, 04, 14, 24, 34 };
    private readonly int[] _terminals = new int[8];
    private readonly float[] _voltsPerUnit = new float[8];

    // The conversion, the configuration, and the low and high thresholds.
    private readonly int[] _registers = new int[4];
    private readonly float _gain;
    private readonly float _offset;
    private int _result;

    public VirtualAds1115(Board board, int seed)
        : base(board, seed)
    {
        _gain = 1 + Within(0.0015f);
        _offset = Within(3);
        Reset();
    }

    /// <summary>Puts a terminal's signal across two inputs, 0 to 3, or between one and <see cref="Ground"/>.</summary>
    public void Connect(int positive, int negative, int terminal, float voltsPerUnit)
    {
        int mux = System.Array.IndexOf(_pairs, 10 * positive + negative);
        _terminals[mux] = terminal;
        _voltsPerUnit[mux] = voltsPerUnit;
    }

    private protected override void PowerOn()
    {
        _registers[0] = 0;
        _registers[1] = 0x0583;
        _registers[2] = 0x8000;
        _registers[3] = 0x7FFF;
    }

    private protected override int Get(int register) =>
        _registers[register & 3] | ((register & 3) == 1 && !Converting ? Status : 0);

    // A conversion that is under way ends with the settings that it began with, and a start meanwhile has no effect.
    private protected override void Set(int register, int value)
    {
        register &= 3;
        if (register != 0)
        {
            _registers[register] = register == 1 ? value & ~Status : value;
        }

        if (register == 1 && !Converting && ((value & Status) != 0 || (value & SingleShot) == 0))
        {
            Convert();
        }
    }

    private protected override void End()
    {
        _registers[0] = _result & 0xFFFF;
        if ((_registers[1] & SingleShot) == 0)
        {
            Convert();
        }
    }

    private void Convert()
    {
        int configuration = _registers[1],
            mux = configuration >> 12 & 7;
        float volts = _voltsPerUnit[mux] == 0 ? 0 : _voltsPerUnit[mux] * Signal(_terminals[mux]),
            highest = Supply + 0.3f,
            lowest = _pairs[mux] % 10 == Ground ? -0.3f : -highest;
        volts =
            volts < lowest ? lowest
            : highest < volts ? highest
            : volts;
        _result = Code(_gain * volts * 32768 / _ranges[configuration >> 9 & 7] + _offset, -32768);
        Begin(1e6f / _rates[configuration >> 5 & 7]);
    }
}
