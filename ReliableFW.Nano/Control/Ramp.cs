namespace ReliableFW.Nano;

/// <summary>
/// Writes the actuators. It follows a straight line in strides of at most each input's ramp step, so that every corner
/// between two writes lies in the room that the safety test kept around both ends. Its only targets are the gate's
/// positions, its return path, the start and the fallback.
/// </summary>
internal sealed class Ramp
{
    // These bound the work in one poll.
    private const int MostStridesPerPoll = 16;
    private const int MostWritesPerPoll = 64;

    /// <summary>An actuator that threw since this was last cleared, or -1.</summary>
    public int Failed = -1;

    private readonly PlantSpec _plant;
    private readonly SafetyGate _gate;
    private readonly IActuator[] _actuators;

    // One entry an input, in its own unit: the settings, the line's two ends, and what the actuator was last told.
    private readonly float[] _fallback;
    private readonly float[] _slew;
    private readonly float[] _rampStep;
    private readonly float[] _from;
    private readonly float[] _to;
    private readonly float[] _written;

    // On the return path: the waypoints still to pass.
    private int _waypointsLeft;
    private Destination _destination = Destination.Fallback;
    private int _stride;
    private int _strides;

    // The stride after which the actuators stop: the last, unless the move is taken in parts.
    private int _haltAt;
    private float _millisecondsPerStride;

    // Milliseconds that have passed and are not yet spent on strides.
    private float _credit;
    private long _lastTime;

    // Of recent moves: the milliseconds that slow polls have added, and the strides. Then those of a move across all the ranges.
    private float _delay;
    private float _stridesTimed;
    private readonly float _stridesAcross;
    private readonly float _slewMilliseconds;
    private long _legBeganAt;

    public Ramp(InputSettings[] inputs, PlantSpec plant, SafetyGate gate, IActuator[] actuators)
    {
        _plant = plant;
        _gate = gate;
        _actuators = actuators;
        _fallback = new float[plant.Inputs];
        _slew = new float[plant.Inputs];
        _slewMilliseconds = Timing.SlewOf(inputs);
        _rampStep = new float[plant.Inputs];
        _from = new float[plant.Inputs];
        _to = new float[plant.Inputs];
        _written = new float[plant.Inputs];
        for (int j = 0; j < plant.Inputs; j++)
        {
            _slew[j] = inputs[j].Slew;
            _rampStep[j] = InputSpec.RampStep(inputs[j]);
            float range = inputs[j].Max - inputs[j].Min;
            _stridesAcross = range == 0 ? _stridesAcross : Scalar.Max(_stridesAcross, range / _rampStep[j]);
            _written[j] = _fallback[j] = plant.Input(j).Actual(plant.Input(j).Snap(inputs[j].Fallback));
            Write(j, _fallback[j]);
        }
    }

    public bool Moving => _stride < _haltAt;

    /// <summary>How far along their line the actuators are.</summary>
    public float Share => _stride == _strides ? 1 : (float)_stride / _strides;

    public bool Parking => Moving && _destination == Destination.Fallback;

    public bool Parked => !Moving && Scalar.AreEqual(_written, _fallback);

    /// <summary>How long a move across the whole ranges would take, at the pace of recent moves.</summary>
    public float MillisecondsAcross => _slewMilliseconds + _delay * _stridesAcross / Scalar.Max(1, _stridesTimed);

    /// <summary>What an actuator was last told.</summary>
    public float Written(int input) => _written[input];

    /// <summary>Sets out from wherever the actuators are.</summary>
    public void Begin(Destination destination, long now)
    {
        _waypointsLeft =
            !TakesReturnPath(destination) ? 0
            : !TakesReturnPath(_destination) ? _gate.Waypoints
            : _waypointsLeft;
        _destination = destination;
        BeginLeg(now);
    }

    /// <summary>Goes on along the line to the gate's position, by a stride at least, and halts at a share of it.</summary>
    public void WalkTo(float share, long now)
    {
        _haltAt = (int)Scalar.Min(Scalar.Max(_stride + 1, share * _strides), _strides);
        _legBeganAt += now - _lastTime;
        _lastTime = now;
    }

