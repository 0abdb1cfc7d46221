namespace ReliableFW.Nano;

/// <summary>
/// What the user declared about the plant. Nothing in it can be changed, so every part may share it.
/// Inside the library a position is z = (scaled inputs, 1), and a direction is (scaled changes, 0).
/// </summary>
internal sealed class PlantSpec
{
    private const float SecondsPerHour = 3600;

    public readonly int Inputs;
    public readonly int Sensors;

    /// <summary>A channel is something that has limits or readings: each sensor, and then each known limit.</summary>
    public readonly int Channels;

    /// <summary>Some input has so few levels that rounding to one matters.</summary>
    public readonly bool HasCoarseInput;

    /// <summary>It is steady and answers at once, some sensor has a limit, all such are affine, and nothing else limits or measures it.</summary>
    public readonly bool Affine;

    /// <summary>
    /// Only a diagonal move, which changes a coarse input together with another, needs room for that input's half step.
    /// That takes a return path, so a controller; and a drifting plant's moves each have their own corners anyway.
    /// </summary>
    public readonly bool TellsDiagonals;

    private readonly InputSpec[] _inputs;
    private readonly float[] _min;
    private readonly float[] _max;
    private readonly float[] _noise;
    private readonly float[] _tolerance;

    // One row a channel, with an entry for each input; and each row's largest. Null if no channel is curved.
    private readonly float[]? _curvatures;
    private readonly float[]? _curvature;

    // Null if no sensor drifts.
    private readonly float[]? _drift;

    // Null if no sensor declares one.
    private readonly float[]? _response;
    private readonly float[]? _overshoot;
    private readonly float[]? _resolution;

    /// <param name="settings">Settings that have been checked.</param>
    /// <param name="ramped">A controller moves the plant, so every input has a ramp step.</param>
    /// <param name="objective">The cost, which matters only if it is measured.</param>
    public PlantSpec(Settings settings, bool ramped, IObjective? objective = null)
    {
        Inputs = settings.Inputs.Length;
        Sensors = settings.Sensors.Length;
        Channels = Sensors + settings.Limits.Length;
        _inputs = new InputSpec[Inputs];
        for (int j = 0; j < Inputs; j++)
        {
            // A lone input has no corners: every write lies between the ends of its move.
            _inputs[j] = new InputSpec(settings.Inputs[j], Inputs > 1 && (ramped || settings.Inputs[j].RampStep != 0));
            HasCoarseInput |= _inputs[j].Coarse;
        }

        _min = new float[Channels];
        _max = new float[Channels];
        _noise = new float[Channels];
        _tolerance = new float[Channels];
        _curvatures = new float[Channels * Inputs];
        float[] curvature = new float[Channels],
            drift = new float[Channels],
            response = new float[Channels],
            overshoot = new float[Channels],
            resolution = new float[Channels];
        int limits = 0;
        for (int i = 0; i < Sensors; i++)
        {
            SensorSettings sensor = settings.Sensors[i];
            _min[i] = sensor.Min;
            _max[i] = sensor.Max;
            limits += LimitCount(i);
            _noise[i] = sensor.Noise;
            _tolerance[i] = sensor.Tolerance + sensor.Resolution / 2;
            response[i] = sensor.ResponseMilliseconds;
            overshoot[i] = LimitCount(i) == 0 ? 0 : sensor.Overshoot;
            resolution[i] = sensor.Resolution;
            curvature[i] = SetCurvatures(i, sensor.Curvature, sensor.Curvatures);
            drift[i] = sensor.Drift / SecondsPerHour;
        }

        for (int i = Sensors; i < Channels; i++)
        {
            KnownLimit limit = settings.Limits[i - Sensors];
            _min[i] = limit.Min;
            _max[i] = limit.Max;
            _tolerance[i] = limit.Tolerance;
            curvature[i] = SetCurvatures(i, limit.Curvature, limit.Curvatures);
        }

        _curvature = IfAny(curvature);
        _curvatures = IfAny(_curvatures);
        _drift = IfAny(drift);
        _response = IfAny(response);
        _overshoot = IfAny(overshoot);
        _resolution = IfAny(resolution);
        Affine = limits != 0 && !(Curved || Drifts || Lags || Overshoots || Stepped) && Channels == Sensors && objective is not IMeasuredObjective;
        TellsDiagonals = ramped && HasCoarseInput && Inputs > 1 && !Affine && !Drifts;
    }

