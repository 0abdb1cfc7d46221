using ReliableFW.Nano;

namespace Tests;

/// <summary>What is wrong with a rig's last sensor. Sizes are in declared noises, and times in seconds.</summary>
internal sealed record Signal
{
    public double White { get; init; } = 1;
    public double Hum { get; init; }
    public double Hertz { get; init; }
    public double Slow { get; init; }
    public double SlowSeconds { get; init; } = 1;
    public double SpikeShare { get; init; }
    public double Burst { get; init; }
    public double BurstEvery { get; init; } = 5;
    public float Tolerance { get; init; }
    public double Lag { get; init; }
    public bool PassFail { get; init; }
    public int SampleMilliseconds { get; init; } = 10;
}

/// <summary>A plant's settings, the positions that its cost wants, and each sensor's settled value.</summary>
internal sealed record SignalPlant(Func<Settings> Settings, float[] Wanted, params Func<float[], double>[] Truths)
{
    public static readonly Dictionary<string, SignalPlant> All = new()
    {
        ["heater"] = Heater(probe: 5),
        ["faint probe"] = Heater(probe: 1),
        ["two heaters"] = new(
            () => new Settings([Input(20, 5), Input(20, 5)], [Sensor(60, 0.2f), Sensor(70, 0.3f)]),
            [90, 80],
            x => 22 + (0.5 * x[0]) + (0.1 * x[1]),
            x => 22 + (0.2 * x[0]) + (0.6 * x[1])
        ),
        ["curved"] = new(
            () => new Settings([Input(20, 5), Input(20, 5)], [Sensor(60, 0.2f), Sensor(70, 0.3f, curvature: 10)]),
            [90, 80],
            x => 22 + (0.5 * x[0]) + (0.1 * x[1]),
            x => 22 + (0.2 * x[0]) + (0.5 * x[1]) + (0.001 * x[1] * x[1])
        ),
    };

    private static SignalPlant Heater(float probe) =>
        new(() => new Settings([Input(20, probe)], [Sensor(70, 0.3f)]), [90], x => 22 + (0.7 * x[0]));

    private static InputSettings Input(float start, float probe) => new("heater", 0, 100, start, probe);

    private static SensorSettings Sensor(float max, float noise, float curvature = 0) =>
        new("temperature", noise) { Max = max, Curvature = curvature };
}

/// <summary>A plant under a controller, on the runtime's ticks of 10 ms. Its true values are judged at every tick and write.</summary>
internal sealed class SignalRig : IClock, IObjective
{
    private const int Tick = 10;
    private const double SpikeNoises = 67;
    private const double BurstSeconds = 0.18;

    private readonly SignalPlant _plant;
    private readonly Signal _signal;
    private readonly Settings _settings;
    private readonly Random _random;
    private readonly float[] _position;
    private readonly double _phase;
    private double _lagged;
    private double _slow;
    private double _burstAt;

    public SignalRig(SignalPlant plant, Signal signal, int seed, Action<Settings> change)
    {
        (_plant, _signal, _settings, _random) = (plant, signal, plant.Settings(), new Random(seed));
        _settings.SampleMilliseconds = signal.SampleMilliseconds;
        _settings.Sensors[^1].Tolerance = signal.Tolerance * _settings.Sensors[^1].Noise;
        change(_settings);
        _position = [.. _settings.Inputs.Select(input => input.Start)];
        _phase = 2 * Math.PI * _random.NextDouble();
        _lagged = plant.Truths[^1](_position);
        _slow = Gaussian();
        _burstAt = signal.BurstEvery * _random.NextDouble();
        Controller = new Controller(
            _settings,
            this,
            [.. plant.Truths.Select((_, i) => new Device(this, i))],
            [.. _position.Select((_, j) => new Device(this, j))],
            this
        );
    }

    public Controller Controller { get; }

    public long Milliseconds { get; private set; }

    /// <summary>A true value, or the one that it was heading for, has been past its limit.</summary>
    public bool Broken { get; private set; }

    public bool Finished => Controller.State == ControllerState.Holding;

    public void Gradient(float[] position, float[] gradient)
    {
        for (int j = 0; j < position.Length; j++)
        {
            gradient[j] = 2 * (position[j] - _plant.Wanted[j]);
        }
    }

    /// <summary>Runs until the controller holds, or has fallen back.</summary>
    public SignalRig Run()
    {
        Controller.Start();
        double lagKept = Math.Exp(-Tick / 1000.0 / _signal.Lag),
            slowKept = Math.Exp(-Tick / 1000.0 / _signal.SlowSeconds);
        while (Controller.State == ControllerState.Running || Controller.Moving)
        {
            Milliseconds += Tick;
            _lagged = (lagKept * _lagged) + ((1 - lagKept) * _plant.Truths[^1](_position));
            _slow = _signal.Slow == 0 ? 0 : (slowKept * _slow) + (Math.Sqrt(1 - (slowKept * slowKept)) * Gaussian());
            Broken |= _lagged > _settings.Sensors[^1].Max;
            do
            {
                Controller.Poll();
            } while (Controller.MillisecondsToWork(Tick) == 0);
        }

        return this;
    }

    private double Gaussian() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(2 * Math.PI * _random.NextDouble());

    private double Read(int index)
    {
        SensorSettings sensor = _settings.Sensors[index];
        if (index < _plant.Truths.Length - 1)
        {
            return _plant.Truths[index](_position) + (sensor.Noise * Gaussian());
        }

        double seconds = Milliseconds / 1000.0;
        while (_burstAt + BurstSeconds <= seconds)
        {
            _burstAt += _signal.BurstEvery * (0.5 + _random.NextDouble());
        }

        double noises =
            (_signal.White * Gaussian())
            + (_signal.Hum * Math.Sin(_phase + (2 * Math.PI * _signal.Hertz * seconds)))
            + (_signal.Slow * _slow)
            + (_random.NextDouble() < _signal.SpikeShare ? SpikeNoises : 0)
            - (_burstAt <= seconds ? _signal.Burst : 0);
        return _signal.PassFail ? (_lagged <= sensor.Max ? 0 : 2 * sensor.Max) : _lagged + (sensor.Noise * noises);
    }

    private void Write(int input, float position)
    {
        _position[input] = position;
        Broken |= _plant.Truths.Where((truth, i) => truth(_position) > _settings.Sensors[i].Max).Any();
    }

    private sealed class Device(SignalRig rig, int index) : ISensor, IActuator
    {
        public ReadResult Read(out float value)
        {
            value = (float)rig.Read(index);
            return ReadResult.Ok;
        }

        public void Write(float position) => rig.Write(index, position);
    }
}
