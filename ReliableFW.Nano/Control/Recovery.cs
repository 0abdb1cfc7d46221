namespace ReliableFW.Nano;

/// <summary>Decides whether the controller may start over by itself, and shares the one risk among the runs that follow.</summary>
internal sealed class Recovery
{
    public const int Day = 24 * 3600 * 1000;

    /// <summary>The runs that have begun since somebody last stopped or reset the controller.</summary>
    public int Runs;

    private const long Free = long.MinValue;

    // The plant must be steady for this many of its waits or responses, and for a minute at least. That doubles with each
    // recovery in a day, a few times, since the last wait was evidently too short.
    private const int QuietWaits = 4;
    private const int LeastQuietMilliseconds = 60000;
    private const int MostDoublings = 3;

    // One entry for each recovery that is allowed: when it may be used again.
    private readonly long[] _freeAt;

    public Recovery(int allowed)
    {
        _freeAt = new long[allowed];
        Forget();
    }

    public int Allowed => _freeAt.Length;

    /// <summary>The recoveries since set-up, and the cause and the sensor of the last.</summary>
    public int Count { get; private set; }

    public Fault Cause { get; private set; }

    public int Source { get; private set; } = -1;

    /// <summary>The recoveries that still count against the day's allowance.</summary>
    public int Recent
    {
        get
        {
            int recent = 0;
            foreach (long freeAt in _freeAt)
            {
                recent += freeAt == Free ? 0 : 1;
            }

            return recent;
        }
    }

    /// <summary>These say that the plant is no longer what the readings showed it to be, and not that a part has failed.</summary>
    public static bool MeansChange(Fault fault) =>
        fault is Fault.Contradiction or Fault.Drift or Fault.Cornered or Fault.Overshoot or Fault.Unsettled;

    /// <summary>Uses up one of the day's recoveries. False if none is left, or if the fault is of another kind.</summary>
    public bool Take(Fault fault, int source, long now)
    {
        Expire(now);
        for (int k = 0; k < _freeAt.Length && MeansChange(fault); k++)
        {
            if (_freeAt[k] == Free)
            {
                _freeAt[k] = now + Day;
                Count++;
                Cause = fault;
                Source = source;
                return true;
            }
        }

        return false;
    }

    /// <summary>Stops counting the recoveries that are a day old. True if there were any.</summary>
    public bool Expire(long now)
    {
        bool expired = false;
        for (int k = 0; k < _freeAt.Length; k++)
        {
            if (_freeAt[k] != Free && _freeAt[k] <= now)
            {
                _freeAt[k] = Free;
                expired = true;
            }
        }

        return expired;
    }

    /// <summary>For how much longer one of the allowed recoveries counts; 0 if it is free.</summary>
    public int MillisecondsLeft(int k, long now) => _freeAt[k] <= now ? 0 : (int)(_freeAt[k] - now);

    /// <summary>A board has no clock that runs without power, so the time since the record was written does not count.</summary>
    public void Restore(int k, int millisecondsLeft, long now) => _freeAt[k] = millisecondsLeft == 0 ? Free : now + millisecondsLeft;

    /// <summary>Gives back the whole allowance.</summary>
    public void Forget()
    {
        for (int k = 0; k < _freeAt.Length; k++)
        {
            _freeAt[k] = Free;
        }
    }

    /// <summary>Counts a new run, and gives its share of the risk. Run n has 1 / (n(n + 1)), and those sum to 1.</summary>
    public float BeginRun()
    {
        float n = ++Runs;
        return Allowed == 0 ? 1 : 1 / (n * (n + 1));
    }

    /// <summary>How long the plant must be steady before it is tuned again, given the longest that it takes to answer a move.</summary>
    public long QuietMilliseconds(long answer)
    {
        int earlier = (int)Scalar.Clamp(Recent - 1, 0, MostDoublings);
        return (QuietWaits * answer < LeastQuietMilliseconds ? LeastQuietMilliseconds : QuietWaits * answer) << earlier;
    }
}
