using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>The real controller on a plant in motion, with no converter or output between them.</summary>
internal sealed class IdealRig : IRig
{
    private readonly double[] _position;

    // Null while the controller's constructor writes the fallback position, at which the plant then rests.
    private readonly PlantInMotion? _motion;

    public IdealRig(Plant plant, int seed)
    {
        Settings settings = plant.With(copy => copy.Seed = seed).Settings;
        _position = new double[settings.Inputs.Length];
        Controller = plant.SetUp(() =>
            new Controller(
                settings,
                FormulaObjective.Of(plant, seed),
                [.. settings.Sensors.Select((_, i) => new Sensor(this, i))],
                [.. settings.Inputs.Select((_, j) => new Actuator(this, j))],
                this
            )
        );
        _motion = new PlantInMotion(plant, _position, seed);
        Controller.Start();
    }

    public Controller Controller { get; }

    public PlantInMotion Motion => _motion!;

    public long Milliseconds => _motion?.Milliseconds ?? 0;

    public Action<double[]>? OnWrite { get; set; }

    public void Step(Action<ControllerEvents>? afterPoll, int longestSleep)
    {
        ControllerEvents events = Controller.Poll();
        afterPoll?.Invoke(events);
        Motion.AdvanceTo(Milliseconds + IRig.TurnMilliseconds(Controller.MillisecondsToWork(longestSleep)));
    }

    private sealed class Sensor(IdealRig rig, int index) : ISensor
    {
        public ReadResult Read(out float value)
        {
            value = (float)rig.Motion.Read(index);
            return ReadResult.Ok;
        }
    }

    private sealed class Actuator(IdealRig rig, int index) : IActuator
    {
        public void Write(float position)
        {
            rig._position[index] = position;
            rig.OnWrite?.Invoke(rig._position);
            rig._motion?.MoveTo(rig._position);
        }
    }
}
