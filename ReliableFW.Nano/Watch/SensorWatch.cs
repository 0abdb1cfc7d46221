namespace ReliableFW.Nano;

/// <summary>What the plant is doing, which decides the checks that apply. Each includes those of the one before.</summary>
internal enum WatchMode
{
    /// <summary>The declared noise is not yet to be trusted: failures and trips only.</summary>
    Calibrating,

    /// <summary>The checks that need no steady value.</summary>
    Moving,

    /// <summary>At an earlier position: once it has settled, blocks are checked for their noise.</summary>
    Rechecking,

    /// <summary>At the gate's position: blocks are held against its bounds too.</summary>
    AtPosition,
}

/// <summary>Reads the sensors, and passes them through one detector for each assumption before the evidence sees them.</summary>
internal sealed class SensorWatch
{
    // While the plant settles, spikes are judged against a running mean that gives each reading this weight.
    private const float Smoothing = 0.25f;

    /// <summary>The block that ended last.</summary>
    public readonly Block Block;
    public readonly Allowance Allowance;
    public readonly Pacer Pacer;

    /// <summary>Null unless the plant lags.</summary>
    public readonly Envelope? Envelope;
    public readonly Trend? Trend;

    /// <summary>Null unless a sensor reads in steps, and stuck ones are looked for.</summary>
    public readonly FrozenDetector? Frozen;
    public readonly PassFailDetector PassFail = new();

    /// <summary>Set while the promise covers the actuators' place, so that no reading should be past a limit.</summary>
    public bool Covered;

    private readonly PlantSpec _plant;
    private readonly SensorReader _reader;
    private readonly TripDetector _trips;
    private readonly SpikeDetector _spikes;
    private readonly StuckDetector _stuck;
    private readonly NoiseDetector _noise;
    private readonly BurstDetector _bursts = new();
    private readonly BoundsDetector _bounds;
    private readonly DriftDetector? _drift;
    private readonly ResponseDetector? _response;
    private readonly OvershootDetector _overshoot;

    public SensorWatch(Settings settings, PlantSpec plant, Evidence evidence, ISensor[] sensors)
    {
        Pacer = new Pacer(settings, plant);
        _plant = plant;
        Envelope = plant.Lags ? new Envelope(plant, evidence.Transient!) : null;
        Trend = plant.Lags ? new Trend(plant, evidence.Transient!) : null;
        _response = plant.Lags ? new ResponseDetector(plant, evidence.Transient!, Envelope!) : null;
        Frozen = plant.Stepped && settings.StuckReadings != 0 ? new FrozenDetector(plant, evidence) : null;
        _overshoot = new OvershootDetector(plant.Sensors);
        Allowance = new Allowance(plant, Envelope);
        _reader = new SensorReader(sensors);
        _trips = new TripDetector(settings.Sensors);
        _spikes = new SpikeDetector(Allowance);
        _stuck = new StuckDetector(plant.Sensors, settings.StuckReadings);
        Block = new Block(plant);
        _noise = new NoiseDetector(plant.Sensors);
        _bounds = new BoundsDetector(plant);
        _drift = plant.Drifts ? new DriftDetector(plant) : null;
    }

    /// <summary>The latest reading of each sensor, unchecked.</summary>
    public float[] Latest => _reader.Readings;

    /// <summary>The last read gave a number for every sensor.</summary>
    public bool HasLatest => _reader.Complete;

    /// <summary>A block since the last recheck was further from the fit than is likely.</summary>
    public bool Surprised => _bounds.Surprised;

    public void Restart()
    {
        Pacer.Restart();
        _stuck.Restart();
        _bursts.Restart();
        StartOver();
    }

    /// <summary>Prepares for start-up, at the pace that this run has reached.</summary>
    public void StartOver()
    {
        Pacer.Listen();
        PassFail.Restart(_plant);
        _bounds.Restart();
        _spikes.Restart();
        _noise.Restart();
        _overshoot.Restart();
        Frozen?.Restart();
    }

    /// <summary>Reads the sensors for display alone.</summary>
    public void Glance() => _reader.Read(out _);

    /// <summary>The actuators have stopped, and the plant begins to settle.</summary>
    public void Arrived(long now, SettlingTest test)
    {
        Pacer.Settling.Begin(now, test);
        _drift?.Restart();
        _response?.Restart();
        Envelope?.Restart();
        Trend?.Restart();
    }

