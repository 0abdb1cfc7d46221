namespace ReliableFW.Nano;

/// <summary>
/// Makes readings independent samples of a settled value, by waiting longer after a move and by spacing them further apart.
/// Before start-up it listens to the plant at rest, and in start-up it gives each input's settling an extended test.
/// </summary>
internal sealed class Pacer
{
    // Listening lasts for four waits, within these counts of blocks. Once the plant has given cause, it lasts for the
    // larger count at least, which shows a mild correlation; and twice as long while a detector has its suspicions.
    private const int FewestBlocks = 3;
    private const int ExtendedBlocks = 32;

    public readonly Cadence Cadence;
    public readonly SettlingDetector Settling;

    private readonly CorrelationDetector _correlation;
    private readonly WanderDetector _wander;

    // The blocks heard so far while listening, or -1 when that is over.
    private int _heard;

    // The wait and the interval that start-up began with, summed. Both only grow.
    private long _firstPace;

    public Pacer(Settings settings, PlantSpec plant)
    {
        Cadence = new Cadence(settings.SampleMilliseconds);

        // Listening begins only when settling is over, so one window serves both.
        Window window = new(plant.Sensors);
        Settling = new SettlingDetector(Cadence, window, Timing.SettleOf(settings));
        _correlation = new CorrelationDetector(plant);
        _wander = new WanderDetector(plant, window);
    }

    /// <summary>The plant is being heard at rest, and no block may be used yet.</summary>
    public bool Listening => 0 <= _heard;

    /// <summary>Readings have been used since listening ended that were taken at too quick a pace.</summary>
    public bool Slowed => !Listening && _firstPace != Pace;

    private long Pace => Settling.Needed + Cadence.Interval;

    /// <summary>Goes back to the declared pace.</summary>
    public void Restart()
    {
        Cadence.Restart();
        Settling.Forget();
        _firstPace = Pace;
        Listen();
    }

    public void Listen()
    {
        _heard = 0;
        _correlation.Restart();
    }

    /// <summary>Spaces the readings further apart if this block shows a need. A fault if they are as far apart as may be.</summary>
    public Fault Check(Allowance allowance, Block block, out int sensor)
    {
        if (
            _correlation.Finds(allowance, block, Listening, out sensor)
            || (Listening && _wander.Finds(allowance, block, _heard, out sensor))
        )
        {
            _correlation.Restart();
            if (Listening)
            {
                // Slow noise passes for a lag, so the wait is measured again.
                Settling.Forget();
                _heard = 0;
            }

            return Cadence.Stretch() ? Fault.None : Fault.Correlated;
        }

        if (Listening && BlocksToHear() <= ++_heard)
        {
            _heard = -1;
            _firstPace = Pace;
        }

        return Fault.None;
    }

    private float BlocksToHear()
    {
        float fourWaits = 4f * Settling.Wait / (Block.Size * Cadence.Period),
            extended = Scalar.Max(ExtendedBlocks, fourWaits);
        return _correlation.Suspects || _wander.Suspects ? 2 * extended
            : _firstPace != Pace ? extended
            : Scalar.Clamp(fourWaits, FewestBlocks, ExtendedBlocks);
    }
}
