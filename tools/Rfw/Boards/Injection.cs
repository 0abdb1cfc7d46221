using System.Globalization;
using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Plants;
using Rfw.Plants.Parts;
using VirtualBoard;

namespace Rfw.Boards;

/// <summary>The failures that can be put on a virtual board; docs/theory/safety.md gives their sizes.</summary>
internal enum Mishap
{
    Clip = Failure.Clip,
    Stuck = Failure.Stuck,
    Disconnect = Failure.Disconnect,
    Throw = Failure.Throw,
    MinusOne = Failure.MinusOne,
    LoneSpike = Failure.LoneSpike,
    Spikes = Failure.Spikes,
    Noise = Failure.Noise,
    Drift = Failure.Drift,
    Jump = Failure.Jump,
    Curvature = Failure.Curvature,

    // These are not the converter's own.
    Trip,
    ModelThrows,
    ModelNan,
    OutputThrows,

    // These are for parts on the I²C bus.
    Nack,
    BusTimeout,
    PartReset,
    Overflow,

    // Nothing has failed in these: they are how a real plant and its wiring may always be.
    Hum,
    RareSpikes,
    Correlated,
    Lag,
    Bursts,
    PassFail,
}

/// <summary>A failure, the sensor (for an output, the input) that it strikes, and when.</summary>
internal sealed record Injection(Mishap Mishap, int Target, long Milliseconds)
{
    public const string Syntax = "FAILURE[=VALUE][:NAME]@SECONDS";

    /// <summary>For a disturbance that takes a value, the one that was given, in the unit of <see cref="RangeOf"/>.</summary>
    public double? Value { get; init; }

    /// <summary>True for what is there from power-up, rather than struck in the middle of a run.</summary>
    public static bool IsStanding(Mishap mishap) => mishap >= Mishap.Hum;

    /// <summary>Whether a sensor has the part that a failure needs.</summary>
    public static bool CanStrike(Mishap mishap, Plant plant, int sensor) =>
        mishap switch
        {
            Mishap.Nack or Mishap.BusTimeout or Mishap.PartReset => plant.External[sensor] is PartInput,
            Mishap.Overflow => plant.External[sensor] is Ina226Input,
            _ => true,
        };

    public static Injection Parse(string text, Plant plant)
    {
        int at = text.LastIndexOf('@');
        string[] what = text[..Math.Max(at, 0)].Split(':', 2);
        string[] kind = what[0].Split('=', 2);
        if (
            Text.FromSpelling<Mishap>(kind[0]) is not { } mishap
            || !double.TryParse(text[(at + 1)..], CultureInfo.InvariantCulture, out double seconds)
            || seconds is not (>= 0 and <= 86400)
        )
        {
            throw new InputException(
                $"--inject must be {Syntax}, within a day, with one of: {string.Join(", ", Text.Words<Mishap>())}"
            );
        }

        double? value = kind.Length == 1 ? null : ParseValue(mishap, kind[1]);
        List<string> names =
        [
            .. mishap == Mishap.OutputThrows ? plant.InputNames : plant.Settings.Sensors.Select(sensor => sensor.Name),
        ];
        if (names.Count == 0)
        {
            return mishap is Mishap.ModelThrows or Mishap.ModelNan && what.Length == 1
                ? new Injection(mishap, 0, (long)(1000 * seconds))
                : throw new InputException(
                    $"--inject: the plant has no sensor for {text[..at]} to strike; try model-throws, model-nan or output-throws"
                );
        }

        int target =
            what.Length == 1
                ? Enumerable.Range(0, names.Count).FirstOrDefault(sensor => CanStrike(mishap, plant, sensor))
                : names.IndexOf(what[1]);
        return target < 0 ? throw new InputException($"--inject: '{what[1]}' is not one of {string.Join(", ", names)}")
            : !CanStrike(mishap, plant, target)
                ? throw new InputException(
                    $"--inject: {Text.Word(mishap)} needs a sensor on an {(mishap == Mishap.Overflow ? "" : "ADS1115 or an ")}INA226, "
                        + $"and '{names[target]}' is not on one"
                )
            : mishap == Mishap.Trip && !plant.Settings.Sensors[target].HasTrip()
                ? throw new InputException($"--inject: '{names[target]}' has no trip level")
            : mishap == Mishap.PassFail && !plant.Settings.Sensors[target].HasLimit()
                ? throw new InputException($"--inject: '{names[target]}' has no limit to pass or fail")
            : new Injection(mishap, target, (long)(1000 * seconds)) { Value = value };
    }

    private static (string Meaning, double Least, double Most)? RangeOf(Mishap mishap) =>
        mishap switch
        {
            Mishap.Hum => ("a frequency in hertz", 0.001, 10_000),
            Mishap.RareSpikes => ("the reads for each spike", 1, 1_000_000),
            Mishap.Correlated or Mishap.Lag => ("a time constant in seconds", 0.001, 3600),
            Mishap.Bursts => ("the seconds between bursts", 0.1, 86400),
            _ => null,
        };

    private static double ParseValue(Mishap mishap, string text) =>
        RangeOf(mishap) is not var (meaning, least, most)
            ? throw new InputException($"--inject: {Text.Word(mishap)} takes no value; leave out '={text}'")
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && least <= value
        && value <= most
            ? value
        : throw new InputException($"--inject: {Text.Word(mishap)} takes {meaning}, from {least} to {most}, not '{text}'");
}