    /// <summary>Some channel is curved, so a straight line between safe positions need not be safe.</summary>
    public bool Curved => _curvature != null;

    /// <summary>The straight line home, or its corners, may not be safe.</summary>
    public bool NeedsReturnPath => Curved || TellsDiagonals;

    public bool Drifts => _drift != null;

    /// <summary>Some sensor is read before it has settled.</summary>
    public bool Lags => _response != null;

    /// <summary>Some sensor's limits must hold at every instant of a move.</summary>
    public bool Overshoots => _overshoot != null;

    /// <summary>Some sensor reads in steps.</summary>
    public bool Stepped => _resolution != null;

    public InputSpec Input(int input) => _inputs[input];

    public float Noise(int sensor) => _noise[sensor];

    /// <summary>With half of the sensor's step.</summary>
    public float Tolerance(int sensor) => _tolerance[sensor];

    /// <summary>T, in milliseconds.</summary>
    public float Response(int channel) => _response == null ? 0 : _response[channel];

    public float Overshoot(int channel) => _overshoot == null ? 0 : _overshoot[channel];

    public float Resolution(int channel) => _resolution == null ? 0 : _resolution[channel];

    /// <summary>The most that a channel changes in a second.</summary>
    public float Drift(int channel) => _drift == null ? 0 : _drift[channel];

    public float DriftOver(int channel, float milliseconds) => Drift(channel) * milliseconds / 1000;

    /// <summary>The largest of a channel's curvatures; 0 if it is affine.</summary>
    public float Curvature(int channel) => _curvature == null ? 0 : _curvature[channel];

    public float Curvature(int channel, int input) => _curvatures == null ? 0 : _curvatures[channel * Inputs + input];

    /// <summary>‖Δ‖c² = Σ cⱼ·Δⱼ²: the most that a channel leaves its tangent plane over a move.</summary>
    /// <param name="channel">A sensor or a known limit.</param>
    /// <param name="move">Scaled.</param>
    /// <param name="first">Where in that array the move begins.</param>
    public float Bend(int channel, float[] move, int first = 0)
    {
        float bend = 0;
        if (_curvatures is { } curvatures)
        {
            for (int k = channel * Inputs, end = k + Inputs; k < end; k++)
            {
                float change = move[first++];
                bend += curvatures[k] * change * change;
            }
        }

        return bend;
    }

    /// <summary>The same between two positions.</summary>
    public float Bend(int channel, float[] from, float[] to)
    {
        float[]? curvatures = _curvatures;
        float bend = 0;
        for (int j = 0, k = channel * Inputs; curvatures != null && j < Inputs; j++, k++)
        {
            float change = to[j] - from[j];
            bend += curvatures[k] * change * change;
        }

        return bend;
    }

    /// <summary>Whether the user has vouched for a sensor's shape: by a limit or, unless it lags, by a curvature.</summary>
    public bool IsBounded(int channel) => LimitCount(channel) != 0 || (Curvature(channel) != 0 && Response(channel) == 0);

    /// <summary>A sensor's limits. One that is not set lies beyond 1e38.</summary>
    public void Levels(int sensor, out float min, out float max)
    {
        min = _min[sensor];
        max = _max[sensor];
    }

    /// <summary>How many of a sensor's two limits are set.</summary>
    public int LimitCount(int sensor) =>
        (_min[sensor] == SensorSettings.NoMin ? 0 : 1) + (_max[sensor] == SensorSettings.NoMax ? 0 : 1);

