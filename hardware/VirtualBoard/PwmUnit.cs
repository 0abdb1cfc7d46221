using System;

namespace VirtualBoard;

/// <summary>The PWM timers, with the runtime's truncation and its known faults.</summary>
public sealed class PwmUnit
{
    /// <summary>Writes to this GPIO throw; -1 for none.</summary>
    public int FailingPin = -1;

    private readonly Board _board;
    private readonly int[] _pinOfChannel = new int[16];
    private readonly int[] _timerBits = new int[8];

    // One flag for all channels, so that stopping one freezes the others.
    private bool _started;

    internal PwmUnit(Board board)
    {
        _board = board;
        for (int channel = 0; channel < _pinOfChannel.Length; channel++)
        {
            _pinOfChannel[channel] = -1;
        }
    }

    internal void Map(int channel, int pin) => _pinOfChannel[channel] = pin;

    /// <summary>The pin's timer, which two channels share; -1 if the pin has no channel.</summary>
    internal int TimerOf(int pin)
    {
        int channels =
            _board.Model == Model.Esp32 ? 16
            : _board.Model == Model.Esp32S3 ? 8
            : 6;
        for (int channel = 0; channel < channels; channel++)
        {
            if (_pinOfChannel[channel] == pin)
            {
                return channel / 2;
            }
        }

        return -1;
    }

    internal void Start(int pin, int hertz, int parts)
    {
        int bits = 1,
            most = _board.Model == Model.Esp32 ? 19 : 13;
        while (bits < most && 80000000L * 256 / hertz / (2L << bits) > 256)
        {
            bits++;
        }

        _timerBits[TimerOf(pin)] = bits;
        _started = true;
        Write(pin, parts);
    }

    internal void Stop(int pin)
    {
        _started = false;
        _board.Drive(pin, 0);
    }

    internal void Write(int pin, int parts)
    {
        if (pin == FailingPin)
        {
            throw new InvalidOperationException("the PWM write failed");
        }

        if (_started)
        {
            // The runtime multiplies in 32 bits, which overflows with 19-bit timers.
            long levels = 1L << _timerBits[TimerOf(pin)];
            _board.Drive(pin, (float)((levels * parts & 0xFFFFFFFFL) / 10000) / levels);
        }
    }
}
