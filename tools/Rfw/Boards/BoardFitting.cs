using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Checks;
using Rfw.Plants;
using Rfw.Plants.Parts;
using Rfw.Simulation;

namespace Rfw.Boards;

/// <summary>Readies a plant for the virtual board.</summary>
internal static class BoardFitting
{
    private const float HighCounts = ConverterCurve.Esp32Knee;
    private const float LowCounts = HighCounts - 2800;

    // The ESP32 is straight over that range, and needs two. The others bend.
    private const int CurvedTablePoints = 9;

    /// <summary>Keeps the file's own wiring if it has any. Otherwise makes one up, and says what that changed.</summary>
    public static Plant Fit(Plant plant, Chip chip, Action<string> note, double hours = RunLength.UsualHours)
    {
        if (plant.Wiring != null)
        {
            foreach ((int i, SensorSettings own) in plant.Settings.Sensors.Index().Where(x => plant.External[x.Index] is OwnSensor))
            {
                note($"Your class for '{own.Name}' is not run here: its simulate formula stands in for it, with the declared noise.");
            }

            return plant.Wiring.Chip == chip
                ? plant
                : throw new InputException(
                    $"{plant.Path} is wired for {Text.Word(plant.Wiring.Chip)}, not {Text.Word(chip)}; use --board {Text.Word(plant.Wiring.Chip)}, or change its chip"
                );
        }

        Plant fitted = plant.With(_ => { });
        (InputSettings[] inputs, SensorSettings[] sensors) = (fitted.Settings.Inputs, fitted.Settings.Sensors);
        int[] adcPins = [.. ChipFacts.AdcPins(chip).Where(pin => pin >= 0).Take(sensors.Length)];
        int[] outputPins = [.. ChipFacts.OutputPins(chip).Except(adcPins).Take(inputs.Length)];
        if (adcPins.Length < sensors.Length || outputPins.Length < inputs.Length)
        {
            throw new InputException(
                $"{plant.Path}: an {Text.Word(chip)} has too few pins for {inputs.Length} inputs and {sensors.Length} sensors; "
                    + "simulate it on another chip, or without --board"
            );
        }

        var wiring = new Wiring(
            chip,
            [.. outputPins.Select(pin => new InputWiring(pin))],
            [.. adcPins.Select((pin, i) => Connect(plant, chip, i, pin, hours))]
        )
        {
            PwmFrequency = 5000,
            Autostart = true,
        };
        foreach ((int j, InputSettings input) in inputs.Index())
        {
            PutStepsOnLevels(input, wiring, j);
        }

        fitted = fitted.WithNoise(sensor =>
            Math.Max(sensor.Noise, WiringCheck.LargestCount(wiring.Sensors[Array.IndexOf(sensors, sensor)]))
        );
        try
        {
            Wiring.Prepare(fitted.Settings, wiring);
        }
        catch (ArgumentException error)
        {
            throw new InputException($"{plant.Path} does not fit the board: {error.Message}");
        }

        note(
            "The plant has no [board] table, so it was wired to free pins, with each noise and tolerance at least the converter's."
        );
        Array.ForEach(wiring.Sensors, sensor => sensor.ToleranceRaisedFrom = -1);
        return fitted with { Wiring = wiring };
    }

    /// <summary>Adds COM2 on free pins, for a plant that has none.</summary>
    public static Plant WithCom2(Plant plant)
    {
        Plant copy = plant.With(_ => { });
        Wiring wiring = copy.Wiring!;
        if (wiring.Com2Tx == Wiring.NoPin)
        {
            int[] free = [.. ChipFacts.OutputPins(wiring.Chip).Except([.. BusKeys.PinsOf(wiring), .. plant.External.Pins])];
            (wiring.Com2Tx, wiring.Com2Rx) =
                free.Length >= 2
                    ? (free[0], free[1])
                    : throw new InputException(
                        $"{plant.Path}: COM2 needs two free pins, and this wiring leaves {free.Length}; free some"
                    );
        }

        return copy;
    }

    // Steps that are finer than the output's levels give way to them.
    private static void PutStepsOnLevels(InputSettings input, Wiring wiring, int j)
    {
        var scale = new OutputScale(input, wiring, j);
        input.Resolution = input.Resolution < scale.Step ? 0 : input.Resolution;
        wiring.Inputs[j].DutyAtMax =
            input.IsHeld() ? 0
            : input.Resolution == 0 ? 1
            : scale.EvenDutyAtMax(input.Resolution);
    }

    // The converter spans the limits and all that the sensor can come to read.
    private static SensorWiring Connect(Plant plant, Chip chip, int i, int pin, double hours)
    {
        SensorSettings sensor = plant.Settings.Sensors[i];
        (double low, double high) = SensorReach.Of(plant, i, hours);
        Dynamics dynamics = plant.DynamicsOf(i);
        double stray = (Math.Max(0, dynamics.Overshoot?.Share ?? 0) * (high - low)) + dynamics.Step!.Value;
        (low, high) = (Math.Min(low, dynamics.Initial ?? low) - stray, Math.Max(high, dynamics.Initial ?? high) + stray);
        low = sensor.Min == SensorSettings.NoMin ? low : Math.Min(low, sensor.Min);
        high = sensor.Max == SensorSettings.NoMax ? high : Math.Max(high, sensor.Max);
        double room = (7 * sensor.Noise) + sensor.Tolerance + ((high - low) / 50);
        int points = chip == Chip.Esp32 ? 2 : CurvedTablePoints;
        float[] Point(double share) =>
            [(float)double.Lerp(LowCounts, HighCounts, share), (float)double.Lerp(low - room, high + room, share)];
        return new SensorWiring(pin, [.. Enumerable.Range(0, points).SelectMany(k => Point(k / (points - 1.0)))]);
    }
}
