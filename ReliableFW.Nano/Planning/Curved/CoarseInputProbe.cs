namespace ReliableFW.Nano;

/// <summary>
/// An input with coarse steps cannot probe by less than one. Once the bounds on its slope are too wide for that, nothing could
/// narrow them again. So it is probed while they are growing wide; and if that is too late, the others step away from the limit.
/// </summary>
internal sealed class CoarseInputProbe : Loop
{
    private readonly Workspace _work;
    private readonly float[] _step;
    private readonly float[] _end;

    // For each neighbouring level: the largest share of a sensor's room that the margin's growth there takes, where a reading would
    // win most of that back; and a sensor that refuses it, or -1.
    private readonly float[] _shares;
    private readonly int[] _refusers;

    // The least such share of a shut input since it was last open; 0 while none is shut.
    private float _leastShutShare;

    public CoarseInputProbe(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _step = new float[plant.Inputs + 1];
        _end = new float[plant.Inputs + 1];
        _shares = new float[2 * plant.Inputs];
        _refusers = new int[2 * plant.Inputs];
    }

    protected override int Turns => _shares.Length * _work.Plant.Sensors;

    protected override int TurnWork => _work.Bounds.Sensors.Stations.Offsets.Length * 4;

    public void Restart() => _leastShutShare = 0;

    public Job Begin() => BeginLoop();

    /// <summary>When the job is done: writes the step that is most pressing. False if none is.</summary>
    public bool Choose(float[] move)
    {
        LocalModel model = _work.Model;
        int shutBy = -1,
            chosen = -1;
        float shutShare = 0;
        for (int n = 0; n < _shares.Length; n++)
        {
            if (0 <= _refusers[n] && CurvedTuning.OpenRoom < _shares[n] && (0 <= _refusers[n ^ 1] || _shares[n ^ 1] < 0))
            {
                shutBy = _refusers[n];
                shutShare = Scalar.Max(shutShare, _shares[n]);
            }
        }

        // The margin grows with every move too, so stepping away is given up unless it gains on that.
        bool gaining = _leastShutShare == 0 || shutShare < _leastShutShare;
        _leastShutShare = gaining ? shutShare : _leastShutShare;
        shutBy = gaining ? shutBy : -1;

        // With an input shut, the step that wins most room; otherwise the one that is nearest to being shut.
        float most = shutBy < 0 ? CurvedTuning.OpenRoom : 0;
        for (int n = 0; n < _shares.Length; n++)
        {
            if (_refusers[n] < 0 && model.Neighbour(n, move))
            {
                float worth = shutBy < 0 ? _shares[n] : model.Slack(shutBy, model.Rate(shutBy, move)) - model.Slack(shutBy, 0);
                chosen = most < worth ? n : chosen;
                most = Scalar.Max(most, worth);
            }
        }

        return 0 <= chosen && model.Neighbour(chosen, move);
    }

    protected override void Turn(int index)
    {
        PlantSpec plant = _work.Plant;
        LocalModel model = _work.Model;
        int neighbour = index / plant.Sensors,
            sensor = index % plant.Sensors;
        bool exists = model.Neighbour(neighbour, _step);
        if (sensor == 0)
        {
            _shares[neighbour] = exists ? 0 : -1;
            _refusers[neighbour] = -1;
        }

        if (!exists || !model.IsLimited(sensor))
        {
            return;
        }

        Scalar.Advance(_end, model.Centre, 1, _step);
        _work.Bounds.Sensors.Bound(sensor, _end, out float value, out float margin);
        _refusers[neighbour] = plant.LeastSlack(sensor, value) < margin ? sensor : _refusers[neighbour];
        _work.Bounds.Sensors.BoundByLatest(sensor, model.Centre, out _, out float marginHere);
        float added = margin - marginHere;
        if (CurvedTuning.OpenGain * (_work.Bounds.Sensors.LatestError(sensor) + plant.Bend(sensor, _step)) < added)
        {
            _shares[neighbour] = Scalar.Max(_shares[neighbour], added / Scalar.Max(model.Rooms[sensor], Scalar.Tiny));
        }
    }
}
