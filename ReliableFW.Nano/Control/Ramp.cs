namespace ReliableFW.Nano;

/// <summary>
/// Writes the actuators. It follows a straight line in strides of at most each input's ramp step, so that every corner
/// between two writes lies in the room that the safety test kept around both ends. Its only targets are the gate's
/// positions and the fallback.
/// </summary>
internal sealed class Ramp
{
    // Bounds the work in one poll.
    private const int MostStridesPerPoll = 16;

    // Each input's slots in the state.
    private const int From = 0,
        To = 1,
        Fallback = 2,
        Slew = 3,
        Step = 4,
        Slots = 5;

    /// <summary>What each actuator was last told.</summary>
    public readonly float[] Written;

    /// <summary>An actuator that threw since this was last cleared, or -1.</summary>
    public int Failed = -1;

    private readonly InputSpace _space;
    private readonly IActuator[] _actuators;
    private readonly float[] _state;
    private int _stride;
    private int _strides;
    private float _millisecondsPerStride;
    private float _credit;
    private long _lastTime;

    public Ramp(InputSettings[] inputs, InputSpace space, IActuator[] actuators)
    {
        _space = space;
        _actuators = actuators;
        Written = new float[space.Count];
        _state = new float[space.Count * Slots];
        for (int j = 0; j < space.Count; j++)
        {
            _state[j * Slots + Slew] = inputs[j].Slew;
            _state[j * Slots + Step] = InputSpace.RampStep(inputs[j]);
            Write(j, Written[j] = _state[j * Slots + Fallback] = space.Snap(j, inputs[j].Fallback));
        }
    }

    public bool Moving => _stride < _strides;

    public bool Parked
    {
        get
        {
            bool parked = !Moving;
            for (int j = 0; j < Written.Length; j++)
            {
                parked &= Written[j] == _state[j * Slots + Fallback];
            }

            return parked;
        }
    }

    /// <summary>Sets out for the gate's position, or its start, or, given no gate, for the fallback.</summary>
    public void Begin(SafetyGate? gate, bool toStart, long now)
    {
        // A move that is cut short turns from its point on the line, so that snapping errors do not add up.
        float reached = Moving ? (float)_stride / _strides : -1,
            strides = 0,
            seconds = 0;
        bool away = false;
        for (int j = 0; j < Written.Length; j++)
        {
            int at = j * Slots;
            float from = _state[at + From] = reached < 0 ? Written[j] : OnLine(at, reached);
            float to = _state[at + To] =
                gate == null ? _state[at + Fallback]
                : toStart ? gate.Start(j)
                : gate.Position(j);
            float distance = Scalar.Abs(to - from),
                slew = _state[at + Slew];
            away |= to != Written[j];
            strides = Scalar.Max(strides, distance / _state[at + Step]);
            seconds = slew == 0 ? seconds : Scalar.Max(seconds, distance / slew);
        }

        _strides = away ? (int)strides + 1 : 0;
        _millisecondsPerStride = 1000 * seconds / ((int)strides + 1);
        _credit = _stride = 0;
        _lastTime = now;
    }

    /// <summary>Takes the strides that the slew limits allow by now. True when this call arrived.</summary>
    public bool Advance(long now)
    {
        // A late poll may make up one 10 ms tick of the runtime, but no more, or it would outrun the slew limit.
        _credit = Scalar.Min(_credit + (now - _lastTime), _millisecondsPerStride + 10);
        _lastTime = now;
        for (int taken = 0; taken < MostStridesPerPoll && _millisecondsPerStride <= _credit && Failed < 0; taken++)
        {
            _credit -= _millisecondsPerStride;
            bool last = ++_stride == _strides;
            float share = (float)_stride / _strides;
            for (int j = 0; j < Written.Length; j++)
            {
                float position = last ? _state[j * Slots + To] : _space.Snap(j, OnLine(j * Slots, share));
                if (position != Written[j])
                {
                    Write(j, position);
                }
            }

            if (last)
            {
                return Failed < 0;
            }
        }

        return false;
    }

    /// <summary>How long until the next stride is due.</summary>
    public int MillisecondsToStride() => _millisecondsPerStride <= _credit ? 0 : (int)(_millisecondsPerStride - _credit) + 1;

    private float OnLine(int at, float share) => _state[at + From] + share * (_state[at + To] - _state[at + From]);

    private void Write(int input, float position)
    {
        try
        {
            _actuators[input].Write(position);
            Written[input] = position;
        }
        catch
        {
            Failed = input;
        }
    }
}
