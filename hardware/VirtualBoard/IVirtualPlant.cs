namespace VirtualBoard;

/// <summary>What is wired to a virtual board. Levels are indexed by GPIO, as a share of full scale; a floating pin is NaN.</summary>
public interface IVirtualPlant
{
    /// <summary>What a perfect converter would read on a pin, or on a later terminal, given the outputs' levels after the plant's lag.</summary>
    float Counts(int pin, float[] levels);

    /// <summary>Called after every write that reaches a pin, with the levels now on the pins.</summary>
    void OutputsChanged(float[] levels);
}
