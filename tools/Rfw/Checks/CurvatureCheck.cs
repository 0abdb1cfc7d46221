using System.Globalization;
using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>Holds each sensor's declared curvature against what its simulate formula really has.</summary>
internal sealed partial class CurvatureCheck
{
    /// <summary>Ends the comment on a curvature that `rfw fit` proposed. Its excess over the formula's is then meant.</summary>
    public const string FittedMark = "with rfw fit's margin";

    // Up to this factor too much curvature costs little.
    private const double Generous = 4;

    // The search's own error, which must not turn an exact 60 into 61.
    private const double Precision = 1e-5;

    private readonly SensorSettings _sensor;
    private readonly InputSettings[] _inputs;
    private readonly FormulaCurvature _real;

    // The factor by which the declared curvature must be multiplied to be just enough, and the time and the place that set it.
    private readonly double _needed;
    private readonly ScaledFormula _formula;
    private readonly Bend _bend;
    private readonly Lazy<double> _distance;

    private CurvatureCheck(SensorSettings sensor, InputSettings[] inputs, Formula truth)
    {
        (_sensor, _inputs, _real) = (sensor, inputs, new FormulaCurvature(truth, inputs));
        (_formula, _bend) = IsList ? _real.Needed(Declared) : (_real.Moment, _real.Bend);
        _needed = IsList ? _bend.Curvature : _bend.Curvature / sensor.LargestCurvature();
        _distance = new(() => PlaneDistance.Find(_formula));
    }

    private double[] Declared => _sensor.CurvatureByInput(_inputs);

    private bool DeclaresNone => _sensor.LargestCurvature() == 0;

    // Whether there is a list to test. An affine formula passes with any, and a kink with none.
    private bool IsList => _sensor.Curvatures != null && !DeclaresNone && _real is { IsBounded: true, Bend.Curvature: > 0 };

    private string Value =>
        _sensor.Curvatures == null ? Text.Number(_sensor.Curvature) : CurvatureKey.ListText(Declared, entry => Text.Number(entry));

    private string Has => $"has a curvature of {Text.Number(_real.Bend.Curvature, 4)}";

    private string Declares => DeclaresNone ? "declares none" : $"declares {Value}";

    private string Line => $"curvature = {_real.ToType}";

    private string Harm =>
        _sensor.HasLimit() ? "so a run could break its limit" : "so sound readings could stop a run with the fault `contradiction`";

    public static IEnumerable<Finding> Run(Plant plant)
    {
        IEnumerable<Finding> findings = plant.Settings.Sensors.SelectMany((sensor, i) => Run(plant, sensor, plant.Truth[i]));

        // Advice for the present ranges would only compete with that for narrower ones.
        return FarCornerCheck.Advice(plant) is { } narrower
            ? [.. findings.Where(finding => finding.Severity != Severity.Advice), new Finding(Severity.Warning, narrower)]
            : findings;
    }

    /// <summary>To two digits, in a form that a plant file takes.</summary>
    public static string RoundedUp(double value)
    {
        double unit = Text.SecondDigit(value);
        return Text.Number(Math.Ceiling(value * (1 - Precision) / unit) * unit);
    }

    private static IEnumerable<Finding> Run(Plant plant, SensorSettings sensor, Formula? truth)
    {
        string name = $"sensor '{sensor.Name}'";
        if (truth == null)
        {
            yield return new Finding(Severity.Unchecked, $"{name} has no simulate formula, so its curvature cannot be checked.");
            yield break;
        }

        var check = new CurvatureCheck(sensor, plant.Settings.Inputs, truth);
        (Severity severity, string words) = check.Judge(() => IsFitted(plant, sensor));
        string when = check._real.Changes ? $", {Text.Duration(check._formula.Time)} into a run," : "";
        yield return new Finding(severity, $"{name}{when} {words}");
        if (severity == Severity.Ok && check.AnotherListIsBetter() && !IsFitted(plant, sensor))
        {
            yield return new Finding(
                Severity.Advice,
                $"{name} bends less along some inputs than it declares, so moves along them could be longer. If the real plant bends only where the formula does, type: {check.Line}"
            );
        }
    }

    // The file is read again for its comments, so not if it is a pipe, which has no length.
    private static bool IsFitted(Plant plant, SensorSettings sensor)
    {
        if (!File.Exists(plant.Path) || new FileInfo(plant.Path).Length == 0)
        {
            return false;
        }

        using StreamReader file = TextFiles.Open(plant.Path);
        return FittedLine()
            .Matches(file.ReadToEnd())
            .Select(line => line.Groups[1].Value.Split(',').Select(Parsed))
            .Any(values => values.SequenceEqual(sensor.Curvatures ?? [sensor.Curvature]));

        static float Parsed(string text) => float.TryParse(text, CultureInfo.InvariantCulture, out float value) ? value : -1;
    }

