namespace VirtualBoard;

/// <summary>
/// What the converters on the I²C bus share: a conversion takes time, and its result is repeated until the next one ends.
/// It sees its input at the instant when it begins, which is the oldest that a real one's average can reach back to.
/// </summary>
public abstract class VirtualPart
{
    /// <summary>The part does not acknowledge its address.</summary>
    public bool Unplugged;

    /// <summary>Its conversions take this many times their nominal time: 0.9 to 1.1, by the seed.</summary>
    public float Slowness;

    internal int Pointer;

    private readonly Board _board;
    private long _random;
    private long _endsAt;

    private protected VirtualPart(Board board, int seed)
    {
        _board = board;
        _random = ((seed ^ 0x1B873593) & int.MaxValue) % 2147483646 + 1;
        for (int warmUp = 0; warmUp < 3; warmUp++)
        {
            Slowness = 1 + Within(0.1f);
        }
    }

    /// <summary>How many conversions have begun.</summary>
    public int Conversions { get; private set; }

    private protected bool Converting { get; set; }

    /// <summary>A dip in the supply: every register goes back to its power-on value.</summary>
    public void Reset()
    {
        Converting = false;
        Pointer = 0;
        PowerOn();
    }

    internal int Read()
    {
        CatchUp();
        return Get(Pointer);
    }

    internal void Write(int value)
    {
        CatchUp();
        Set(Pointer, value);
    }

    private protected abstract void PowerOn();

    private protected abstract int Get(int register);

    private protected abstract void Set(int register, int value);

    /// <summary>Puts the result in the registers. A part in its continuous mode begins again.</summary>
    private protected abstract void End();

    private protected void Begin(float microseconds)
    {
        Converting = true;
        Conversions++;
        _endsAt = 1000 * _board.Milliseconds + (long)(Slowness * microseconds);
    }

    private protected float Signal(int terminal) => _board.Converter.Signal(terminal);

    /// <summary>One of this part's own errors, drawn evenly from either side of 0.</summary>
    private protected float Within(float most) => most * ((_random = _random * 48271 % 2147483647) / 1073741823.5f - 1);

    /// <summary>The nearest code. A converter saturates.</summary>
    private protected static int Code(float counts, int lowest) =>
        counts < lowest ? lowest
        : 32767 < counts ? 32767
        : (int)(counts + (counts < 0 ? -0.5f : 0.5f));

    private void CatchUp()
    {
        if (Converting && _endsAt <= 1000 * _board.Milliseconds)
        {
            Converting = false;
            End();
        }
    }
}
