using System;

namespace ReliableFW.Nano.Esp32;

/// <summary>Maps an input's positions onto the levels that its output can really take.</summary>
internal sealed class OutputScale
{
    /// <summary>The level at full scale: the DAC's, the timer's, or the runtime's duty parts where those are coarser.</summary>
    public readonly int FullScale;
    public readonly int LevelAtMin;
    public readonly int LevelAtMax;

    /// <summary>One level, in the input's unit.</summary>
    public readonly float Step;

    private readonly float _min;
    private readonly float _max;

    public OutputScale(InputSettings input, Wiring wiring, int index)
    {
        InputWiring output = wiring.Inputs[index];
        int timerLevels = 1 << ChipFacts.PwmBits(wiring.Chip, wiring.PwmFrequency);
        FullScale =
            output.Output == Output.Dac ? 255
            : timerLevels < ChipFacts.DutyParts ? timerLevels
            : ChipFacts.DutyParts;
        LevelAtMin = (int)(output.DutyAtMin * FullScale + 0.5f);
        LevelAtMax = (int)(output.DutyAtMax * FullScale + 0.5f);
        int levels = LevelAtMax < LevelAtMin ? LevelAtMin - LevelAtMax : LevelAtMax - LevelAtMin;
        Step = (input.Max - input.Min) / (levels == 0 ? 1 : levels);
        _min = input.Min;
        _max = input.Max;
    }

    /// <summary>Refuses NaN, which passes the runtime's own range check, and anything that would wrap the DAC.</summary>
    public int Level(float position)
    {
        if (!(position - position == 0 && _min <= position && position <= _max))
        {
            throw new ArgumentOutOfRangeException(nameof(position));
        }

        int steps = (int)((position - _min) / Step + 0.5f);
        return LevelAtMax < LevelAtMin ? LevelAtMin - steps : LevelAtMin + steps;
    }
}
