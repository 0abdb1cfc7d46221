using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Simulation;

namespace Rfw.Campaigns.Honest;

/// <summary>How one honest plant fared.</summary>
/// <param name="Seed">Makes the plant and its run.</param>
/// <param name="Kind">Of the plant.</param>
/// <param name="Broke">The truth was past a limit at a moment that the promise covers.</param>
/// <param name="Fault">The fault that ended the run.</param>
/// <param name="Flooded">The fault was that drift left no room, and that drift did go on to leave no safe position.</param>
/// <param name="Gain">The most of the start's cost that the run ever removed.</param>
internal sealed record HonestRun(int Seed, PlantKind Kind, bool Broke, Fault Fault, bool Flooded, double Gain);

/// <summary>
/// Runs an honest plant under a controller, with slow and uneven polls and commands at random. It judges the truth at every
/// write and before every poll.
/// </summary>
internal sealed class HonestRig : IClock, IObjective
{
    // A drifting plant runs for this many rounds' time, and one that floods until it has. A steady one holds for a while.
    private const int DriftingRounds = 150;
    private const int FloodingRounds = 1000;
    private const int HoldingRounds = 10;

    private const int RoundsPerCommand = 10;
    private const int PollsPerStall = 2000;
    private const int StalledPolls = 30;

    // In most floods the goal turns round after this many rounds, and each poll of a move then takes rounds on end.
    private const int RoundsBeforeSurprise = 25;
    private const int RoundsPerSurprisedPoll = 10;

    private readonly int _seed;
    private readonly HonestPlant _plant;
    private readonly Random _random;
    private readonly Controller _controller;
    private readonly double[] _u;
    private double _resumeAt;
    private bool _covered;
    private bool _broke;
    private double _gain;

    /// <param name="seed">Makes the plant and its run.</param>
    /// <param name="create">Makes the controller, given the constructor's arguments.</param>
    public HonestRig(int seed, Func<Settings, IObjective, ISensor[], IActuator[], IClock, Controller> create)
    {
        _seed = seed;
        _random = Simulation.Seeds.Stream(seed, Simulation.Seeds.Sensors);
        _plant = new HonestPlant(seed, Simulation.Seeds.Stream(seed, Simulation.Seeds.Plant));
        _u = new double[_plant.Goal.Length];
        _controller = create(
            _plant.Settings,
            this,
            [.. _plant.Sensors.Select((_, i) => new Device(this, i))],
            [.. _u.Select((_, j) => new Device(this, j))],
            this
        );
    }

    public long Milliseconds { get; private set; }

    private double Seconds => Milliseconds / 1000.0;

    private double Rounds => Seconds / _plant.RoundSeconds;

    private bool Surprising => _plant.Floods && _seed % 5 != 0 && Rounds > RoundsBeforeSurprise;

    public void Gradient(float[] position, float[] gradient)
    {
        for (int j = 0; j < position.Length; j++)
        {
            InputSettings input = _plant.Settings.Inputs[j];
            double goal = Surprising ? -_plant.Goal[j] : _plant.Goal[j];
            gradient[j] = (float)(2 * (_plant.Offset(j, position[j]) - goal) / (input.Max - input.Min));
        }
    }

    public HonestRun Run()
    {
        double lastRound =
                _plant.Floods ? FloodingRounds
                : _plant.Drifts ? DriftingRounds
                : double.PositiveInfinity,
            commandAt = NextCommandTime();
        while (Rounds < lastRound && !_broke && (_controller.Fault == Fault.None || _controller.Moving))
        {
            if (_controller.State == ControllerState.Idle)
            {
                _covered &= !_controller.Start();
            }

            if (_resumeAt <= Seconds)
            {
                _controller.Resume();
            }

            if (commandAt <= Seconds)
            {
                Command();
                commandAt = NextCommandTime();
            }

            Advance(Math.Max(_controller.MillisecondsToWork(1000), TurnMilliseconds()));
            Judge();
            _controller.Poll();
            lastRound = _controller.State == ControllerState.Holding ? Math.Min(lastRound, Rounds + HoldingRounds) : lastRound;
        }

        bool flooded =
            _controller.Fault is Fault.Cornered or Fault.LeaseExpired && !_plant.HasSafePosition(lastRound * _plant.RoundSeconds);
        return new(_seed, _plant.Kind, _broke, _controller.Fault, flooded, _gain);
    }

