namespace Rfw.Simulation;

/// <summary>The optimiser's estimates of what a run has left to gain, in words. Each is null if it is not known.</summary>
/// <param name="Gap">What is left.</param>
internal sealed record Remainder(double? Gap)
{
    private const double SmallShare = 0.01;

    /// <summary>What has been gained since the start.</summary>
    public double? Gain { get; init; }

    /// <summary>The part of the gap that the declared tolerances and the inputs' steps must cost.</summary>
    public double? Unavoidable { get; init; }

    /// <summary>The objective's unit, if it has a label.</summary>
    public string? Unit { get; init; }

    /// <summary>The objective is a value to raise, and not a cost to lower.</summary>
    public bool Maximize { get; init; }

    public bool IsSmall => Gap <= SmallShare * Gain;

    public bool IsMostlyUnavoidable => Unavoidable > Gap / 2;

    /// <summary>A sentence on what is left.</summary>
    public string Estimate => Sentence("about");

    /// <summary>As <see cref="Estimate"/>, for a known gap that is taken as the most that can be left.</summary>
    public string Most => Sentence("at most about");

    /// <summary>As <see cref="Estimate"/>, with the part that no run could gain.</summary>
    public string WithFloor =>
        $"{Estimate}, but tolerances and steps put {Amount(Math.Min(Unavoidable ?? 0, Gap ?? 0))} of that out of reach";

    // A unit of % would be taken for the share beside it.
    public string Amount(double value, int digits = 2) =>
        $"{Text.Number(value, digits)} {(Unit == "%" ? "percentage points" : Unit)}".TrimEnd();

    private string Sentence(string about) =>
        Gap switch
        {
            null => "What is left to gain is unknown",
            <= 0 => "Nothing seems to be left to gain",
            { } gap => $"The {(Maximize ? "value could still rise" : "cost could still fall")} by {about} {Amount(gap)}{Share(gap)}",
        };

    private string Share(double gap) =>
        Gain is not ({ } gain and > 0) ? ""
        : gap < 2 * gain ? $" ({Text.Number(100 * gap / gain, 2)}% of the {Amount(gain, 3)} gained so far)"
        : $" ({Text.Number(gap / gain, 2)} times the {Amount(gain, 3)} gained so far)";
}
