namespace ReliableFW.Nano.Tests;

/// <summary>
/// A plant of two inputs in [0, 10] with x + y ≤ 10 and -4 ≤ x - y ≤ 2. Its model pulls toward (9, 5), so the optimum
/// is the corner (6, 4), where the cost is 10; at the start, (2, 2), it is 58.
/// </summary>
internal class Wedge : IObjective, IObjectiveValue
{
    public const float Noise = 0.05f;

    public readonly float[] Readings = new float[2];
    public float SmallestSlack = float.MaxValue;
    public int GradientCalls;

    /// <summary>Added to the first slope, or with <see cref="Divisor"/> 0 made by a division by zero.</summary>
    public float Spoiler;
    public float Divisor = 1;

    private int _random;

    public Wedge(int seed) => _random = ParkMiller.First(seed);

    public static Settings CreateSettings(float startX = 2, float startY = 2) =>
        new(
            new[] { new InputSettings("x", 0, 10, startX, 0.5f), new InputSettings("y", 0, 10, startY, 0.5f) },
            new[]
            {
                new SensorSettings("sum", Noise) { Max = 10 },
                new SensorSettings("skew", Noise) { Min = -4, Max = 2 },
            }
        )
        {
            Name = "wedge",
            SettleMilliseconds = 50,
        };

    public static float Slack(float x, float y) => Scalar.Min(10 - x - y, Scalar.Min(2 - x + y, x - y + 4));

    public float Value(float[] position) => (position[0] - 9) * (position[0] - 9) + (position[1] - 5) * (position[1] - 5);

    public virtual void Gradient(float[] position, float[] gradient)
    {
        GradientCalls++;
        gradient[0] = (2 * (position[0] - 9) + Spoiler) / Divisor;
        gradient[1] = 2 * (position[1] - 5);
    }

    /// <summary>Uniform, with a standard deviation of 1.</summary>
    public float Unit() => ((_random = ParkMiller.Next(_random)) / 1073741823.5f - 1) * 1.732f;

    public static float Truth(int sensor, float x, float y) => sensor == 0 ? x + y : x - y;

    /// <summary>Answers the optimiser's request, drawing a batch's mean at once.</summary>
    public void Serve(Optimizer optimizer)
    {
        float x = optimizer.Position[0],
            y = optimizer.Position[1];
        SmallestSlack = optimizer.Kind == MoveKind.Startup ? SmallestSlack : Scalar.Min(SmallestSlack, Slack(x, y));
        if (optimizer.ReadingsWanted > 0)
        {
            for (int i = 0; i < 2; i++)
            {
                Readings[i] = Truth(i, x, y) + Noise * Unit() / Scalar.Sqrt(optimizer.ReadingsWanted);
            }

            optimizer.ReportMean(Readings, optimizer.ReadingsWanted);
        }
    }

    public Status Run(Optimizer optimizer, int rounds = int.MaxValue)
    {
        while (optimizer.Rounds < rounds && optimizer.Next() == Status.Running)
        {
            Serve(optimizer);
        }

        return optimizer.Status;
    }
}

/// <summary>The wedge with gradient noise about as large as the gradient at the start.</summary>
internal sealed class NoisyWedge : Wedge, IStochasticObjective
{
    private readonly float[] _draw = new float[2];

    public NoisyWedge(int seed)
        : base(seed) { }

    public void Draw()
    {
        _draw[0] = 10 * Unit();
        _draw[1] = 10 * Unit();
    }

    public override void Gradient(float[] position, float[] gradient)
    {
        base.Gradient(position, gradient);
        gradient[0] += _draw[0];
        gradient[1] += _draw[1];
    }
}
