namespace Rfw.Monitoring;

/// <summary>How often the controller has started over by itself: since power-up, and in the last 24 hours. The cause is the last one's.</summary>
internal sealed record RecoveryMessage(long Count, long Today, long Allowed, string Cause, string Source) : Message
{
    public string Why => new Recovered(Milliseconds / 1000.0, Cause, Source).Why();

    public string Tally => $"{Today} of {Allowed} used in the last 24 hours";
}
