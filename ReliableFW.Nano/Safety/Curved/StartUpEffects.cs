namespace ReliableFW.Nano;

/// <summary>Bounds the two effects that come before there is a steepness: that of the way to the start, and that of a probe.</summary>
internal sealed class StartUpEffects
{
    // Assumed: when it comes to the start, a sensor is within this many times its distance from its limit of its settled value.
    // The distance is the larger of that at the first reading and that when it has settled.
    private const float ArrivalDistances = 2;

    public readonly float[] Start;

    private readonly PlantSpec _plant;

    // For each sensor: the best bound so far on the last move's effect, or 0 if the steepness has covered that.
    private readonly float[] _effects;
    private readonly float[] _firstDistances;

    // The start's latest means, and the most that each is off its settled value as of the end of the last move.
    private readonly float[] _startMeans;
    private readonly float[] _startErrors;

    // The plant has not moved since it came to the start. If it has: the input along which it is away, or -1.
    private bool _arrived;
    private int _probed;

    // Scaled; 0 at the start.
    private float _probeLength;

    public StartUpEffects(PlantSpec plant)
    {
        _plant = plant;
        Start = new float[plant.Inputs + 1];
        plant.ScaledStart(Start);
        _effects = new float[plant.Sensors];
        _firstDistances = new float[plant.Sensors];
        _startMeans = new float[plant.Sensors];
        _startErrors = new float[plant.Sensors];
    }

    public void Restart()
    {
        _arrived = true;
        _probed = -1;
        for (int i = 0; i < _effects.Length; i++)
        {
            _effects[i] = _plant.LimitCount(i) == 0 ? 0 : Scalar.Huge;
            _startErrors[i] = Scalar.Huge;
        }
    }

    public void NoteFirstReading(float[] readings)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            _firstDistances[i] = _plant.Distance(i, readings[i]);
        }
    }

    /// <summary>Notes a move that comes after a rest of some milliseconds.</summary>
    public void NoteMove(float[] destination, float rested)
    {
        _arrived = false;
        _probed = -1;
        _probeLength = Scalar.Distance(destination, Start);
        for (int j = 0; j < _plant.Inputs; j++)
        {
            _probed = destination[j] == Start[j] ? _probed : j;
        }

        for (int i = 0; i < _startErrors.Length; i++)
        {
            _startErrors[i] += _plant.DriftOver(i, rested);
        }
    }

    /// <summary>Says whether the readings must bound the effect of the move just noted.</summary>
    public void Expect(int sensor, bool unknown) => _effects[sensor] = unknown && 0 <= _probed ? Scalar.Huge : 0;

    public float Known(int sensor) => _effects[sensor];

    /// <summary>The same, helped by a mean that is within an error of the truth.</summary>
    /// <param name="sensor">The sensor.</param>
    /// <param name="mean">Its mean.</param>
    /// <param name="error">The most that this is off the true readings.</param>
    /// <param name="earlier">The rest of U.</param>
    /// <param name="decay">The share of any effect that was still to come; at most 10^(-1/2).</param>
    /// <param name="rested">The milliseconds since the move.</param>
    public float Seen(int sensor, float mean, float error, float earlier, float decay, float rested)
    {
        if (_effects[sensor] == 0)
        {
            return 0;
        }

        float seen = _arrived
            ? ArrivalDistances
                * Scalar.Max(_firstDistances[sensor], (_plant.Distance(sensor, mean) + error) / (1 - ArrivalDistances * decay))
            : (
                Scalar.Abs(mean - _startMeans[sensor])
                + error
                + _startErrors[sensor]
                + _plant.DriftOver(sensor, rested)
                + ProbeCurvature(sensor) * _probeLength * _probeLength
                + decay * earlier
            ) / (1 - decay);
        return Scalar.Min(seen, _effects[sensor]);
    }

    /// <summary>Keeps what a batch has shown. A probe's effect also bounds the slope, by which its undoing is charged.</summary>
    public void Learn(int sensor, float effect, Plane plane)
    {
        if (_effects[sensor] == 0)
        {
            return;
        }

        _effects[sensor] = effect;
        if (!_arrived && !plane.Known)
        {
            plane.Tighten(_probed, effect / _probeLength + 2 * ProbeCurvature(sensor) * _probeLength);
        }
    }

    /// <summary>Notes a mean that is within an error of the settled value, and was read after a rest.</summary>
    public void NoteReading(int sensor, float mean, float error, float rested)
    {
        if (_probed < 0)
        {
            _startMeans[sensor] = mean;
            _startErrors[sensor] = error - _plant.DriftOver(sensor, rested);
        }
    }

    private float ProbeCurvature(int sensor) => _plant.Curvature(sensor, _probed);
}
