namespace ReliableFW.Nano;

/// <summary>
/// Reads the start until it is clear of every limit, and only then takes one probe along each input. It ends at the last
/// probe if the line to that passes, and otherwise back at the start.
/// </summary>
internal sealed class LocalStartUp : Planner
{
    // The start must be clear by this many of its noise bounds, and batches grow by at most this factor.
    private const float Clear = 2.2f;
    private const float MostGrowth = 8;

    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly LocalBounds _bounds;
    private readonly Tempo? _tempo;
    private readonly float[] _centre;
    private Stage _stage;
    private int _input;
    private float _batch;

    /// <param name="plant">The limits and probes.</param>
    /// <param name="progress">The budget.</param>
    /// <param name="bounds">The planners' copy of the evidence.</param>
    /// <param name="centre">Gets the z of each position taken.</param>
    /// <param name="tempo">Null if nothing drifts.</param>
    /// <param name="proposal">Where its proposals go.</param>
    public LocalStartUp(
        PlantSpec plant,
        RunProgress progress,
        LocalBounds bounds,
        float[] centre,
        Tempo? tempo,
        Proposal proposal
    )
        : base(proposal)
    {
        _plant = plant;
        _progress = progress;
        _bounds = bounds;
        _centre = centre;
        _tempo = tempo;
    }

    private enum Stage
    {
        Arrive,
        ClearStart,
        Probe,
        PassHere,
        PassAtStart,
    }

    public override void Restart()
    {
        _plant.ScaledStart(_centre);
        _stage = Stage.Arrive;
        _input = 0;
        _batch = _plant.Sensors == 0 ? 0 : LocalTuning.LeastBatch;
    }

    public override Job BeginRound() => Begun();

    public override void Approved()
    {
        bool stays = Proposal.Target == Target.Position && _stage == Stage.PassHere;
        if (!stays)
        {
            Locate(Proposal.Target == Target.Probe ? Proposal.ProbeInput : -1, Proposal.ProbeUp, _centre);
        }
    }

    // With the slopes known, the start needs room for a ramp's corners too, which more readings may find.
    public override void Refused(Limit limit)
    {
        _progress.Blocking = limit;
        if (_stage == Stage.PassHere)
        {
            _stage = Stage.PassAtStart;
            _plant.ScaledStart(Proposal.Position);
            Proposal.GoTo(Proposal.Position, true, MoveKind.Startup, _batch);
            Proposal.Rest = LocalTuning.StartRest * _progress.Timing.Response;
        }
        else if (limit.Sensor() >= _plant.Sensors || _plant.Sensors == 0 || OutOfPatience())
        {
            End(Status.StartNotShownSafe);
        }
        else
        {
            _input = 0;
            ReadStart(MostGrowth);
            Proposal.Rest = LocalTuning.LongestRest * _progress.Timing.Response;
        }
    }

    protected override bool Step()
    {
        if (_progress.OutOfReadings && _plant.Sensors != 0)
        {
            End(Status.BudgetSpent);
        }
        else if (_stage == Stage.Arrive)
        {
            ReadStart(1);
            Proposal.Rest = LocalTuning.StartRest * _progress.Timing.Response;
        }
        else if (_stage != Stage.ClearStart || (StartHasSettled() && StartIsClear()))
        {
            ProbeOrPass();
        }

        return true;
    }

    private void End(Status outcome) => Proposal.Go(Target.Centre, MoveKind.Startup, 0, outcome);

    private void ReadStart(float growth)
    {
        _stage = Stage.ClearStart;
        float patience = _progress.PatientReadings - _progress.Readings;
        _batch = 0 < patience ? Scalar.Min(growth * _batch, Scalar.Max(patience, _batch)) : growth * _batch;
        Proposal.Go(Target.Centre, MoveKind.Startup, _batch);
    }