    private static bool TakesReturnPath(Destination destination) => destination is Destination.Start or Destination.Fallback;

    // A waypoint where the actuators already are is passed over.
    private void BeginLeg(long now)
    {
        Aim(now);
        while (!Moving && _waypointsLeft > 0)
        {
            _waypointsLeft--;
            Aim(now);
        }
    }

    private float End(int input) =>
        _destination switch
        {
            Destination.Position => _gate.Position(input),
            Destination.Checkpoint => _gate.Checkpoint(input),
            _ when _waypointsLeft != 0 => _gate.Waypoint(_waypointsLeft - 1, input),
            Destination.Start => _plant.Input(input).Snap(_plant.Input(input).Start),
            _ => _fallback[input],
        };

    private void Aim(long now)
    {
        // A move that is cut short turns from its point on the line, so that snapping errors do not add up.
        bool cutShort = _stride < _strides;
        float strides = 0,
            seconds = 0;
        for (int j = 0; j < _written.Length; j++)
        {
            _from[j] = cutShort ? OnLine(j) : _written[j];
            _to[j] = _plant.Input(j).Actual(End(j));
            float distance = Scalar.Abs(_to[j] - _from[j]);
            strides = distance == 0 ? strides : Scalar.Max(strides, distance / _rampStep[j]);
            seconds = _slew[j] == 0 ? seconds : Scalar.Max(seconds, distance / _slew[j]);
        }

        _haltAt = _strides = Scalar.AreEqual(_to, _written) ? 0 : (int)strides + 1;
        _millisecondsPerStride = 1000 * seconds / ((int)strides + 1);
        _credit = _stride = 0;
        _lastTime = _legBeganAt = now;
    }

    /// <summary>Takes the strides that the slew limits allow by now. True when this call arrived.</summary>
    public bool Advance(long now)
    {
        // A late poll may make up one tick, but no more, or it would outrun the slew limit.
        _credit = Scalar.Min(_credit + (now - _lastTime), _millisecondsPerStride + Cadence.Tick);
        _lastTime = now;
        int most = (int)Scalar.Min(MostStridesPerPoll, MostWritesPerPoll / _written.Length);
        for (int taken = 0; taken < most && _millisecondsPerStride <= _credit && Failed < 0; taken++)
        {
            _credit -= _millisecondsPerStride;
            bool last = ++_stride == _strides;
            for (int j = 0; j < _written.Length; j++)
            {
                float position = last || _from[j] == _to[j] ? _to[j] : _plant.Input(j).Snap(OnLine(j));
                if (position != _written[j])
                {
                    Write(j, position);
                }
            }

            if (last)
            {
                Time(now - _legBeganAt, most);
            }

            if (last && _waypointsLeft > 0)
            {
                _waypointsLeft--;
                BeginLeg(now);
            }

            if (last || !Moving)
            {
                return !Moving && Failed < 0;
            }
        }

        return false;
    }

    /// <summary>How long until the next stride is due.</summary>
    public int MillisecondsToStride() => _millisecondsPerStride <= _credit ? 0 : (int)(_millisecondsPerStride - _credit) + 1;

    // Older moves fade, so that the sums hold about one move across the ranges. Even a short move takes a whole poll.
    private void Time(long milliseconds, int stridesPerPoll)
    {
        float strides = Scalar.Max(_strides, stridesPerPoll),
            kept = Scalar.Max(0, 1 - strides / Scalar.Max(1, _stridesAcross));
        _delay = kept * _delay + Scalar.Max(0, milliseconds - _strides * _millisecondsPerStride);
        _stridesTimed = kept * _stridesTimed + strides;
    }

    private float OnLine(int input) => _from[input] + (float)_stride / _strides * (_to[input] - _from[input]);

    private void Write(int input, float position)
    {
        try
        {
            _actuators[input].Write(position);
            _written[input] = position;
        }
        catch
        {
            Failed = input;
        }
    }
}
