using System.Globalization;
using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;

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

    // When a curvature that changes is looked at: a day's quarters, and times between that keep step with no round period.
    private static readonly double[] Hours = [0, 0.27, 3.1, 6, 8.9, 12, 15.2, 18, 20.8, 24];

    private readonly SensorSettings _sensor;
    private readonly ScaledFormula _formula;
    private readonly Bend _bend;
    private readonly Lazy<double> _distance;

    private CurvatureCheck(SensorSettings sensor, ScaledFormula formula)
    {
        (_sensor, _formula, _bend) = (sensor, formula, CurvatureSearch.Find(formula));
        _distance = new(() => PlaneDistance.Find(formula));
    }

    private string Has => $"has a curvature of {Text.Number(_bend.Curvature, 4)}";

    private string Declares => _sensor.Curvature == 0 ? "declares none" : $"declares {Text.Number(_sensor.Curvature)}";

    private string Line => $"curvature = {RoundedUp(_bend.Curvature)}";

    private string Harm =>
        _sensor.HasLimit() ? "so a run could break its limit" : "so true readings could raise a contradiction fault";

    public static IEnumerable<Finding> Run(Plant plant) => plant.Settings.Sensors.Zip(plant.Truth, (sensor, truth) =>
        {
            if (truth == null)
            {
                return new Finding(
                    Severity.Unchecked,
                    $"sensor '{sensor.Name}' has no simulate formula, so its curvature cannot be checked."
                );
            }

            // Time that is only added on leaves the slopes, and so the curvature, as they are.
            bool changes = truth.Gradient.Steps.Any(step => step.Operation == Operation.Time);
            CurvatureCheck worst = (changes ? Hours : [0])
                .Select(hour => new CurvatureCheck(
                    sensor,
                    new ScaledFormula(truth, plant.Settings.Inputs, hour * RunLength.SecondsPerHour)
                ))
                .MaxBy(check => double.IsNaN(check._bend.Curvature) ? float.PositiveInfinity : (float)check._bend.Curvature)!;
            (Severity severity, string words) = worst.Judge(() => IsFitted(plant, sensor));
            return new Finding(
                severity,
                $"sensor '{sensor.Name}'{(changes ? $", at time {Text.Number(worst._formula.Time)}," : "")} {words}"
            );
        });

    /// <summary>To two digits, in a form that a plant file takes.</summary>
    public static string RoundedUp(double value)
    {
        double unit = Text.SecondDigit(value);
        return Text.Number(Math.Ceiling(value * (1 - Precision) / unit) * unit);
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
            .Any(line =>
                float.TryParse(line.Groups[1].Value, CultureInfo.InvariantCulture, out float value) && value == sensor.Curvature
            );
    }

    [GeneratedRegex(@"\bcurvature *= *([0-9.eE+-]+)[ \t,]*#[^\r\n]{0,80}" + FittedMark)]
    private static partial Regex FittedLine();

    private (Severity, string) Judge(Func<bool> isFitted) =>
        _bend.Curvature switch
        {
            double.NaN => (
                Severity.Problem,
                $"has a simulate formula that is undefined at {_formula.Describe(_bend.Point)}. Correct it, or narrow the ranges to leave that out."
            ),
            0 when _sensor.Curvature == 0 => (Severity.Ok, "is affine, and needs no curvature."),
            var real when _sensor.Curvature > Generous * real && isFitted() => (
                Severity.Ok,
                $"{(real == 0 ? "has an affine formula" : Has)} and {Declares}, which rfw fit proposed for the bend that its log could hide."
            ),
            0 => (
                Severity.Warning,
                $"is affine but declares a curvature of {Text.Number(_sensor.Curvature)}, which is safe but slow. Remove its curvature line if the real plant is affine too, but not if the formula was fitted to a log."
            ),
            _ when _sensor.Curvature == 0 && !_sensor.HasLimit() => (
                Severity.Ok,
                $"{(_bend.Curvature > Scalar.Huge ? "has no bound on its curvature" : Has)}, and need not declare it, since it has no limit."
            ),
            var real when _sensor.Curvature > Generous * real * (1 + Precision) => (
                Severity.Warning,
                $"{Has} and {Declares}, {Text.Number(_sensor.Curvature / real, 3)} times as much, which is safe but slow. If the formula is close to the real plant, and was not fitted to a log, type: {Line}"
            ),
            var real when _sensor.Curvature >= real * (1 - (2 * Precision)) => (Severity.Ok, $"{Has} and {Declares}."),
            _ => Understated(),
        };

    private (Severity, string) Understated()
    {
        // The formula is a plane and a bend. The declared curvature covers its share of the bend, and the tolerance may cover the rest.
        double Uncovered() => _distance.Value * (1 - (_sensor.Curvature / _bend.Curvature));
        bool unbounded = _bend.Curvature > Scalar.Huge;
        string has = unbounded ? "has a kink or a pole" : Has,
            where = _formula.Describe(_bend.Point);
        if (_sensor.Tolerance > 0 && Uncovered() <= _sensor.Tolerance * (1 + Precision))
        {
            return (
                Severity.Ok,
                $"{has} and {Declares}, but the bend takes only {Text.Number(Uncovered(), 3)} of its tolerance of {Text.Number(_sensor.Tolerance)}."
            );
        }

        if (unbounded)
        {
            return (Severity.Problem, $"{has} at {where}. No curvature covers that, {Harm}. {RemedyForKink()}");
        }

        string tolerance =
            _sensor.Tolerance > 0
                ? $" Its tolerance of {Text.Number(_sensor.Tolerance)} does not cover the bend, which takes {Text.Number(Uncovered(), 3)}."
                : "";
        return (
            Severity.Problem,
            $"{has}{(_bend.Even ? "" : $" (at {where})")} and {Declares}, {Harm}.{tolerance} In its [[sensor]] table, type: {Line}"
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
