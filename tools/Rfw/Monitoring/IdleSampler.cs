namespace Rfw.Monitoring;

/// <summary>Asks an idle or faulted board for readings, if its firmware is too old to send live ones.</summary>
internal sealed class IdleSampler(Session session)
{
    // Ten seconds' worth, so that a board is soon quiet after the monitor quits.
    private const string Request = "sample 20 500";

    private const int PatienceMilliseconds = 1200;

    // The USB console takes no commands.
    private const int MostUnanswered = 3;

    private double[] _values = [];
    private long? _lastActive;
    private int _unanswered;

    /// <summary>One recent reading of each sensor, NaN if the read failed; none if they are not asked for.</summary>
    public double[] Values => IsNeeded ? _values : [];

    private bool IsNeeded => session.View is { AtRest: true, Live: null };

    /// <summary>Whether some news is only the board's answer to a request for samples.</summary>
    public static bool IsReply(string news) => news is "ok sample" or "error refused sample";

    public void Hear(Message message)
    {
        if (!IsNeeded)
        {
            (_values, _lastActive, _unanswered) = ([], null, 0);
        }
        else if (message is RawMessage raw)
        {
            _values = [.. raw.Values.Zip(raw.Counts, (value, counts) => counts >= 0 ? value : double.NaN)];
            (_lastActive, _unanswered) = (raw.Milliseconds, 0);
        }
    }

    public void Poll()
    {
        PlantView view = session.View;
        if (
            !IsNeeded
            || !session.Connected
            || view.Plant?.Sensors is null or 0
            || view.Milliseconds - _lastActive < PatienceMilliseconds
        )
        {
            return;
        }

        if (_unanswered == MostUnanswered)
        {
            _values = [];
            return;
        }

        (_lastActive, _unanswered) = (view.Milliseconds, _unanswered + 1);
        session.Send(Request);
    }
}
