namespace ReliableFW.Nano.Esp32;

/// <summary>
/// An external sensor that takes time to convert. While a plant is calibrated it has two readers, the controller and the
/// raw samples, and neither may keep cutting the other's conversion short.
/// </summary>
internal sealed class TriggeredSensor : ExternalSensor, ITriggeredSensor
{
    // The readers, as bits.
    private const int Controller = 1;
    private const int Raw = 2;

    // Who waits for the conversion under way, and whether the controller waits for the one after it.
    private int _readers;
    private bool _queued;
    private bool _rawAsked;
    private float _counts;
    private ReadResult _result = ReadResult.Failed;

    public TriggeredSensor(ITriggeredSensor source, SensorWiring wiring)
        : base(source, wiring) { }

    private bool ControllerWaits => _queued || (_readers & Controller) != 0;

    public void Trigger()
    {
        // Asking twice starts over, so that a conversion which never ends is not waited on for ever.
        bool waits = _readers == Raw && !_queued;
        _queued = true;
        if (!waits)
        {
            Begin(Controller);
            _queued = false;
        }
    }

    public bool IsReady()
    {
        Collect();
        return !ControllerWaits;
    }

    public override ReadResult Read(out float value)
    {
        ReadResult result = base.Read(out value);
        return ControllerWaits ? ReadResult.Failed : result;
    }

    /// <summary>A raw sample shares a conversion that is under way. It is still a new one to this reader.</summary>
    public override int ReadRaw(out float value)
    {
        if (_rawAsked)
        {
            // If this throws, the sample has failed and the next call asks anew.
            _rawAsked = false;
            Collect();
        }
        else if (_readers == 0)
        {
            Begin(Raw);
        }
        else
        {
            _readers |= Raw;
        }

        value = float.NaN;
        _rawAsked = (_readers & Raw) != 0;
        return _rawAsked ? Esp32Devices.NotReady : base.ReadRaw(out value);
    }

    protected override ReadResult Measure(out float counts)
    {
        counts = _counts;
        return _result;
    }

    private void Begin(int reader)
    {
        ((ITriggeredSensor)Source).Trigger();
        _readers |= reader;
    }

    private void Collect()
    {
        if (_readers == 0 || !((ITriggeredSensor)Source).IsReady())
        {
            return;
        }

        _readers = 0;
        _result = ReadResult.Failed;
        _result = Source.Read(out _counts);
        if (_queued)
        {
            Begin(Controller);
            _queued = false;
        }
    }
}
