using System;

namespace VirtualBoard;

public enum Model
{
    Esp32,
    Esp32S3,
    Esp32C3,
}

/// <summary>
/// An ESP32 behind the System.Device API, with a clock that its owner advances. It uses only + - * /, so that it runs
/// bit for bit alike on nanoCLR and on the desktop.
/// </summary>
public sealed class Board
{
    public const int Pins = 49;

    /// <summary>The places where a plant's signal is read: the pins, and after them the inputs of other sensors.</summary>
    public const int Terminals = Pins + 32;

    public readonly Model Model;
    public readonly Converter Converter;
    public readonly Interference Interference;
    public readonly PwmUnit Pwm;
    public readonly Uart Com2;
    public readonly I2cWires I2c;
    public readonly Flash Flash;

    /// <summary>The plant's time constant.</summary>
    public float LagMilliseconds;

    private static readonly object Socket = new();
    private static Board? s_current;

    private readonly IVirtualPlant _plant;
    private readonly float[] _levels = new float[Pins];
    private readonly float[] _lagged = new float[Pins];
    private readonly int[] _driven = new int[Pins];
    private int _drivenCount;

    /// <summary>Powers a board up, with empty flash unless it is given an earlier board's.</summary>
    public Board(Model model, IVirtualPlant plant, int seed, Flash? flash = null)
    {
        Flash = flash ?? new Flash();
        Flash.PowerUp(this);
        Model = model;
        _plant = plant;
        Converter = new Converter(this, seed);
        Interference = new Interference(this, seed);
        Pwm = new PwmUnit(this);
        Com2 = new Uart();
        I2c = new I2cWires(this);
        for (int pin = 0; pin < Pins; pin++)
        {
            _levels[pin] = float.NaN;
        }
    }

    public long Milliseconds { get; private set; }

    /// <summary>When a GPIO last toggled: what an external watchdog sees.</summary>
    public long LastHeartbeat { get; internal set; }

    internal static Board Current => s_current ?? throw new InvalidOperationException("open devices inside Board.Connect");

    /// <summary>Runs set-up code. The devices that it opens, through the API's static entry points, stay on this board.</summary>
    public void Connect(Action setUp)
    {
        lock (Socket)
        {
            s_current = this;
            try
            {
                setUp();
            }
            finally
            {
                s_current = null;
            }
        }
    }

    public float Level(int pin) => _levels[pin];

    public void Advance(int milliseconds)
    {
        Milliseconds += milliseconds;
        Com2.Drain(milliseconds);
        float left = Decay(milliseconds, LagMilliseconds);
        for (int i = 0; i < _drivenCount; i++)
        {
            int pin = _driven[i];
            _lagged[pin] = _levels[pin] + left * (_lagged[pin] - _levels[pin]);
        }
    }

    /// <summary>What is left of a first-order response after a time: 1 / e^x, by the series of e^x.</summary>
    internal static float Decay(float time, float timeConstant)
    {
        float x = timeConstant == 0 ? 1e6f : time / timeConstant;
        return 1 / (1 + x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4))));
    }

    internal float IdealCounts(int pin) => _plant.Counts(pin, _lagged);

    // A plant is taken to have settled at the level that its pin first comes up with.
    internal void Drive(int pin, float level)
    {
        if (float.IsNaN(_levels[pin]))
        {
            _driven[_drivenCount++] = pin;
            _lagged[pin] = level;
        }

        _levels[pin] = level;
        _plant.OutputsChanged(_levels);
    }
}
