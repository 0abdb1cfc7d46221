using System;

namespace ReliableFW.Nano.Tests;

/// <summary>A heater behind a lag, whose reading may overshoot, come in steps or stick. The truth is judged at every poll.</summary>
internal sealed class LagRig : IClock, IObjective, ISensor, IActuator
{
    public const float Limit = 70;
    public const float Best = 48 / 0.7f;
    public const float TimeConstant = 10000;

    public float Heater = 20;
    public float Gain = 0.7f;
    public float Hottest;
    public bool Stuck;

    /// <summary>What the room adds to the temperature, at once.</summary>
    public float Upset;

    /// <summary>The sensor has come off, and reads the room.</summary>
    public bool Detached;

    /// <summary>The reading is 1 plus this times the heater's quick effect, less this times its slow one. -1 is a plain lag.</summary>
    public float Overshoot = -1;
    public float Slow = 36;

    private const float QuickTimeConstant = 800;

    private readonly Settings _settings;
    private readonly Wedge _random;
    private float _quick = 36;
    private float _reading;

    public LagRig(Settings settings, int seed, IRecordStore store = null, int build = 1)
    {
        _settings = settings;
        _random = new Wedge(seed);
        ISensor[] sensors = { this };
        IActuator[] actuators = { this };
        Controller = store == null ? new(settings, this, sensors, actuators, this) : new(settings, this, sensors, actuators, this, store, build);
    }

    public Controller Controller { get; }

    public long Milliseconds { get; private set; }

    public float Temperature => (1 + Overshoot) * _quick - Overshoot * Slow + Upset;

    public static Settings CreateSettings(int responseMilliseconds = 28000, float overshoot = 0, float resolution = 0) =>
        new(
            new[] { new InputSettings("heater", 0, 100, 20, 5) },
            new[]
            {
                new SensorSettings("temperature", 0.05f)
                {
                    Max = Limit,
                    ResponseMilliseconds = responseMilliseconds,
                    Overshoot = overshoot,
                    Resolution = resolution,
                },
            }
        )
        {
            SampleMilliseconds = 100,
            SettleMilliseconds = 90000,
            RelativeAccuracy = 0.005f,
        };

    /// <summary>Starts if it is idle, and runs until the controller holds or has faulted, or has made some moves.</summary>
    public void Run(int moves = int.MaxValue)
    {
        Controller.Start();
        while (Controller.State == ControllerState.Running && Controller.Optimizer.Moves < moves)
        {
            Poll();
        }
    }

    /// <summary>Polls until the controller is at rest in a state, or has faulted, or some time has passed. True if it is in that state.</summary>
    public bool RunUntil(ControllerState state, long milliseconds = 200 * (long)TimeConstant)
    {
        long end = Milliseconds + milliseconds;
        while (Milliseconds < end && (Controller.Moving || (Controller.State != state && Controller.State != ControllerState.Faulted)))
        {
            Poll();
        }

        return Controller.State == state;
    }

    public void Poll()
    {
        Pass(1 + Controller.MillisecondsToWork(1000));
        Controller.Poll();
    }

    public void Pass(long milliseconds)
    {
        float settled = 22 + Gain * Heater;
        Milliseconds += milliseconds;
        Slow = settled + (Slow - settled) * (float)Math.Exp(-milliseconds / TimeConstant);
        _quick = settled + (_quick - settled) * (float)Math.Exp(-milliseconds / QuickTimeConstant);
        Hottest = Scalar.Max(Hottest, Temperature);
    }

    public void Gradient(float[] position, float[] gradient) => gradient[0] = -1;

    public ReadResult Read(out float value)
    {
        float step = _settings.Sensors[0].Resolution;
        value = (Detached ? 22 : Temperature) + _settings.Sensors[0].Noise * _random.Unit();
        value = Stuck ? _reading : step == 0 ? value : step * (int)(value / step + 0.5f);
        _reading = value;
        return ReadResult.Ok;
    }

    public void Write(float position) => Heater = position;
}
