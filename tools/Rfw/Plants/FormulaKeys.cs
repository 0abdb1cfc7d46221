using System.Globalization;
using ReliableFW.Nano;
using Rfw.Formulas;

namespace Rfw.Plants;

/// <summary>The plant file's keys that hold formulas, and which names each may use.</summary>
internal sealed class FormulaKeys
{
    // With its definitions. A formula for the device gets no more room than one formula's own.
    private const int LongestTruth = 64_000;

    private readonly Settings _settings;
    private readonly string[] _names;
    private readonly double[] _start;
    private readonly Scope _scope;

    public FormulaKeys(KeyTable definitions, Settings settings)
    {
        _settings = settings;
        _names = [.. settings.Inputs.Select(input => input.Name), .. settings.Sensors.Select(sensor => sensor.Name)];
        _start = [.. settings.Inputs.Select(input => (double)input.Start)];
        _scope = new Scope(_names);
        foreach (string name in definitions.Keys)
        {
            try
            {
                _scope.Define(
                    name,
                    definitions.HasNumber(name)
                        ? definitions.Number(name)!.Value.ToString(CultureInfo.InvariantCulture)
                        : definitions.String(name)!
                );
            }
            catch (FormatException error)
            {
                throw definitions.Error(name, $"cannot be read: {error.Message}");
            }
        }
    }

    private int Inputs => _start.Length;

    private string StartText =>
        string.Join(", ", _settings.Inputs.Select(input => FormattableString.Invariant($"{input.Name} = {input.Start}")));

    /// <summary>A sensor's true reading, in the inputs and time.</summary>
    public Formula? Truth(KeyTable sensor) =>
        sensor.Has("simulate") ? InInputs(sensor, "simulate", Read(sensor, "simulate", LongestTruth)) : null;

    /// <summary>The true cost in the inputs, and the formula in inputs and sensors if it names a sensor.</summary>
    public (Formula Cost, Formula? Measured) Objective(KeyTable table, Formula?[] truth)
    {
        string key = _settings.Maximize ? "maximize" : "minimize";
        Formula formula = ForDevice(table, key);
        int[] sensors = [.. SensorsIn(formula)];
        if (sensors.Length == 0)
        {
            return (InInputs(table, key, formula), null);
        }

        Formula cost = formula.Substitute(Inputs, truth);
        return (sensors.All(i => truth[i] != null) ? DefinedAtStart(table, key, cost) : cost, formula);
    }

    public KnownLimit Limit(KeyTable table)
    {
        table.Only("name", "formula", "min", "max");
        string name = table.Label("name") ?? throw table.Error("name", "is missing");
        Formula formula = InInputs(table, "formula", ForDevice(table, "formula"));
        Smoothness smoothness;
        try
        {
            smoothness = new Smoothness(
                formula,
                [.. _settings.Inputs.Select(input => new Interval(input.Min, input.Max))],
                _names
            );
        }
        catch (FormatException error)
        {
            throw table.Error("formula", error.Message);
        }

        if (Math.Max(smoothness.Curvature, smoothness.Error) >= Scalar.Huge)
        {
            throw table.Error(
                "formula",
                "has a curvature or a rounding error beyond 1e15; rescale it, or narrow the inputs' ranges"
            );
        }

        double[] list = smoothness.CurvatureByInput();
        bool listed = CurvatureKey.IsWorthListing(list, smoothness.Curvature, _settings.Inputs);
        var limit = new KnownLimit(name, new FormulaModel(formula))
        {
            Min = table.Float("min") ?? SensorSettings.NoMin,
            Max = table.Float("max") ?? SensorSettings.NoMax,
            Curvature = listed ? 0 : RoundUp(smoothness.Curvature),
            Curvatures = listed ? [.. list.Select(RoundUp)] : null,
            Tolerance = RoundUp(smoothness.Error),
        };
        table.Check(() => SettingsCheck.Validate(limit));
        return limit;
    }

    private static float RoundUp(double bound) => bound == 0 ? 0 : MathF.BitIncrement((float)bound);

    private Formula Read(KeyTable table, string key, int longest)
    {
        try
        {
            (string source, Tape value) = _scope.Read(table.String(key) ?? throw table.Error(key, "is missing"));
            return source.Length <= longest
                ? new Formula(source, value, _names.Length)
                : throw table.Error(
                    key,
                    $"has {source.Length} characters with the definitions that it uses; the limit is {longest}"
                );
        }
        catch (FormatException error)
        {
            throw table.Error(key, $"cannot be read: {error.Message}");
        }
    }

    private Formula ForDevice(KeyTable table, string key) =>
        Read(table, key, FormulaParser.MaxLength) is { UsesTime: false } formula
            ? formula
            : throw table.Error(
                key,
                "depends on time, which only a simulate formula may; measure what changes with a [[sensor]]"
            );

    private IEnumerable<int> SensorsIn(Formula formula) =>
        formula.Value.Inputs.Where(at => at >= Inputs).Select(at => at - Inputs);

    private Formula InInputs(KeyTable table, string key, Formula formula) =>
        SensorsIn(formula).Select(i => _settings.Sensors[i].Name).FirstOrDefault() is { } sensor
            ? throw table.Error(
                key,
                $"depends on the sensor '{sensor}', which only the objective may; write it in the inputs, and share a formula through [define]"
            )
            : DefinedAtStart(table, key, new Formula(formula.Source, formula.Value, Inputs));

    private Formula DefinedAtStart(KeyTable table, string key, Formula formula) =>
        double.IsFinite(formula.At(_start, single: true))
            ? formula
            : throw table.Error(
                key,
                $"is undefined, or too large for float32, at the start ({StartText}); start where it has a value"
            );
}
