using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Formulas;
using Rfw.Plants.Parts;

namespace Rfw.Plants;

/// <summary>A plant file's content. The library is given <see cref="Settings"/> and <see cref="DeviceObjective"/>, and nothing else.</summary>
/// <param name="Path">The file, for errors.</param>
/// <param name="Settings">What the user declared.</param>
/// <param name="Objective">
/// The true cost in the inputs: each sensor in it is replaced by its simulate formula, or by NaN if it has none.
/// Its source is the device's.
/// </param>
internal sealed record Plant(string Path, Settings Settings, Formula Objective)
{
    public string Name => Settings.Name ?? "";

    /// <summary>Each sensor's true reading, where the file gives one.</summary>
    public required IReadOnlyList<Formula?> Truth { get; init; }

    /// <summary>The objective in the inputs and then every sensor, if it names a sensor.</summary>
    public Formula? MeasuredObjective { get; init; }

    /// <summary>The objective as the device has it.</summary>
    public Formula DeviceObjective => MeasuredObjective ?? Objective;

    /// <summary>False for a cost measured by a sensor that has no simulate formula.</summary>
    public bool HasTrueObjective =>
        MeasuredObjective == null
        || Truth.Index().All(sensor => sensor.Item != null || !MeasuredObjective.Uses(Settings.Inputs.Length + sensor.Index));

    /// <summary>Each known limit's formula.</summary>
    public Formula[] LimitFormulas => [.. Settings.Limits.Select(limit => ((FormulaModel)limit.Formula).Formula)];

    public double? KnownOptimum { get; init; }

    /// <summary>The best value that a search found, for the milestones of a plant with no known optimum.</summary>
    public double? FoundOptimum { get; init; }

    /// <summary>The standard deviation of the simulated noise on each entry of the gradient, or null for an exact gradient.</summary>
    public double[]? GradientNoise { get; init; }

    /// <summary>The connections to a board, if the file has a [board] table.</summary>
    public Wiring? Wiring { get; init; }

    /// <summary>The firmware keeps faults, recoveries and a result in the board's flash.</summary>
    public bool KeepsRecord { get; init; } = true;

    /// <summary>The board's managed heap, if it is not the chip's stock one.</summary>
    public int? HeapBytes { get; init; }

    /// <summary>The size of the board's flash, if the file gives it.</summary>
    public int? FlashMegabytes { get; init; }

    /// <summary>The sensors that the wiring leaves without a pin.</summary>
    public ExternalSensors External { get; init; } = ExternalSensors.None;

    /// <summary>The time constant of each simulated sensor that has no other.</summary>
    public float LagMilliseconds { get; init; }

    /// <summary>The file gives that lag, so it comes before the one that a declared response implies.</summary>
    public bool GivesLag { get; init; }

    /// <summary>Each sensor's simulate_* keys as given; it may be empty.</summary>
    public IReadOnlyList<Dynamics> Dynamics { get; init; } = [];

    /// <summary>Whether a sensor declares or simulates a response, an overshoot or steps.</summary>
    public bool HasDynamics =>
        Dynamics.Any(dynamics => dynamics.IsGiven)
        || Settings.Sensors.Any(sensor => sensor.ResponseMilliseconds != 0 || sensor.Overshoot != 0 || sensor.Resolution != 0);

    public double[] Start => [.. Settings.Inputs.Select(input => (double)input.Start)];

    public IEnumerable<string> InputNames => Settings.Inputs.Select(input => input.Name);

    /// <summary>1 if the objective is a cost, -1 if it is a gain.</summary>
    public int Sign => Settings.Maximize ? -1 : 1;

    /// <summary>Whether the file says how a sensor truly responds, apart from what it declares.</summary>
    public bool SimulatesResponse(int sensor) =>
        GivesLag
        || Dynamics.ElementAtOrDefault(sensor) is { Lags: not null } or { DeadMilliseconds: > 0 } or { Overshoot: not null };

