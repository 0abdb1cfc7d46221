namespace VirtualBoard;

/// <summary>An INA226 by its data sheet, SBOS547, without its alert. Its gains and offsets lie anywhere within their limits.</summary>
public sealed class VirtualIna226 : VirtualPart
{
    /// <summary>Every conversion raises the flag for an arithmetic overflow.</summary>
    public bool Overflows;

    private const int Configuration = 0;
    private const int Shunt = 1;
    private const int Bus = 2;
    private const int Power = 3;
    private const int Current = 4;
    private const int Calibration = 5;
    private const int Flags = 6;

    private const int ReadyFlag = 8;
    private const int OverflowFlag = 4;
    private const int Continuous = 4;

    private readonly int[] _averages = { 1, 4, 16, 64, 128, 256, 512, 1024 };
    private readonly int[] _microseconds = { 140, 204, 332, 588, 1100, 2116, 4156, 8244 };
    private readonly int[] _registers = new int[8];

    // By Shunt, Bus and Power: what is wired there.
    private readonly int[] _terminals = new int[4];
    private readonly float[] _perUnit = new float[4];
    private readonly float _shuntGain;
    private readonly float _shuntOffset;
    private readonly float _busGain;
    private readonly float _busOffset;
    private float _supply;
    private int _shunt;
    private int _bus;

    public VirtualIna226(Board board, int seed)
        : base(board, seed)
    {
        _shuntGain = 1 + Within(0.001f);
        _shuntOffset = Within(10e-6f);
        _busGain = 1 + Within(0.001f);
        _busOffset = Within(7.5e-3f);
        Reset();
    }

    public void ConnectShunt(int terminal, float voltsPerUnit) => Connect(Shunt, terminal, voltsPerUnit);

    public void ConnectBus(int terminal, float voltsPerUnit) => Connect(Bus, terminal, voltsPerUnit);

    /// <summary>For a plant that is known by its power: a conversion of both sees a steady supply, and the drop that draws that power.</summary>
    public void ConnectPower(int terminal, float shuntVoltsPerUnit, float supply)
    {
        Connect(Power, terminal, shuntVoltsPerUnit);
        _supply = supply;
    }

    // It powers up converting both for ever.
    private protected override void PowerOn()
    {
        System.Array.Clear(_registers, 0, _registers.Length);
        Set(Configuration, 0x4127);
    }

    private protected override int Get(int register)
    {
        int value =
            register < _registers.Length ? _registers[register] & 0xFFFF
            : register == 0xFE ? 0x5449
            : register == 0xFF ? 0x2260
            : 0;
        _registers[Flags] &= register == Flags ? ~ReadyFlag : -1;
        return value;
    }

    private protected override void Set(int register, int value)
    {
        if (register == Configuration && 0x8000 <= value)
        {
            Reset();
        }
        else if (register == Configuration)
        {
            // The write halts any conversion, and begins a new one unless it powers the part down.
            _registers[Configuration] = 0x4000 | (value & 0x0FFF);
            Converting = false;
            if ((value & 3) != 0)
            {
                _registers[Flags] &= ~ReadyFlag;
                Convert();
            }
        }
        else if (register is >= Calibration and <= 7)
        {
            _registers[register] =
                register == Flags ? (value & 0xFC03) | (_registers[Flags] & 0x1C)
                : register == Calibration ? value & 0x7FFF
                : value;
        }
    }

    private protected override void End()
    {
        long current = (long)_shunt * _registers[Calibration] / 2048,
            power = (current < 0 ? -current : current) * _bus / 20000;
        bool overflow = Overflows || current is < -32768 or > 32767 || 65535 < power;
        _registers[Shunt] = _shunt;
        _registers[Bus] = _bus;
        _registers[Current] = (int)current;
        _registers[Power] = (int)power;
        _registers[Flags] = (_registers[Flags] & ~OverflowFlag) | ReadyFlag | (overflow ? OverflowFlag : 0);
        if ((_registers[Configuration] & Continuous) != 0)
        {
            Convert();
        }
    }

    private void Connect(int input, int terminal, float perUnit)
    {
        _terminals[input] = terminal;
        _perUnit[input] = perUnit;
    }

    private float Volts(int input) => _perUnit[input] == 0 ? 0 : _perUnit[input] * Signal(_terminals[input]);

    private void Convert()
    {
        int configuration = _registers[Configuration],
            microseconds = 0;
        bool byPower = (configuration & 3) == 3 && _perUnit[Power] != 0;
        if ((configuration & Shunt) != 0)
        {
            _shunt = Code((_shuntGain * Volts(byPower ? Power : Shunt) + _shuntOffset) / 2.5e-6f, -32768);
            microseconds += _microseconds[configuration >> 3 & 7];
        }

        if ((configuration & Bus) != 0)
        {
            _bus = Code((_busGain * (byPower ? _supply : Volts(Bus)) + _busOffset) / 1.25e-3f, 0);
            microseconds += _microseconds[configuration >> 6 & 7];
        }

        Begin(microseconds * _averages[configuration >> 9 & 7]);
    }
}
