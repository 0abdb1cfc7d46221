namespace ReliableFW.Nano;

/// <summary>
/// Leads a steady plant back to its recorded result, along the way that was tested then. The plant may have changed while the
/// power was off, so it halts at the start and along each leg, and goes on only while the readings are those of the record.
/// </summary>
internal sealed class Retrace
{
    // A halt is at most this many times as far along its leg as the last, and leaves at least this share of what that one left.
    private const float Growth = 4;
    private const float LeastLeft = 0.25f;

    // Four standard errors of the difference between two blocks, in noises. A false alarm costs only a new run.
    private const float ErrorNoises = 1.44f;

    private readonly Optimizer _optimizer;
    private readonly PlantSpec _plant;
    private readonly Record _record;
    private readonly Sequencer _sequencer;
    private readonly SteadyWait _steady;
    private readonly Ramp _ramp;

    // The point that the leg leads to, or 0 at the start; and the leg as a scaled move.
    private readonly float[] _leg;
    private int _point;
    private bool _abandoned;

    public Retrace(Optimizer optimizer, Record record, Sequencer sequencer, SteadyWait steady, Ramp ramp)
    {
        _optimizer = optimizer;
        _plant = optimizer.Plant;
        _record = record;
        _sequencer = sequencer;
        _steady = steady;
        _ramp = ramp;
        _leg = new float[_plant.Inputs];
    }

    /// <summary>The readings have confirmed the record all the way, and the optimiser holds its result.</summary>
    public bool AtResult { get; private set; }

    /// <summary>They have not, so the plant has gone back to be tuned afresh.</summary>
    public bool BackAtStart => _abandoned && !_ramp.Moving;

    /// <summary>Reads the sensors once, and acts if the plant has settled.</summary>
    public Fault Sample(long now, out int sensor)
    {
        // A reading past a limit must be reported. Any other sign of a change only shows the record to be out of date.
        Fault fault = _sequencer.Observe(now, out bool blockEnded, out sensor);
        bool changed = Recovery.MeansChange(fault) && fault != Fault.Overshoot;
        if (!_abandoned && (changed || (fault == Fault.None && blockEnded && _steady.HasSettled())))
        {
            GoOn(!changed && Confirms(_steady.Means, _ramp.Share));
        }

        return changed ? Fault.None : fault;
    }

    private void GoOn(bool confirmed)
    {
        if (!confirmed)
        {
            _abandoned = true;
            _record.Status = RecordStatus.Unconfirmed;
            _sequencer.GoBack();
        }
        else if (_ramp.Share < 1)
        {
            _sequencer.WalkTo(NextHalt(_ramp.Share), newLine: false);
        }
        else if (_point < _record.Result.Points)
        {
            BeginLeg();
            _sequencer.WalkTo(NextHalt(0), newLine: true);
        }
        else
        {
            AtResult = true;
            _record.Status = RecordStatus.Confirmed;
            _record.Result.Restore(_optimizer);
        }
    }

    // Whether the settled means, at a share of the leg, are what the record foretells.
    private bool Confirms(float[] means, float share)
    {
        for (int i = 0; i < means.Length; i++)
        {
            _record.Result.Expected(_point, i, out float least, out float most);
            float allowed = ErrorNoises * _plant.Noise(i) + _plant.Tolerance(i);
            if (share < 1)
            {
                // Between two points the reading may bend, and a stepped input is off the line by what the margin covers.
                _record.Result.Expected(_point - 1, i, out float leastBefore, out float mostBefore);
                least = share * least + (1 - share) * leastBefore;
                most = share * most + (1 - share) * mostBefore;
                allowed += _plant.Tolerance(i) + share * (1 - share) * _plant.Bend(i, _leg);
                allowed += _plant.HasCoarseInput && _plant.IsBounded(i) ? _record.Result.MarginWithSteps(i) : 0;
            }

            bool foretold = share == 1 || _plant.IsBounded(i);
            if (foretold && !Scalar.IsWithin(means[i], least - allowed, most + allowed))
            {
                return false;
            }
        }

        return true;
    }

    private void BeginLeg()
    {
        _point++;
        for (int j = 0; j < _leg.Length; j++)
        {
            _leg[j] = _record.Result.Position(_point, j);
        }

        _optimizer.Gate.Retrace(_leg);
        for (int j = 0; j < _leg.Length; j++)
        {
            _leg[j] = (_leg[j] - _record.Result.Position(_point - 1, j)) / _plant.Input(j).Range;
        }
    }

    // As a share of the leg. The first halt is a probe away, and no two are nearer than that.
    private float NextHalt(float share)
    {
        float probes = 1;
        for (int j = 0; j < _leg.Length; j++)
        {
            probes = Scalar.Max(probes, Scalar.Abs(_leg[j]) * _plant.Input(j).Range / _plant.Input(j).Probe);
        }

        float next = Scalar.Max(share + 1 / probes, Scalar.Min(Growth * share, 1 - LeastLeft * (1 - share)));
        return (1 - next) * probes < 1 ? 1 : next;
    }
}
