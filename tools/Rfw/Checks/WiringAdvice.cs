using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Plants;
using Rfw.Plants.Parts;

namespace Rfw.Checks;

/// <summary>What the board made of the file's wiring, and what would do better.</summary>
internal static class WiringAdvice
{
    private static readonly int[] FinerTables = [9, 17, WiringCheck.MostCalibrationPoints];

    public static IEnumerable<Finding> Run(Plant plant) =>
        plant.Wiring is not { } wiring
            ? []
            : wiring
                .Sensors.SelectMany((_, i) => new[] { CutRange(plant, wiring, i), RaisedTolerance(plant, wiring, i) })
                .Concat(wiring.Inputs.Zip(plant.InputNames, (input, name) => PulledUp($"input '{name}'", input.Pin, wiring.Chip)))
                .Append(PulledUp("the heartbeat", wiring.HeartbeatPin, wiring.Chip))
                .OfType<string>()
                .Select(message => new Finding(Severity.Warning, message));

    private static string? CutRange(Plant plant, Wiring wiring, int i)
    {
        SensorWiring input = wiring.Sensors[i];
        if (plant.External[i] is { } part)
        {
            return part is PartInput read ? CutByPart(plant, input, i, read) : null;
        }

        (float first, float last) = (input.Calibration[0], input.Calibration[^2]);
        return
            (first < input.ValidMin && input.ValidMin == ChipFacts.LowestCounts)
            || (input.ValidMax < last && input.ValidMax == ChipFacts.HighestCounts(wiring.Chip))
            ? $"sensor '{plant.Settings.Sensors[i].Name}' has a table from {Text.Number(first)} to {Text.Number(last)} counts, "
                + $"more than an {Text.Word(wiring.Chip)} reads truly. Its valid range is cut to {Text.Number(input.ValidMin)} to "
                + $"{Text.Number(input.ValidMax)} counts, or {Amount(plant, i, input.ToUnits(input.ValidMin))} to "
                + $"{Amount(plant, i, input.ToUnits(input.ValidMax))}. Parts differ in gain by a tenth or more, which no tolerance "
                + "here covers: measure the table on your board, with `rfw calibrate`."
            : null;
    }

    private static string? CutByPart(Plant plant, SensorWiring input, int i, PartInput part)
    {
        (double first, double last) = (part.FromCounts(input.Calibration[0]), part.FromCounts(input.Calibration[^2]));
        return first < part.Span.Low - (2 * part.Step) || part.Span.High + (2 * part.Step) < last
            ? $"sensor '{plant.Settings.Sensors[i].Name}' has a table from {part.Amount(first)} to {part.Amount(last)}, but the "
                + $"{part.PartName} reads truly only from {part.Amount(part.Span.Low)} to {part.Amount(part.Span.High)} with its keys. "
                + $"A reading outside {Amount(plant, i, input.ToUnits(input.ValidMin))} to "
                + $"{Amount(plant, i, input.ToUnits(input.ValidMax))} is a fault."
            : null;
    }

    private static string? RaisedTolerance(Plant plant, Wiring wiring, int i)
    {
        (SensorSettings sensor, SensorWiring input) = (plant.Settings.Sensors[i], wiring.Sensors[i]);
        if (input.ToleranceRaisedFrom < 0)
        {
            return null;
        }

        float steps = LeastTolerance.OfSteps(plant.Settings, wiring, i);
        string message =
            $"sensor '{sensor.Name}' has its tolerance raised from {Text.Number(input.ToleranceRaisedFrom)} to "
            + Amount(plant, i, sensor.Tolerance)
            + plant.External[i] switch
            {
                OwnSensor => ".",
                PartInput part => $": by its data sheet, an {part.PartName}{(part is Ina226Input { ShuntTolerance: > 0 } ? " with this shunt" : "")} "
                    + $"can be off by {Amount(plant, i, (float)part.LeastTolerance(sensor, input))}.",
                _ => $": between the {input.Calibration.Length / 2} points of its table, an {Text.Word(wiring.Chip)}'s converter "
                    + $"can be off by {Amount(plant, i, LeastTolerance.OfConverter(wiring.Chip, input))}.",
            };
        if (steps > 0)
        {
            message += $" Steps that fall between an output's levels add {Amount(plant, i, steps)}; {EvenSteps(plant, wiring)}.";
        }

        string accept = $"{message} Write tolerance = {Figures.AtLeast(sensor.Tolerance)} to accept that.";
        if (plant.External[i] != null)
        {
            return accept;
        }

        // The fewest points that do nearly as well as the most.
        float With(int points) =>
            Math.Max(input.ToleranceRaisedFrom, steps + LeastTolerance.OfConverter(wiring.Chip, Evenly(input, points)));
        int best = FinerTables.FirstOrDefault(points => With(points) <= 1.25f * With(FinerTables[^1]), FinerTables[^1]);
        return With(best) < 0.9f * sensor.Tolerance
            ? $"{message} With {best} evenly spaced points from `rfw calibrate`, about {Amount(plant, i, With(best))} would do, and the "
                + $"result could come about {Amount(plant, i, 2 * (sensor.Tolerance - With(best)))} nearer a limit."
            : accept;
    }

    private static string EvenSteps(Plant plant, Wiring wiring) =>
        string.Join(
            " and ",
            from input in plant.Settings.Inputs.Index()
            let scale = new OutputScale(input.Item, wiring, input.Index)
            where !scale.StepsAreLevels
            select $"duty_at_max = {Figures.Of(scale.EvenDutyAtMax(input.Item.Resolution))} on '{input.Item.Name}'"
        ) + " would put them on levels";

    private static SensorWiring Evenly(SensorWiring input, int points) =>
        new(
            input.Pin,
            [
                .. Enumerable
                    .Range(0, points)
                    .Select(k => input.ValidMin + ((input.ValidMax - input.ValidMin) * k / (points - 1)))
                    .SelectMany(counts => new[] { counts, input.ToUnits(counts) }),
            ]
        );

    private static string? PulledUp(string output, int pin, Chip chip) =>
        ChipFacts.PulledUpPins(chip).Contains(pin)
            ? $"{output} is on GPIO {pin}, which an {Text.Word(chip)} pulls high "
                + "while it boots or is flashed. Use another pin, or hold this one low with 4.7k or less to ground."
            : null;

    private static string Amount(Plant plant, int sensor, float value) =>
        $"{Text.Number(value, 4)} {plant.Settings.Sensors[sensor].Unit}".TrimEnd();
}
