namespace ReliableFW.Nano;

/// <summary>A plant and how to tune it. Constructors check and copy what they need; later changes have no effect.</summary>
public sealed class Settings
{
    /// <summary>The most inputs that a plant may have.</summary>
    public const int MaxInputs = 16;

    /// <summary>The most inputs of a plant that is not simply affine: see docs/theory/curved.md.</summary>
    public const int MaxCurvedInputs = 12;

    /// <summary>The most sensors that a measured cost may use.</summary>
    public const int MaxCostSensors = 16;

    /// <summary>The most sensors that a plant may have.</summary>
    public const int MaxSensors = 32;

    /// <summary>The most known limits that a plant may have.</summary>
    public const int MaxLimits = 16;

    /// <summary>The most <see cref="Recoveries"/> that may be allowed.</summary>
    public const int MaxRecoveries = 24;

    /// <summary>The actuators, in the order of every position array.</summary>
    public readonly InputSettings[] Inputs;

    /// <summary>The sensors, in the order of every reading array.</summary>
    public readonly SensorSettings[] Sensors;

    /// <summary>The limits that are known in advance.</summary>
    public KnownLimit[] Limits = new KnownLimit[0];

    /// <summary>The plant's name, for displays.</summary>
    public string? Name;

    /// <summary>Raises the objective instead of lowering it.</summary>
    public bool Maximize;

    /// <summary>How steps and probes are chosen.</summary>
    public Method Method;

    /// <summary>The confidence radius of the safety test.</summary>
    public ConfidenceRadius Radius;

    /// <summary>The accepted probability that a whole run ever breaks a limit.</summary>
    public float Risk = 0.01f;

    /// <summary>Stops when the estimated gap is below this, in the objective's unit. 0 uses <see cref="RelativeAccuracy"/>.</summary>
    public float Accuracy;

    /// <summary>With no <see cref="Accuracy"/>, stops when the estimated gap is below this share of the gain so far.</summary>
    public float RelativeAccuracy = 0.0005f;

    /// <summary>The most readings that a run asks for. 0 means no budget.</summary>
    public long MaxReadings;

    /// <summary>The most planning rounds in a run. 0 means 100,000, or 1,000 for the paper's methods.</summary>
    public int MaxRounds;

    /// <summary>
    /// The most hours of plant time in a run: by a controller's clock, less its pauses, and otherwise by the waits and
    /// sampling times. 0 means 24, unless <see cref="MaxReadings"/> is given or the plant drifts.
    /// </summary>
    public float MaxHours;

    /// <summary>The paper's methods: the constant in n(t), the readings in iteration t.</summary>
    public float BatchConstant = 100;

    /// <summary>Seeds the method's own random choices.</summary>
    public int Seed = 1;

    /// <summary>How long the sensors that declare no response need to settle after a move, in milliseconds.</summary>
    public int SettleMilliseconds = 1000;

    /// <summary>The time between readings, in milliseconds; long enough that their noise is independent.</summary>
    public int SampleMilliseconds = 10;

    /// <summary>Controller: this many identical readings in a row mean a stuck sensor. 0 turns the check off.</summary>
    public int StuckReadings = 64;

    /// <summary>
    /// Controller: how many times in any 24 hours it may start over by itself, after a fault that says that the plant has changed.
    /// With any, all its runs together keep the one <see cref="Risk"/>.
    /// </summary>
    public int Recoveries;

    /// <summary>Describes a plant by its actuators and sensors.</summary>
    public Settings(InputSettings[] inputs, SensorSettings[] sensors)
    {
        Inputs = inputs;
        Sensors = sensors;
    }

    /// <summary>Throws an <see cref="System.ArgumentException"/> that names the first setting that cannot work.</summary>
    public static void Validate(Settings settings) => SettingsCheck.Validate(settings);
}