    /// <summary>A simulated sensor's dynamics, with its lags, step and noise always set.</summary>
    public Dynamics DynamicsOf(int sensor)
    {
        (Dynamics given, SensorSettings declared) = (Dynamics.ElementAtOrDefault(sensor) ?? new(), Settings.Sensors[sensor]);
        int response = GivesLag ? 0 : declared.ResponseMilliseconds;
        return given with
        {
            Lags = given.Lags ?? [response == 0 ? LagMilliseconds : response / Math.Log(10)],
            Step = given.Step ?? declared.Resolution,
            Noise = given.Noise ?? declared.Noise,
        };
    }

    /// <summary>The sensors' true readings, for a plant that is to be simulated.</summary>
    public Formula[] RequireTruth() =>
        [
            .. Truth.Select(
                (formula, i) =>
                    formula
                    ?? throw new InputException(
                        $"{Path}: sensor '{Settings.Sensors[i].Name}' needs a simulate formula to be simulated"
                    )
            ),
        ];

    /// <summary>Makes an optimiser or a controller, and reports the library's refusal of this plant as bad input.</summary>
    public T SetUp<T>(Func<T> create)
    {
        try
        {
            return create();
        }
        catch (ArgumentException error) when (error.GetType() == typeof(ArgumentException))
        {
            throw new InputException($"{Path}: {error.Message.Replace($" (Parameter '{error.ParamName}')", "")}");
        }
    }

    /// <summary>A copy, with settings and wiring of its own, whose settings have been changed.</summary>
    public Plant With(Action<Settings> change)
    {
        Settings copy = CopyOfSettings(Settings);
        change(copy);
        return this with { Settings = copy, Wiring = Wiring == null ? null : CopyOf(Wiring) };
    }

    /// <summary>A copy with each sensor's noise multiplied by a factor.</summary>
    public Plant WithNoise(double factor) =>
        WithNoise(sensor => Math.Max(Scalar.Tiny, (float)(sensor.Noise * factor))) with
        {
            Dynamics = [.. Dynamics.Select(dynamics => dynamics with { Noise = dynamics.Noise * factor })],
        };

    public Plant WithNoise(Func<SensorSettings, float> noise) =>
        With(settings =>
        {
            foreach ((int i, SensorSettings sensor) in Settings.Sensors.Index())
            {
                settings.Sensors[i] = new SensorSettings(sensor.Name, noise(sensor));
                CopyFields(sensor, settings.Sensors[i]);
            }
        });

    /// <summary>A copy with other ranges. Its curvatures and its wiring are still those of the old ones.</summary>
    public Plant WithRanges((float Min, float Max)[] ranges) =>
        With(settings =>
        {
            foreach ((int j, InputSettings input) in Settings.Inputs.Index())
            {
                settings.Inputs[j] = new InputSettings(input.Name, ranges[j].Min, ranges[j].Max, input.Start, input.Probe);
                CopyFields(input, settings.Inputs[j]);
            }
        });

    /// <summary>With inputs, sensors and limits of its own.</summary>
    public static Settings CopyOfSettings(Settings settings)
    {
        var copy = new Settings([.. settings.Inputs.Select(CopyOf)], [.. settings.Sensors.Select(CopyOf)]);
        CopyFields(settings, copy);
        copy.Limits = [.. settings.Limits.Select(CopyOf)];
        return copy;
    }

    private static void CopyFields<T>(T from, T to)
    {
        foreach (var field in typeof(T).GetFields().Where(field => !field.IsInitOnly && !field.IsStatic))
        {
            field.SetValue(to, field.GetValue(from));
        }
    }

    private static T CopyOf<T>(T item)
        where T : class => (T)MemberwiseCloneOf(item);

    [System.Runtime.CompilerServices.UnsafeAccessor(
        System.Runtime.CompilerServices.UnsafeAccessorKind.Method,
        Name = "MemberwiseClone"
    )]
    private static extern object MemberwiseCloneOf(object item);
}