    private void ProbeOrPass()
    {
        if (_input == _plant.Inputs || _plant.Sensors == 0)
        {
            _stage = Stage.PassHere;
            Proposal.GoTo(_centre, true, MoveKind.Startup);
            return;
        }

        // Toward the middle of the range, unless only the other way keeps the known limits.
        _stage = Stage.Probe;
        InputSpec input = _plant.Input(_input);
        float start = input.Scale(input.Snap(input.Start));
        bool up = start - input.Lowest < 0.5f;
        if (!KeepsKnownLimits(up) && KeepsKnownLimits(!up) && Proposal.Position[_input] != start)
        {
            up = !up;
        }

        Proposal.GoToProbe(2 * _input++ + (up ? 0 : 1), MoveKind.Startup, _batch);
        Proposal.Rest = LocalTuning.StartRest * _progress.Timing.Response;
    }

    // If not, it proposes to read it again after a longer rest.
    private bool StartHasSettled()
    {
        Stations stations = _bounds.Sensors.Stations;
        float rest = 0;
        for (int i = 0; _plant.Lags && i < _plant.Sensors; i++)
        {
            float distance = _plant.Distance(i, stations.Mean(stations.Latest, i)),
                allowed = LocalTuning.StartUnsettledShare * Scalar.Max(distance, _plant.Noise(i));

            // Only a slope that is known well can show that a sensor which reads in steps has stuck.
            allowed = _plant.Resolution(i) == 0 ? allowed : Scalar.Min(allowed, _plant.Tolerance(i));
            if (_plant.LimitCount(i) != 0 && allowed < stations.Unsettled(stations.Latest, i))
            {
                rest = Scalar.Max(rest, _bounds.Transient!.RestFor(i, _bounds.Transient.Effect(i), allowed / 2));
            }
        }

        if (rest != 0)
        {
            ReadStart(1);
            Proposal.Rest = rest;
        }

        return rest == 0;
    }

    // If not, it proposes more readings or an end.
    private bool StartIsClear()
    {
        StationBound bound = _bounds.Sensors;
        float growth = 0;
        for (int i = 0; i < _plant.Channels; i++)
        {
            float value,
                steady = 2 * _plant.Tolerance(i) + _plant.Drift(i) * (bound.Ahead + bound.Stations.Age(bound.Stations.Latest)),
                noise = 0;
            if (i < _plant.Sensors)
            {
                value = bound.Stations.Mean(bound.Stations.Latest, i);
                noise = _plant.Noise(i) * bound.Stations.Errors[bound.Stations.Latest];
                steady += bound.Stations.Unsettled(bound.Stations.Latest, i);
            }
            else
            {
                _plant.ScaledStart(Proposal.Position);
                _bounds.Formulas!.Bound(i, Proposal.Position, out value, out steady);
            }

            Limit limit = _plant.Nearer(i, value);
            float slack = _plant.Slack(limit, value);
            if (steady + Clear * noise <= slack)
            {
                continue;
            }

            _progress.Blocking = limit;
            if (slack < -steady - noise || noise == 0 || (OutOfPatience() && slack < steady + noise))
            {
                End(slack < -steady - noise ? Status.StartUnsafe : Status.StartNotShownSafe);
                return false;
            }

            float ratio = Clear * noise / Scalar.Max(slack - steady, Clear * noise / MostGrowth);
            growth = Scalar.Max(growth, Scalar.Clamp(ratio * ratio, 2, MostGrowth));
        }

        if (growth != 0)
        {
            ReadStart(growth);
        }

        return growth == 0;
    }

    private bool OutOfPatience() =>
        _progress.PatientReadings <= _progress.Readings || (_tempo != null && _tempo.BestBatch <= _batch);

    private bool KeepsKnownLimits(bool up)
    {
        Locate(_input, up, Proposal.Position);
        for (int i = _plant.Sensors; i < _plant.Channels; i++)
        {
            if (_bounds.Room(i, Proposal.Position, 0) < 0)
            {
                return false;
            }
        }

        return true;
    }

    // Writes the z of a probe or, for input -1, of the start.
    private void Locate(int input, bool up, float[] z)
    {
        _plant.ScaledStart(z);
        if (input >= 0)
        {
            InputSpec spec = _plant.Input(input);
            z[input] = spec.Scale(spec.ProbeFrom(spec.Snap(spec.Start), up));
        }
    }
}
