using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>A reading outside the converter's valid range is a fault, since a clipped one hides how steep the plant is.</summary>
internal static class ConverterRangeCheck
{
    private const int StartsToTry = 100;

    public static IEnumerable<Finding> Run(Plant plant)
    {
        foreach ((int i, SensorWiring input) in (plant.Wiring?.Sensors ?? []).Index())
        {
            if (Unseen(plant, i).FirstOrDefault() is not { } position)
            {
                continue;
            }

            SensorSettings sensor = plant.Settings.Sensors[i];
            (double low, double high) = View(plant, i);
            double reading = plant.Truth[i]!.At(position);
            string Amount(double value) => $"{Text.Number(value, 4)} {sensor.Unit}".TrimEnd();
            string place = string.Join(", ", plant.InputNames.Zip(position, (name, x) => $"{name} = {Text.Number(x)}"));
            string counts = plant.External[i] == null ? $" of {Text.Number(input.ValidMin)} to {Text.Number(input.ValidMax)} counts" : "";
            yield return new Finding(
                Severity.Problem,
                $"sensor '{sensor.Name}' reads {Amount(reading)} at {place}, where start-up or the fallback goes, so the run would end as "
                    + $"`clipped`. With room for noise, its valid range{counts} "
                    + $"shows only {Amount(low)} to {Amount(high)}. Keep the start, its probes and the fallback in that range"
                    + $"{StartInView(plant)}; or shift or scale the signal so that {Amount(reading)} lies inside, and calibrate again."
            );
        }
    }

    private static (double Low, double High) View(Plant plant, int sensor)
    {
        SensorWiring input = plant.Wiring!.Sensors[sensor];
        (double first, double last) = (input.ToUnits(input.ValidMin), input.ToUnits(input.ValidMax));
        double room = 6 * plant.Settings.Sensors[sensor].Noise;
        return (Math.Min(first, last) + room, Math.Max(first, last) - room);
    }

    private static IEnumerable<double[]> Unseen(Plant plant, int sensor)
    {
        (double low, double high) = View(plant, sensor);
        return plant.Truth[sensor] is Formula truth
            ? SensorReach.Untested(plant).Where(position => truth.At(position) < low || high < truth.At(position))
            : [];
    }

    // The least change of one input's start that keeps start-up in view of every sensor, and inside every limit.
    private static string StartInView(Plant plant)
    {
        if (plant.Truth.Contains(null))
        {
            return "";
        }

        TrueLimit[] limits = TrueLimit.AllOf(plant);
        IEnumerable<string> starts =
            from input in plant.Settings.Inputs.Index()
            let x = input.Item
            from k in Enumerable.Range(0, x.Min < x.Max ? StartsToTry + 1 : 0)
            let start = (float)double.Lerp(x.Min, x.Max, (double)k / StartsToTry)
            orderby Math.Abs(start - x.Start) / (x.Max - x.Min)
            let moved = plant.With(settings =>
                settings.Inputs[input.Index] = new InputSettings(x.Name, x.Min, x.Max, start, x.Probe)
                {
                    Fallback = x.Fallback == x.Start ? start : x.Fallback,
                }
            )
            where plant.Truth.Index().All(sensor => !Unseen(moved, sensor.Index).Any())
            where SensorReach.Untested(moved).All(position => limits.All(limit => limit.Slack(position, 0) > 0))
            select $", as start = {Text.Number(start)} on '{x.Name}' does";
        return starts.FirstOrDefault("");
    }
}
