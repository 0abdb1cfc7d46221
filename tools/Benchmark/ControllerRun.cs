using ReliableFW.Nano;

namespace Benchmark;

/// <summary>
/// Measures a controller's polls, at each of which a sample is due. The firmware's heartbeat follows every poll, so no stretch
/// with neither a read nor a heartbeat is longer than the longest from one read to the next.
/// </summary>
internal sealed class ControllerRun
{
    // Quiet sensors let the run reach its end in a few thousand polls.
    private const float Noise = 0.001f;
    private const int MostPolls = 100000;
    private const int HoldingPolls = 320;

    private readonly FakeDevices _devices;
    private readonly Controller _controller;
    private readonly int _sampleMilliseconds;
    private readonly int _enoughRounds;
    private long _stretchStart;

    public ControllerRun(int inputs, int sensors, bool curved, bool differences)
    {
        SyntheticPlant plant = new(inputs, sensors, Noise, curved);
        Settings settings = plant.CreateSettings();
        _sampleMilliseconds = settings.SettleMilliseconds = settings.SampleMilliseconds;

        // A curved run is long, and has done all that it does once its pool of stations has been full for a few rounds.
        _enoughRounds = curved ? 2 * inputs + 8 : int.MaxValue;
        _devices = new FakeDevices(plant, this);
        IObjective model = differences ? new FiniteDifferences(settings, plant) : plant;
        _controller = new Controller(settings, model, _devices.Sensors, _devices.Actuators, _devices);
    }

    /// <summary>The most work between two reads of a sensor.</summary>
    public long LongestStretch { get; private set; }

    private bool IsLongEnough => _enoughRounds <= _controller.Optimizer.Rounds;

    public void Tune()
    {
        BeginStretch();
        _controller.Start();
        for (int polls = 0; _controller.State == ControllerState.Running && polls < MostPolls && !IsLongEnough; polls++)
        {
            Poll();
        }

        // No read follows the last round.
        EndStretch();
        Require((_controller.State == ControllerState.Holding || IsLongEnough) && _controller.Optimizer.Rounds > 0);
    }

    /// <summary>Once the plant is tuned, a poll only reads the sensors and checks them.</summary>
    public Series Hold()
    {
        Series polls = new();
        while (polls.Count < HoldingPolls)
        {
            long start = Meter.Work;
            Poll();
            polls.Add(Meter.Work - start);
        }

        Require(_controller.State == ControllerState.Holding);
        return polls;
    }

    public void BeginStretch() => _stretchStart = Meter.Work;

    public void EndStretch()
    {
        long stretch = Meter.Work - _stretchStart;
        LongestStretch = LongestStretch < stretch ? stretch : LongestStretch;
    }

    private void Poll()
    {
        _devices.Milliseconds += _sampleMilliseconds;
        _controller.Poll();
    }

    private void Require(bool valid) =>
        Verdict.RequireValid(
            valid,
            "a run ended in state "
                + _controller.State
                + ", fault "
                + _controller.Fault
                + ", round "
                + _controller.Optimizer.Rounds
        );
}