    /// <summary>How far a value is inside a limit; negative past it.</summary>
    public float Slack(Limit limit, float value) =>
        limit.Side() == Side.Min ? value - _min[limit.Sensor()] : _max[limit.Sensor()] - value;

    /// <summary>The limit that leaves a sensor's value less slack.</summary>
    public Limit Nearer(int sensor, float value) =>
        Limits.Of(sensor, value - _min[sensor] < _max[sensor] - value ? Side.Min : Side.Max);

    /// <summary>How far a value is inside the nearer limit; negative past it.</summary>
    public float LeastSlack(int sensor, float value) => Slack(Nearer(sensor, value), value);

    /// <summary>How far a value is from the nearer limit, on either side of it.</summary>
    public float Distance(int sensor, float value) => Scalar.Abs(LeastSlack(sensor, value));

    /// <summary>Writes the start, as the actuators really take it, as z.</summary>
    public void ScaledStart(float[] z)
    {
        for (int j = 0; j < Inputs; j++)
        {
            InputSpec input = _inputs[j];
            z[j] = input.Scale(input.Snap(input.Start));
        }

        z[Inputs] = 1;
    }

    /// <summary>Writes z in the plant's units.</summary>
    public void Unscale(float[] z, float[] position)
    {
        for (int j = 0; j < Inputs; j++)
        {
            position[j] = _inputs[j].Actual(_inputs[j].Unscale(z[j]));
        }
    }

    /// <summary>Scaled: how far an input can stray from the line of a move that is not diagonal.</summary>
    public float Stray(int input) => TellsDiagonals && _inputs[input].Coarse ? 0 : _inputs[input].Stray;

    /// <summary>Whether a scaled move needs room for a coarse input's half step. A change within an input's own stray counts as none.</summary>
    public bool IsDiagonal(float[] move)
    {
        int moving = 0;
        bool coarse = false;
        for (int j = 0; TellsDiagonals && j < Inputs; j++)
        {
            bool moves = !Scalar.IsWithin(move[j], -Stray(j), Stray(j));
            moving += moves ? 1 : 0;
            coarse |= moves && _inputs[j].Coarse;
        }

        return coarse && 1 < moving;
    }

    /// <summary>Writes how far the corners of one move lie from its line: no further than each input moves, and nowhere if one moves alone.</summary>
    public void Strays(float[] move, float[] strays)
    {
        int moving = 0;
        for (int j = 0; j < Inputs; j++)
        {
            moving += move[j] == 0 ? 0 : 1;
        }

        for (int j = 0; j < Inputs; j++)
        {
            strays[j] = moving < 2 ? 0 : Scalar.Min(_inputs[j].Stray, Scalar.Abs(move[j]));
        }
    }

    /// <summary>Cuts each entry of a move from z to the actuator's range.</summary>
    public void KeepInRange(float[] z, float[] move)
    {
        for (int j = 0; j < Inputs; j++)
        {
            move[j] = Scalar.Clamp(move[j], _inputs[j].Lowest - z[j], _inputs[j].Highest - z[j]);
        }
    }

    /// <summary>Writes the nearest position that the actuators really take. All of z must be finite.</summary>
    public void Snap(float[] z, float[] snapped)
    {
        for (int j = 0; j < Inputs; j++)
        {
            InputSpec input = _inputs[j];
            snapped[j] = input.Scale(input.Snap(input.Unscale(z[j])));
        }

        snapped[Inputs] = 1;
    }

    // Returns the largest. A held input never moves, so a list's entry for it counts for nothing.
    private float SetCurvatures(int channel, float all, float[]? each)
    {
        float largest = 0;
        for (int j = 0; j < Inputs; j++)
        {
            float curvature = each == null ? all : _inputs[j].Held ? 0 : each[j];
            _curvatures![channel * Inputs + j] = curvature;
            largest = Scalar.Max(largest, curvature);
        }

        return largest;
    }

    private static float[]? IfAny(float[] values) => Scalar.Largest(values, values.Length) == 0 ? null : values;
}
