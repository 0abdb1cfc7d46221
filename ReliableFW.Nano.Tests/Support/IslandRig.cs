namespace ReliableFW.Nano.Tests;

/// <summary>
/// Two inputs in [0, 1] that must keep 0.2 from the middle, which lies between the start and the least cost. The first
/// sensor reads the squared distance from the middle, and the second the cost. It is judged after every single write.
/// </summary>
internal sealed class IslandRig : IClock, IMeasuredObjective, ILimitFormula
{
    public const float Least = 0.04f;

    public readonly float[] Position = { 0.1f, 0.42f };
    public float SmallestSlack = float.MaxValue;

    /// <summary>Curvature that the first sensor has and does not declare.</summary>
    public float ExtraBend;

    private const float Noise = 0.002f;

    private readonly Wedge _random;
    private readonly float[] _means = new float[2];
    private readonly float[] _none = new float[0];

    public IslandRig(int seed) => _random = new Wedge(seed);

    public long Milliseconds { get; private set; }

    public float Cost => Truth(1, Position);

    public static Settings CreateSettings() =>
        new(
            new[] { new InputSettings("x", 0, 1, 0.1f, 0.04f), new InputSettings("y", 0, 1, 0.42f, 0.04f) },
            new[]
            {
                new SensorSettings("distance", Noise) { Min = Least, Curvature = 1 },
                new SensorSettings("cost", Noise),
            }
        )
        {
            SettleMilliseconds = 50,
            Accuracy = 0.004f,
        };

    public static float Slack(float x, float y) => (x - 0.5f) * (x - 0.5f) + (y - 0.5f) * (y - 0.5f) - Least;

    public Controller Control(Settings settings, IRecordStore store = null)
    {
        Device first = new(this, 0),
            second = new(this, 1);
        ISensor[] sensors = { first, second };
        IActuator[] actuators = { first, second };
        Controller controller = store == null ? new(settings, this, sensors, actuators, this) : new(settings, this, sensors, actuators, this, store, 1);
        controller.Start();
        return controller;
    }

    public void RunUntil(Controller controller, ControllerState state, int polls = 100000)
    {
        for (
            ;
            polls > 0 && controller.State != ControllerState.Faulted && (controller.State != state || controller.Moving);
            polls--
        )
        {
            Milliseconds += 10;
            controller.Poll();
        }
    }

    /// <summary>Answers the optimiser's request, and judges the whole line of its move.</summary>
    public void Serve(Optimizer optimizer)
    {
        float[] to = optimizer.Position;
        for (float t = 0; t <= 1 && optimizer.Moved && optimizer.Kind != MoveKind.Startup; t += 1 / 32f)
        {
            float slack = Slack(Position[0] + t * (to[0] - Position[0]), Position[1] + t * (to[1] - Position[1]));
            SmallestSlack = Scalar.Min(SmallestSlack, slack);
        }

        Scalar.Copy(to, Position);
        if (optimizer.ReadingsWanted > 0)
        {
            float[] means = optimizer.Plant.Sensors == 0 ? _none : _means;
            for (int i = 0; i < means.Length; i++)
            {
                means[i] = Truth(i, to) + Noise * _random.Unit() / Scalar.Sqrt(optimizer.ReadingsWanted);
            }

            optimizer.ReportMean(means, optimizer.ReadingsWanted);
        }
    }

    public Status Run(Optimizer optimizer, int rounds = 1000)
    {
        for (; rounds > 0 && optimizer.Next() == Status.Running; rounds--)
        {
            Serve(optimizer);
        }

        return optimizer.Status;
    }

    public bool Uses(int sensor) => sensor == 1;

    public float Value(float[] position) => position[3];

    public void Gradient(float[] position, float[] gradient)
    {
        Scalar.Clear(gradient);
        gradient[3] = 1;
    }

    float ILimitFormula.Value(float[] position) => Truth(0, position);

    void ILimitFormula.Gradient(float[] position, float[] gradient)
    {
        gradient[0] = 2 * (position[0] - 0.5f);
        gradient[1] = 2 * (position[1] - 0.5f);
    }

    private float Truth(int sensor, float[] at) =>
        sensor == 0
            ? Slack(at[0], at[1]) + Least + ExtraBend * (at[0] - 0.1f) * (at[0] - 0.1f)
            : (at[0] - 0.9f) * (at[0] - 0.9f) + (at[1] - 0.45f) * (at[1] - 0.45f);

    private sealed class Device : ISensor, IActuator
    {
        private readonly IslandRig _rig;
        private readonly int _index;

        public Device(IslandRig rig, int index)
        {
            _rig = rig;
            _index = index;
        }

        public ReadResult Read(out float value)
        {
            value = _rig.Truth(_index, _rig.Position) + Noise * _rig._random.Unit();
            return ReadResult.Ok;
        }

        public void Write(float position)
        {
            _rig.Position[_index] = position;
            _rig.SmallestSlack = Scalar.Min(_rig.SmallestSlack, Slack(_rig.Position[0], _rig.Position[1]));
        }
    }
}
