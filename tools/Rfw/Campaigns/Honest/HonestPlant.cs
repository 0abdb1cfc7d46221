using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Campaigns.Honest;

internal enum PlantKind
{
    Affine,
    Curved,
    Drifting,

    /// <summary>It lags, overshoots and reads in steps, and may bend and drift too.</summary>
    Slow,
}

/// <summary>A seeded plant in 1 to 4 inputs that keeps its word and no more, and the loop that polls it.</summary>
internal sealed class HonestPlant
{
    // A run ends after about this many readings.
    private const int Readings = 4000;

    // Roughly: the polls that a round's planning takes for each sensor and input, and the strides that a poll takes.
    private const int PlanningPolls = 15;
    private const int StridesPerPoll = 16;

    private readonly double[] _start;

    public HonestPlant(int seed, Random random)
    {
        Kind = KindOf(seed);
        Floods = Kind == PlantKind.Drifting && random.OneIn(5);
        bool slow = Kind == PlantKind.Slow;
        Drifts = Kind == PlantKind.Drifting || (slow && random.OneIn(5));
        int inputs = random.Next(1, 5),
            sensors = random.Next(1, 4);
        double[] ahead = random.Direction(inputs);
        _start = [.. ahead.Select(x => random.Between(0.45, 0.55) - (0.3 * x))];
        Goal = [.. ahead.Select(x => 0.65 * x)];
        PollMilliseconds = random.OneIn(2) ? 10 : (int)random.Decades(0, 2.5);
        PollsAreUneven = random.OneIn(2);
        SlownessInMoves = random.OneIn(3) ? random.Between(1, 10) : 1;
        InputSettings[] actuators = [.. _start.Select(start => Input(random, start))];
        int settle = (int)random.Decades(1, 3.5),
            sample = random.OneIn(2) ? 10 : (int)random.Decades(1, 3);
        double reading = Math.Max(sample, PollMilliseconds),
            planning = PlanningPolls * (inputs + sensors) * PollMilliseconds;
        double response = slow ? reading * random.Decades(1.3, 2.3) : 0;
        RoundSeconds = 2 + (response / 1000) + (2 * actuators.Max(SecondsAcross)) + ((Math.Max(settle, 8 * reading) + (32 * reading) + planning) / 1000);

        bool curved = Kind == PlantKind.Curved || (Kind != PlantKind.Affine && random.OneIn(2));
        double Drift(bool first) =>
            !Drifts || (!first && random.OneIn(2))
                ? 0
                : (Floods ? random.Decades(-2, -1.7) : random.Sign() * random.Decades(-3.3, -2)) / RoundSeconds;
        RandomStretch? stretches = RandomStretch.IsListed(seed) ? new RandomStretch(seed) : null;
        Sensors =
        [
            .. Enumerable
                .Range(0, sensors)
                .Select(i =>
                    new HonestSensor(
                        random,
                        random.Direction(inputs, i == 0 ? ahead : null),
                        curved && (i == 0 || random.OneIn(2)),
                        Drift(i == 0),
                        Floods,
                        (int)(i == 0 ? response : random.Next(2) * random.Between(0.2, 1) * response),
                        stepped: slow && random.OneIn(3),
                        stretches
                    )
                ),
        ];
        Settings = new Settings(actuators, [.. Sensors.Select(sensor => sensor.Settings)])
        {
            Seed = seed,
            SettleMilliseconds = settle,
            SampleMilliseconds = sample,
            MaxReadings = Drifts ? 0 : Readings,
        };
    }

    public PlantKind Kind { get; }

    public bool Drifts { get; }

    /// <summary>Its drift never turns back, and so in the end leaves no safe position.</summary>
    public bool Floods { get; }

    public Settings Settings { get; }

    public HonestSensor[] Sensors { get; }

    /// <summary>Where the cost is least, as a scaled offset from the start. It is past the first sensor's limit.</summary>
    public double[] Goal { get; }

    /// <summary>The mean time that a turn of the loop takes, and how many times that it takes during a move.</summary>
    public int PollMilliseconds { get; }

    public double SlownessInMoves { get; }

    public bool PollsAreUneven { get; }

    /// <summary>About how long it takes to move, settle, read and plan. A drift takes up to a hundredth of the start's slack in it.</summary>
    public double RoundSeconds { get; }

    public static PlantKind KindOf(int seed) => (PlantKind)(seed % Enum.GetValues<PlantKind>().Length);

    public double Offset(int input, float position) =>
        ((double)position - Settings.Inputs[input].Start) / ((double)Settings.Inputs[input].Max - Settings.Inputs[input].Min);

    /// <summary>Whether any point of a grid over the ranges is inside every limit at a time.</summary>
    public bool HasSafePosition(double seconds)
    {
        const int Side = 9;
        return Enumerable
            .Range(0, (int)Math.Pow(Side, _start.Length))
            .Select(index => _start.Select((start, j) => (index / (int)Math.Pow(Side, j) % Side / (Side - 1.0)) - start).ToArray())
            .Any(u => !Sensors.Any(sensor => sensor.Breaks(sensor.Load(u, seconds, moving: false))));
    }

    private static InputSettings Input(Random random, double start)
    {
        float range = (float)random.Decades(-2, 3),
            min = range * random.Next(2) * (float)random.Between(-2, 2),
            resolution = random.OneIn(3) ? range / (int)random.Decades(1.4, 3) : 0,
            place = (float)(range * start);
        place = resolution == 0 ? place : resolution * MathF.Round(place / resolution);
        return new InputSettings("x", min, min + range, min + place, range * (float)random.Between(0.05, 0.1))
        {
            Resolution = resolution,
            RampStep = random.OneIn(4) ? range * (float)random.Decades(-3.7, -2) : 0,
            Slew = random.OneIn(4) ? range * (float)random.Decades(-1.5, 0.5) : 0,
        };
    }

    // A late poll makes up one tick of a slewed move, and no more.
    private double SecondsAcross(InputSettings input)
    {
        double range = input.Max - input.Min,
            strides = range / (input.RampStep == 0 ? range / 500 : input.RampStep),
            poll = PollMilliseconds * SlownessInMoves / 1000,
            stride = input.Slew == 0 ? 0 : range / input.Slew / strides;
        return strides * Math.Max(stride, poll / Math.Min(StridesPerPoll, Math.Floor(1 + (0.01 / stride))));
    }
}
