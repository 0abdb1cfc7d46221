using System;

namespace VirtualBoard;

/// <summary>What can go wrong with one ADC pin. Sizes are in counts.</summary>
public enum Failure
{
    None,

    /// <summary>The input is driven past full scale.</summary>
    Clip,

    /// <summary>Every read repeats the last.</summary>
    Stuck,

    /// <summary>The pin floats, and reads at random.</summary>
    Disconnect,

    /// <summary>Every read throws.</summary>
    Throw,

    /// <summary>Every read returns -1.</summary>
    MinusOne,

    /// <summary>One read is off by the size.</summary>
    LoneSpike,

    /// <summary>One read in twenty is off by the size.</summary>
    Spikes,

    /// <summary>The noise is the size, in every other two seconds.</summary>
    Noise,

    /// <summary>The signal moves by the size every second.</summary>
    Drift,

    /// <summary>The signal moves by the size at once.</summary>
    Jump,

    /// <summary>The signal bends: it gains the size at 100 counts from its first read, and as the square beyond.</summary>
    Curvature,
}

/// <summary>The 12-bit converter: nonlinear, noisy, dead near zero, and clipping without a flag.</summary>
public sealed class Converter
{
    // Below this the output is 0.
    private const int DeadZone = 12;

    /// <summary>By terminal: the standard deviation of the noise before rounding.</summary>
    public readonly float[] Noise = new float[Board.Terminals];

    private readonly Board _board;
    private readonly Transfer _transfer;
    private readonly float[]?[] _tables = new float[Board.Terminals][];
    private readonly float[] _last = new float[Board.Terminals];
    private readonly float[] _first = new float[Board.Terminals];
    private long _random;
    private Failure _failure;
    private int _failedPin;
    private float _size;
    private long _failedAt;

    internal Converter(Board board, int seed)
    {
        _board = board;
        _random = (seed & int.MaxValue) % 2147483646 + 1;
        for (int warmUp = 0; warmUp < 2; warmUp++)
        {
            Next();
        }

        _transfer = new Transfer(board.Model, Next() % 1001 / 1000f, Next() % 1000 / 1000f);
    }

    /// <summary>
    /// Says that a table of counts and values was measured on this part. The pin then reads as the table expects at its
    /// points, and follows the part's curve between them. A pin with no table is perfectly straight.
    /// </summary>
    public void Calibrate(int pin, float[] table) => _tables[pin] = table;

    /// <summary>Starts a failure on one pin, in place of any other. <see cref="Failure.None"/> repairs it.</summary>
    public void Inject(Failure failure, int pin, float size)
    {
        _failure = failure;
        _failedPin = pin;
        _size = size;
        _failedAt = _board.Milliseconds;
    }

    internal int PinOf(int channel)
    {
        int channels =
            _board.Model == Model.Esp32 ? 8
            : _board.Model == Model.Esp32S3 ? 10
            : 5;
        return channel < 0 || channel >= channels ? throw new ArgumentException("ADC1 has no such channel")
            : _board.Model == Model.Esp32 ? (channel < 4 ? 36 + channel : 28 + channel)
            : _board.Model == Model.Esp32S3 ? channel + 1
            : channel;
    }

    internal int Read(int pin) => pin == _failedPin && _failure == Failure.MinusOne ? -1 : Rounded(Signal(pin));

    /// <summary>What reaches a converter from a terminal, with its noise and any failure, before it is rounded.</summary>
    public float Signal(int pin)
    {
        Failure failure = pin == _failedPin ? _failure : Failure.None;
        float counts = _board.Interference.Signal(pin, _board.IdealCounts(pin)),
            seconds = (_board.Milliseconds - _failedAt) / 1000f;
        _first[pin] = _first[pin] == 0 ? counts : _first[pin];
        float away = (counts - _first[pin]) / 100;
        float noise = failure == Failure.Noise && (int)(seconds / 2) % 2 == 0 ? _size : Noise[pin];
        switch (failure)
        {
            case Failure.Throw:
                throw new InvalidOperationException("the ADC read failed");
            case Failure.Stuck:
                return _last[pin];
            case Failure.LoneSpike:
                _failure = Failure.None;
                break;
        }

        counts = failure switch
        {
            Failure.Clip => pin < Board.Pins ? 5000 : 1e14f,
            Failure.Disconnect => Next() % 4096,
            Failure.LoneSpike or Failure.Jump => counts + _size,
            Failure.Spikes => Next() % 20 == 0 ? counts + _size : counts,
            Failure.Drift => counts + _size * seconds,
            Failure.Curvature => counts + _size * away * away,
            _ => counts,
        };
        return _last[pin] = Bent(counts, _tables[pin]) + _board.Interference.Noise(pin, noise * Normal());
    }

    private static int Rounded(float counts) =>
        counts < DeadZone ? 0
        : 4095 < counts ? 4095
        : (int)(counts + 0.5f);

    // Between two points of a table, the sensor's voltage is proportional to the counts that the table expects.
    private float Bent(float expected, float[]? table)
    {
        if (table == null)
        {
            return expected;
        }

        int at = 0;
        while (at + 4 < table.Length && table[at + 2] < expected)
        {
            at += 2;
        }

        float left = _transfer.Millivolts(table[at]),
            share = (expected - table[at]) / (table[at + 2] - table[at]);
        return _transfer.Counts(left + share * (_transfer.Millivolts(table[at + 2]) - left));
    }

    // The sum of twelve uniform draws, three from each random number.
    private float Normal()
    {
        int sum = 0;
        for (int i = 0; i < 4; i++)
        {
            int bits = Next();
            sum += (bits & 1023) + ((bits >> 10) & 1023) + ((bits >> 20) & 1023);
        }

        return (sum - 6138) / 1024f;
    }

    private int Next() => (int)(_random = _random * 48271 % 2147483647);
}