    /// <summary>Reads every sensor once.</summary>
    /// <param name="mode">What the plant is doing.</param>
    /// <param name="expected">The bounds at the gate's position.</param>
    /// <param name="now">The time, in milliseconds.</param>
    /// <param name="blockEnded">The reading ended a block, which may be used if there is no fault.</param>
    /// <param name="sensor">The sensor at fault.</param>
    public Fault Sample(WatchMode mode, Bounds expected, long now, out bool blockEnded, out int sensor)
    {
        blockEnded = false;
        bool moving = mode == WatchMode.Moving,
            wanted = Pacer.Cadence.Take(now, moving);
        Fault fault = _reader.Read(out sensor);
        fault = fault != Fault.None ? fault : _trips.Check(_reader, out sensor);
        if (fault != Fault.None || mode == WatchMode.Calibrating)
        {
            return fault;
        }

        SettlingDetector settling = Pacer.Settling;
        float[] readings = _reader.Readings;
        bool settled = !moving && settling.Settled,
            changing = !settled && (moving || settling.Early);
        if (wanted && Covered && (!Block.HasMeans || !settled || _plant.Lags))
        {
            fault = _overshoot.Check(_plant, readings, now, out sensor);
        }

        fault = fault != Fault.None ? fault : CheckReading(changing, settled, now, out sensor);
        if (fault != Fault.None || moving || _spikes.Rejected)
        {
            return fault;
        }

        if (!settled)
        {
            fault = wanted ? settling.Add(Allowance, readings, now, out sensor) : fault;
            float share = changing || settling.Settled ? 1 : Smoothing;
            Block.Follow(settling.Settled ? settling.Means : readings, share, settling.ArrivedAt);
            return fault;
        }

        return wanted && Block.Add(_plant, readings, now) ? CheckBlock(mode, expected, out blockEnded, out sensor) : Fault.None;
    }

    /// <summary>A sensor that sticks during a move contradicts the fit before its repeats reach their own limit.</summary>
    public Fault Explain(Fault fault, int sensor)
    {
        bool stuck =
            fault == Fault.Contradiction
            && (
                _plant.Resolution(sensor) == 0
                    ? Block.Size <= _stuck.Repeats(sensor)
                    : Frozen != null && Frozen.IgnoredMove(sensor)
            );
        return stuck ? Fault.Stuck : fault;
    }

    private Fault CheckReading(bool changing, bool settled, long now, out int sensor)
    {
        Fault fault = _spikes.Check(_reader, changing ? null : Block, settled, now, out sensor);

        // Before a position has a block, a shift may be the plant's late answer, or the end of a burst that passed for its value.
        if (fault == Fault.Contradiction && !Block.HasMeans)
        {
            return Pacer.Settling.BeginAgain(now);
        }

        float[] readings = _reader.Readings,
            previous = _reader.Previous;
        PassFail.Note(_plant, readings, previous);
        Frozen?.Note(readings, previous);
        return fault != Fault.None ? fault : _stuck.Check(_plant, readings, previous, out sensor);
    }

    private Fault CheckBlock(WatchMode mode, Bounds expected, out bool usable, out int sensor)
    {
        usable = false;
        Envelope?.Note(Block);
        Trend?.Note(Block);
        if (_response != null && _response.Finds(Allowance, Block, out sensor))
        {
            return Fault.Unsettled;
        }

        Fault fault = _noise.Check(Allowance, Block, out sensor);
        fault = fault != Fault.None ? fault : Pacer.Check(Allowance, Block, out sensor);
        usable = fault == Fault.None && !_bursts.Rejects(_plant, Allowance, Block);
        _bounds.Surprised &= mode != WatchMode.Rechecking;
        return usable && !Pacer.Listening && mode == WatchMode.AtPosition ? CheckMeans(expected, out sensor) : fault;
    }

    private Fault CheckMeans(Bounds expected, out int sensor)
    {
        sensor = -1;
        Fault fault = _drift == null ? Fault.None : _drift.Check(Allowance, Block, out sensor);
        fault = fault == Fault.None && expected.Known ? _bounds.Check(_plant, Allowance, Block, expected, out sensor) : fault;

        // A drifting sensor that leaves bounds which it kept at this very position has outrun its drift.
        return fault == Fault.Contradiction && _plant.Drift(sensor) != 0 && _drift!.HasEarlier ? Fault.Drift : fault;
    }
}
