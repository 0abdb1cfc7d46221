namespace ReliableFW.Nano;

/// <summary>
/// Reads the start until it is clear of every limit, and only then takes one probe along each input. It ends at the last
/// probe if the line to that passes, and otherwise back at the start.
/// </summary>
internal sealed class CurvedStartUp : Planner
{
    // The start must be clear by this many of its noise bounds, and batches grow by at most this factor.
    private const float Clear = 2.2f;
    private const float MostGrowth = 8;

    private readonly Workspace _work;
    private Stage _stage;
    private int _input;
    private float _batch;

    public CurvedStartUp(Workspace work, Proposal proposal)
        : base(proposal)
    {
        _work = work;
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
        _work.Plant.ScaledStart(_work.Model.Centre);
        _stage = Stage.Arrive;
        _input = 0;
        _batch = _work.Plant.Sensors == 0 ? 0 : CurvedTuning.LeastBatch;
    }

    public override Job BeginRound() => Begun();

    public override void Approved()
    {
        bool stays = Proposal.Target == Target.Position && _stage == Stage.PassHere;
        if (!stays)
        {
            Locate(Proposal.Target == Target.Probe ? Proposal.ProbeInput : -1, Proposal.ProbeUp, _work.Model.Centre);
        }
    }

    // With the slopes known, the start needs room for a ramp's corners too, which more readings may find.
    public override void Refused(Limit limit)
    {
        _work.Progress.Blocking = limit;
        if (_stage == Stage.PassHere)
        {
            _stage = Stage.PassAtStart;
            _work.Plant.ScaledStart(Proposal.Position);
            Proposal.GoTo(Proposal.Position, true, MoveKind.Startup, _batch);
            Proposal.Rest = CurvedTuning.StartRest * _work.Progress.Timing.Response;
        }
        else if (limit.Sensor() >= _work.Plant.Sensors || _work.Plant.Sensors == 0 || OutOfPatience())
        {
            End(Status.StartNotShownSafe);
        }
        else
        {
            _input = 0;
            ReadStart(MostGrowth);
            Proposal.Rest = CurvedTuning.LongestRest * _work.Progress.Timing.Response;
        }
    }

    protected override bool Step()
    {
        if (_work.Progress.OutOfReadings && _work.Plant.Sensors != 0)
        {
            End(Status.BudgetSpent);
        }
        else if (_stage == Stage.Arrive)
        {
            ReadStart(1);
            Proposal.Rest = CurvedTuning.StartRest * _work.Progress.Timing.Response;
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
        float patience = _work.Progress.PatientReadings - _work.Progress.Readings;
        _batch = 0 < patience ? Scalar.Min(growth * _batch, Scalar.Max(patience, _batch)) : growth * _batch;
        Proposal.Go(Target.Centre, MoveKind.Startup, _batch);
    }

    private void ProbeOrPass()
    {
        if (_input == _work.Plant.Inputs || _work.Plant.Sensors == 0)
        {
            _stage = Stage.PassHere;
            Proposal.GoTo(_work.Model.Centre, true, MoveKind.Startup);
            return;
        }

        // Toward the middle of the range, unless only the other way keeps the known limits.
        _stage = Stage.Probe;
        InputSpec input = _work.Plant.Input(_input);
        float start = input.Scale(input.Snap(input.Start));
        bool up = start - input.Lowest < 0.5f;
        if (!KeepsKnownLimits(up) && KeepsKnownLimits(!up) && Proposal.Position[_input] != start)
        {
            up = !up;
        }

        Proposal.GoToProbe(2 * _input++ + (up ? 0 : 1), MoveKind.Startup, _batch);
        Proposal.Rest = CurvedTuning.StartRest * _work.Progress.Timing.Response;
    }

    // If not, it proposes to read it again after a longer rest.
    private bool StartHasSettled()
    {
        PlantSpec plant = _work.Plant;
        Stations stations = _work.Bounds.Sensors.Stations;
        float rest = 0;
        for (int i = 0; plant.Lags && i < plant.Sensors; i++)
        {
            float distance = plant.Distance(i, stations.Mean(stations.Latest, i)),
                allowed = CurvedTuning.StartUnsettledShare * Scalar.Max(distance, plant.Noise(i));

            // Only a slope that is known well can show that a sensor which reads in steps has stuck.
            allowed = plant.Resolution(i) == 0 ? allowed : Scalar.Min(allowed, plant.Tolerance(i));
            if (plant.LimitCount(i) != 0 && allowed < stations.Unsettled(stations.Latest, i))
            {
                rest = Scalar.Max(rest, _work.Bounds.Transient!.RestFor(i, _work.Bounds.Transient.Effect(i), allowed / 2));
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
        PlantSpec plant = _work.Plant;
        StationBound bound = _work.Bounds.Sensors;
        float growth = 0;
        for (int i = 0; i < plant.Channels; i++)
        {
            float value,
                steady = 2 * plant.Tolerance(i) + plant.Drift(i) * (bound.Ahead + bound.Stations.Age(bound.Stations.Latest)),
                noise = 0;
            if (i < plant.Sensors)
            {
                value = bound.Stations.Mean(bound.Stations.Latest, i);
                noise = plant.Noise(i) * bound.Stations.Errors[bound.Stations.Latest];
                steady += bound.Stations.Unsettled(bound.Stations.Latest, i);
            }
            else
            {
                plant.ScaledStart(Proposal.Position);
                _work.Bounds.Formulas!.Bound(i, Proposal.Position, out value, out steady);
            }

            Limit limit = plant.Nearer(i, value);
            float slack = plant.Slack(limit, value);
            if (steady + Clear * noise <= slack)
            {
                continue;
            }

            _work.Progress.Blocking = limit;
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
        _work.Progress.PatientReadings <= _work.Progress.Readings
        || (_work.Schedule != null && _work.Schedule.BestBatch <= _batch);

    private bool KeepsKnownLimits(bool up)
    {
        Locate(_input, up, Proposal.Position);
        for (int i = _work.Plant.Sensors; i < _work.Plant.Channels; i++)
        {
            if (_work.Bounds.Room(i, Proposal.Position, 0) < 0)
            {
                return false;
            }
        }

        return true;
    }

    // Writes the z of a probe or, for input -1, of the start.
    private void Locate(int input, bool up, float[] z)
    {
        _work.Plant.ScaledStart(z);
        if (input >= 0)
        {
            InputSpec spec = _work.Plant.Input(input);
            z[input] = spec.Scale(spec.ProbeFrom(spec.Snap(spec.Start), up));
        }
    }
}