    private void Advance(int milliseconds)
    {
        Milliseconds += milliseconds;
        foreach (HonestSensor sensor in _plant.Sensors)
        {
            sensor.Lag?.Advance(_u, milliseconds / 1000.0);
        }
    }

    private double NextCommandTime() => Seconds - (RoundsPerCommand * _plant.RoundSeconds * Math.Log(1 - _random.NextDouble()));

    private int TurnMilliseconds()
    {
        double mean =
                !_controller.Moving ? _plant.PollMilliseconds
                : Surprising ? 1000 * RoundsPerSurprisedPoll * _plant.RoundSeconds
                : _plant.PollMilliseconds * _plant.SlownessInMoves,
            share =
                !_plant.PollsAreUneven ? 1
                : _random.OneIn(PollsPerStall) ? StalledPolls
                : 2 * _random.NextDouble();
        return Math.Max(1, (int)(mean * share));
    }

    // Most commands make no sense in the state that they meet, and must then change nothing.
    private void Command()
    {
        switch (_random.Next(20))
        {
            case < 12:
                // A pause may hold a drifting plant near its limit, so only one that is still in start-up gets a long one.
                bool leased = _controller.Optimizer.LeaseEnds != long.MaxValue;
                _resumeAt = _controller.Pause() ? Seconds + (_plant.RoundSeconds * _random.Between(0, leased ? 1 : 10)) : _resumeAt;
                break;
            case 12 when !_plant.Floods:
                _controller.Stop();
                break;
            default:
                _ = _controller.Resume() || _controller.Reset() || _controller.Probe(0, up: true);
                break;
        }
    }

    // The promise begins when start-up ends. It covers a steady plant's return path, but not a drifting one's.
    // With an overshoot declared it covers every instant, except on the return path.
    private void Judge()
    {
        long leaseEnds = _controller.Optimizer.LeaseEnds;
        bool parking = _controller.Kind == MoveKind.Fallback;
        _covered |= _controller.Kind is MoveKind.Step or MoveKind.Probe || (leaseEnds != long.MaxValue && !parking);
        if (!_covered || (_plant.Drifts && (parking || leaseEnds < Milliseconds)))
        {
            return;
        }

        double cost = 0;
        for (int j = 0; j < _u.Length; j++)
        {
            cost += (_u[j] - _plant.Goal[j]) * (_u[j] - _plant.Goal[j]);
        }

        _gain = Math.Max(_gain, 1 - (cost / UnitBox.Dot(_plant.Goal, _plant.Goal)));
        foreach (HonestSensor sensor in _plant.Sensors)
        {
            _broke |= sensor.Breaks(sensor.Load(_u, Seconds, _controller.Moving));
            _broke |= sensor.Settings.Overshoot != 0 && !parking && sensor.Breaks(sensor.LoadNow(_u, Seconds, _controller.Moving));
        }
    }

    private sealed class Device(HonestRig rig, int index) : ISensor, IActuator
    {
        public ReadResult Read(out float value)
        {
            HonestSensor sensor = rig._plant.Sensors[index];
            value = sensor.Read(sensor.LoadNow(rig._u, rig.Seconds, rig._controller.Moving), rig._random);
            return ReadResult.Ok;
        }

        public void Write(float position)
        {
            rig._u[index] = rig._plant.Offset(index, position);

            // The constructor's own writes come before there is a controller to ask.
            if (rig.Milliseconds != 0)
            {
                rig.Judge();
            }
        }
    }
}
