using ReliableFW.Nano;

namespace Tests;

/// <summary>One sensor with a max, under a controller. The truth is a formula, and is judged at every poll and write after start-up.</summary>
internal sealed class ScenarioRig : IClock, IObjective, ISensor
{
    private readonly Settings _settings;
    private readonly Random _random;
    private readonly float[] _position;

    public ScenarioRig(Settings settings, int seed, Optimizer.StrategyChange replace = null)
    {
        (_settings, _random) = (settings, new Random(seed));
        _position = [.. settings.Inputs.Select(input => input.Start)];
        Wanted = [.. settings.Inputs.Select(input => input.Max)];
        IActuator[] actuators = [.. _position.Select((_, j) => new Actuator(this, j))];
        Controller = new Controller(settings, new Optimizer(settings, this, Block.Size, true, replace), [this], actuators, this);
    }

    /// <summary>Of the position and the seconds since power-up.</summary>
    public required Func<float[], double, double> Truth { get; set; }

    /// <summary>What the converter makes of the truth and its noise.</summary>
    public Func<double, double> Converter { get; init; } = value => value;

    /// <summary>The least time that a turn of the loop takes.</summary>
    public Func<int> PollMilliseconds { get; set; } = () => 1;

    /// <summary>Runs before each poll.</summary>
    public Action BeforePoll { get; set; }

    /// <summary>The cost is the squared distance from here.</summary>
    public float[] Wanted { get; set; }

    public Controller Controller { get; }

    public long Milliseconds { get; private set; }

    public double Seconds => Milliseconds / 1000.0;

    public double Slack => _settings.Sensors[0].Max - Truth(_position, Seconds);

    /// <summary>While running or holding, and within the lease.</summary>
    public double LeastSlack { get; private set; } = double.PositiveInfinity;

    public void Gradient(float[] position, float[] gradient)
    {
        for (int j = 0; j < position.Length; j++)
        {
            gradient[j] = 2 * (position[j] - Wanted[j]);
        }
    }

    public ReadResult Read(out float value)
    {
        double noise = Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(2 * Math.PI * _random.NextDouble());
        value = (float)Converter(Truth(_position, Seconds) + (_settings.Sensors[0].Noise * noise));
        return ReadResult.Ok;
    }

    /// <summary>Starts if it is idle, and polls until the time has passed, a fault is latched, or a condition holds.</summary>
    public ScenarioRig Run(double seconds, Func<Controller, bool> until = null)
    {
        Controller.Start();
        for (double end = Seconds + seconds; Seconds < end && Controller.Fault == Fault.None && until?.Invoke(Controller) != true;)
        {
            Milliseconds += Math.Max(PollMilliseconds(), Controller.MillisecondsToWork(1000));
            BeforePoll?.Invoke();
            Judge();
            Controller.Poll();
        }

        return this;
    }

    private void Judge()
    {
        if (Controller?.Kind is MoveKind.Step or MoveKind.Probe && Milliseconds <= Controller.Optimizer.LeaseEnds)
        {
            LeastSlack = Math.Min(LeastSlack, Slack);
        }
    }

    private sealed class Actuator(ScenarioRig rig, int input) : IActuator
    {
        public void Write(float position)
        {
            rig._position[input] = position;
            rig.Judge();
        }
    }
}