    [GeneratedRegex(@"\bcurvature *= *\[?([0-9.eE+-]+(, *[0-9.eE+-]+)*)[ \t,\]]*#[^\r\n]{0,80}" + FittedMark)]
    private static partial Regex FittedLine();

    // The shapes are compared, so that a margin on the whole is no fault.
    private bool AnotherListIsBetter() =>
        _sensor.HasLimit()
        && _needed is > 0 and <= 1 + (2 * Precision)
        && CurvatureList.IsMuchLess(_real.ByInput, CurvatureList.Times(Declared, _needed));

    // How the formula stands to what is declared, as a clause.
    private string Standing(string where = "") =>
        !IsList ? $"{Has}{where} and {Declares}"
        : _needed > 1 && Unlisted() is { } input ? $"bends along '{input}', where its curvature of {Value} allows no bend"
        : $"needs {Text.Number(100 * _needed, 4)}%{where} of its curvature of {Value}";

    private string? Unlisted() =>
        _inputs.Where((_, j) => Declared[j] == 0 && _real.ByInput[j] > 0).Select(input => input.Name).FirstOrDefault();

    private (Severity, string) Judge(Func<bool> isFitted) =>
        _real.Bend.Curvature switch
        {
            double.NaN => (
                Severity.Problem,
                $"has a simulate formula that is undefined at {_formula.Describe(_bend.Point)}. Correct it, or narrow the ranges to leave that out."
            ),
            0 when DeclaresNone => (Severity.Ok, "follows the inputs in a straight line, and needs no curvature."),
            var real when Generous * _needed < 1 && isFitted() => (
                Severity.Ok,
                $"{(real == 0 ? "has a formula that does not bend" : Has)} and {Declares}, which rfw fit proposed for the bend that its log could hide."
            ),
            0 => (
                Severity.Warning,
                $"does not bend but declares a curvature of {Value}, which is safe but slow. Remove its curvature line if the real plant does not bend either, but not if the formula was fitted to a log."
            ),
            _ when DeclaresNone && !_sensor.HasLimit() => (
                Severity.Ok,
                $"{(_real.IsBounded ? Has : "has no bound on its curvature")}, and need not declare it, since it has no limit."
            ),
            _ when Generous * _needed * (1 + Precision) < 1 => (
                Severity.Warning,
                $"{(IsList ? Declares : Standing())}, {Text.Number(1 / _needed, 3)} times as much{(IsList ? " as it needs" : "")}, which is safe but slow. "
                    + $"If the formula is close to the real plant, and was not fitted to a log, type: {Line}"
            ),
            _ when _needed * (1 - (2 * Precision)) <= 1 => (Severity.Ok, $"{Standing()}."),
            _ => Understated(),
        };

    private (Severity, string) Understated()
    {
        // The formula is a plane and a bend. The declared curvature covers its share of the bend, and the tolerance may cover the rest.
        double Uncovered() => _distance.Value * (_real.IsBounded ? 1 - (1 / _needed) : 1);
        const string Kink = "has a sharp corner, a jump or a division by zero";
        string where = _formula.Describe(_bend.Point);
        if (_sensor.Tolerance > 0 && Uncovered() <= _sensor.Tolerance * (1 + Precision))
        {
            return (
                Severity.Ok,
                $"{(_real.IsBounded ? Standing() : $"{Kink} and {Declares}")}, but the bend takes only {Text.Number(Uncovered(), 3)} of its tolerance of {Text.Number(_sensor.Tolerance)}."
            );
        }

        if (!_real.IsBounded)
        {
            return (Severity.Problem, $"{Kink} at {where}. No curvature covers that, {Harm}. {RemedyForKink()}");
        }

        string tolerance =
            _sensor.Tolerance > 0
                ? $" Its tolerance of {Text.Number(_sensor.Tolerance)} does not cover the bend, which takes {Text.Number(Uncovered(), 3)}."
                : "";
        return (
            Severity.Problem,
            $"{Standing(_bend.Even ? "" : $" (at {where})")}, {Harm}.{tolerance} In its [[sensor]] table, type: {Line}"
        );
    }

    private string RemedyForKink()
    {
        const string Avoid = "Narrow the ranges to leave it out, or give each smooth piece a sensor of its own";

        // A tolerance is no use once it fills the room that the start has. The search for it falls a little short.
        double tolerance = _sensor.Tolerance + (1.02 * _distance.Value);
        return !_sensor.HasLimit() ? "It has no limit, so remove its curvature line."
            : 2 * tolerance < StartSlack() ? $"{Avoid}, or type: tolerance = {RoundedUp(tolerance)}"
            : $"{Avoid}.";
    }

    private double StartSlack() => Math.Min(_formula.AtStart - _sensor.Min, _sensor.Max - _formula.AtStart);
}
