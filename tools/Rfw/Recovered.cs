using ReliableFW.Nano;

namespace Rfw;

/// <summary>One time that the controller started over by itself.</summary>
/// <param name="Seconds">When it went back to the start.</param>
/// <param name="Cause">The fault's word.</param>
/// <param name="Source">The sensor's name, if the fault had one.</param>
internal sealed record Recovered(double Seconds, string Cause, string? Source)
{
    /// <summary>What was seen, for a sentence such as "it started over because …".</summary>
    public string Why()
    {
        string sensor = string.IsNullOrEmpty(Source) ? "a sensor" : Source;
        return Text.FromWord<Fault>(Cause) switch
        {
            Fault.Contradiction => $"{sensor} no longer read as it had",
            Fault.Drift => $"{sensor} changed faster than its declared drift",
            Fault.Cornered => $"the drift of {sensor} left no position that could be shown safe",
            Fault.Overshoot => $"{sensor} read past its limit",
            Fault.Unsettled => $"{sensor} went on changing when it should have settled",
            _ => $"{sensor} raised a fault",
        } + $" ({Cause})";
    }
}
