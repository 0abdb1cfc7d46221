using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Monitoring;
using Rfw.Plants;
using Rfw.Plants.Parts;

namespace Rfw.Calibration;

/// <summary>
/// Takes the user through every sensor's table, the noise and the timing, and saves each result in the plant file as it comes.
/// The board only supplies counts, which are read by the file's tables, so its firmware need not be calibrated.
/// </summary>
internal sealed class Sitting(BoardLink link, PlantDocument file, TableInterview interview, TextWriter output)
{
    private bool _complete = true;

    /// <summary>Refuses a board whose firmware was built from another plant.</summary>
    public static void RequireSamePlant(Plant plant, PlantView view)
    {
        string Describe(string name, IEnumerable<string> inputs, IEnumerable<string> sensors) =>
            $"'{name}', with inputs {string.Join(", ", inputs)} and sensors {string.Join(", ", sensors)}";
        string inFile = Describe(plant.Name, plant.InputNames, plant.Settings.Sensors.Select(sensor => sensor.Name)),
            onBoard = Describe(
                view.Plant!.Name,
                Enumerable.Range(0, view.Plant.Inputs).Select(view.InputName),
                Enumerable.Range(0, view.Plant.Sensors).Select(i => view.SensorName(i))
            );
        if (inFile != onBoard)
        {
            throw new InputException($"the board runs {onBoard}, but {plant.Path} is {inFile}; build and flash that file first");
        }
    }

    /// <summary>A table, with the noise and tolerance raised where it needs that.</summary>
    public static Change[] ChangesFor(TablePoint[] table, SensorSettings sensor, TableSource source)
    {
        (double noise, double tolerance) = TableCheck.Require(table, sensor, source);
        return
        [
            new(sensor.Name, "calibration", TableInterview.Format(table)),
            .. noise > sensor.Noise ? [new Change(sensor.Name, "noise", noise)] : Array.Empty<Change>(),
            .. tolerance > sensor.Tolerance ? [new Change(sensor.Name, "tolerance", tolerance)] : Array.Empty<Change>(),
        ];
    }

    public void BuildTables(IEnumerable<SensorMessage> sensors)
    {
        interview.Explain();
        foreach (SensorMessage sensor in sensors)
        {
            if (TableSource.Needless(Load(), sensor.Index) is { } reason)
            {
                output.WriteLine($"\n{sensor.Name} {reason}.");
                continue;
            }

            output.WriteLine($"\nThe table of {sensor.Name}. An empty line now keeps the one in the file.");
            TablePoint[]? built = interview.Run(sensor, TableSource.Of(Load(), sensor.Index), table =>
            {
                Plant plant = Load();
                Save(ChangesFor(table, plant.Settings.Sensors[sensor.Index], TableSource.Of(plant, sensor.Index)));
            });
            output.Write(built == null ? "Kept.\n" : "");
        }
    }

    /// <summary>Measures and saves the noise and the timing. False if any of it is still open.</summary>
    public bool Measure(SurveyPlan plan, TextReader answers)
    {
        output.Write(
            "\nNext, the noise and the timing. Put every sensor back in its place, and connect the actuators.\n"
                + $"They will move to the start{(plan.Steps ? ", and one probe from it" : "")}. Press Enter when that is safe, or type q: "
        );
        if (link.ReadLine(answers)?.ToLowerInvariant() is not ("" or "y" or "yes"))
        {
            output.WriteLine("\nNothing was moved, and the noise and the timing are as they were.");
            return false;
        }

        Plant plant = Load();
        var survey = new Survey(link, plan, output)
        {
            ValueOf = (sample, i) => ValueOf(plant, sample, i),
            Declared =
            [
                .. plant.Settings.Sensors.Select(
                    (sensor, i) =>
                        link.View.Sensors[i]! with
                        {
                            Drift = sensor.Drift,
                            ResponseMilliseconds = sensor.ResponseMilliseconds,
                            Overshoot = sensor.Overshoot,
                            Resolution = sensor.Resolution,
                        }
                ),
            ],
            OnNoise = findings =>
            {
                RequireSoundStart(plant, findings);
                SaveNoise(plant, findings, final: false);
            },
        };
        Findings findings = Run(survey, plant);
        FindingsText.PrintTable(findings, link.View, output);
        SaveNoise(plant, findings, final: true);
        if (findings.SettleAdvice(Load().Settings.SettleMilliseconds) is { } settle)
        {
            TrySave(new Change(null, "settle_ms", settle));
        }

        foreach ((int i, SensorSettings sensor) in plant.Settings.Sensors.Index())
        {
            // A response time lets the controller read early, so the overshoot is saved first.
            TrySave(sensor, "overshoot", findings.OvershootAdvice(i));
            TrySave(sensor, "response_ms", findings.ResponseAdvice(i));
            string[] gaps = [.. FindingsText.Gaps(findings, i)];
            _complete &= gaps.Length == 0;
            Array.ForEach([.. gaps, .. FindingsText.Remarks(findings, i)], text =>
                output.WriteLine($"{link.View.SensorName(i)} {text}")
            );
        }

        return _complete && (findings.Motions != null || !plan.Steps);
    }

    private static double ValueOf(Plant plant, RawMessage sample, int i) =>
        plant.External[i] is OwnSensor
            ? sample.Values[i]
            : plant.Wiring!.Sensors[i].ToUnits((float)TableSource.Of(plant, i).Require(sample.Counts[i], plant.Settings.Sensors[i].Name));

    private static bool Trips(SensorSettings sensor, double value) => value < sensor.TripMin || sensor.TripMax < value;

    // The steps are untested moves, so they need a start that is seen to be inside the limits.
    private static void RequireSoundStart(Plant plant, Findings findings)
    {
        foreach ((int i, SensorSettings sensor) in plant.Settings.Sensors.Index())
        {
            SensorWiring wiring = plant.Wiring!.Sensors[i];
            (double mean, double first, double last) = (
                findings.Sensors[i].Long.Mean,
                wiring.ToUnits(wiring.ValidMin),
                wiring.ToUnits(wiring.ValidMax)
            );
            string? problem =
                mean < Math.Min(first, last) || Math.Max(first, last) < mean
                    ? $"outside its table's {Text.Number(first)} to {Text.Number(last)}; check its wiring, or build a table that covers the start"
                : mean < sensor.Min || sensor.Max < mean
                    ? $"past its limit of {Text.Number(mean < sensor.Min ? sensor.Min : sensor.Max)}; check that it is back in its place, or choose a safe start"
                : null;
            if (problem != null)
            {
                throw new InputException($"at the start {sensor.Name} reads {Text.Number(mean, 4)}, which is {problem}");
            }
        }
    }

    private Plant Load()
    {
        Plant plant = file.Load();
        RequireSamePlant(plant, link.View);
        return plant.Wiring != null ? plant : throw new InputException($"{plant.Path} no longer has a [board] table");
    }

    // The firmware judges trips by the tables that it was built with, so they are also judged here by the new ones.
    private Findings Run(Survey survey, Plant plant)
    {
        SensorSettings[] sensors = plant.Settings.Sensors;
        void Guard(RawMessage sample)
        {
            if (sensors.Where((sensor, i) => Trips(sensor, survey.ValueOf(sample, i))).FirstOrDefault() is { } tripped)
            {
                double value = survey.ValueOf(sample, Array.IndexOf(sensors, tripped));
                throw new InputException(
                    $"{tripped.Name} read {Text.Number(value, 4)}, past its trip level, so the plant was sent to its fallback position"
                );
            }
        }

        try
        {
            link.Guard = Guard;
            return survey.Run();
        }
        catch (InputException) when (link.View.Fault is { Cause: "trip" or "clipped" } fault)
        {
            // A trip is put down to the old table only if that still shows one while the new table does not.
            link.AcceptFault();
            link.Guard = Guard;
            int source = Array.FindIndex(sensors, sensor => sensor.Name == fault.Source);
            link.WaitUntil(link.View.Milliseconds + link.View.Plant!.SettleMilliseconds);
            if (
                source < 0
                || !link.Sample(16, 30).OfType<RawMessage>().All(sample => Trips(sensors[source], sample.Values[source]))
            )
            {
                throw;
            }

            output.WriteLine(
                $"The firmware's old table for {fault.Source} shows a trip where the new one does not, so the board will not move.\n"
                    + "The noise is measured at the fallback position instead. To measure settle_ms, calibrate again after the next flash."
            );
            return survey.MeasureNoise();
        }
    }

    // Before the steps only the noise is saved, since a drift may yet turn out to be the plant settling.
    private void SaveNoise(Plant plant, Findings findings, bool final)
    {
        Plant now = Load();
        foreach ((int i, SensorNoise found) in findings.Sensors.Index())
        {
            // The converter's noise is a number of counts, which are worth most where the table is steepest.
            (SensorWiring wiring, SensorSettings sensor) = (plant.Wiring!.Sensors[i], now.Settings.Sensors[i]);
            double steepest = WiringCheck.LargestCount(wiring);
            double? noise = found.Noise * (found.Long.CountSize > 0 ? Math.Max(1, steepest / found.Long.CountSize) : 1);

            // The noise is that before rounding, so it must not be saved without its step.
            if (findings.ResolutionAdvice(i, steepest) is { } step && (float)step != sensor.Resolution)
            {
                noise = TrySave(new Change(sensor.Name, "resolution", step), final) ? noise : null;
            }

            if (noise != null && (float)Findings.RoundUp(noise.Value) != sensor.Noise)
            {
                TrySave(new Change(sensor.Name, "noise", Findings.RoundUp(noise.Value)), final);
            }

            // A few minutes cannot show that a declared drift is too large.
            if (final && found.Drift > sensor.Drift)
            {
                TrySave(new Change(sensor.Name, "drift", Findings.RoundUp(found.Drift.Value)));
            }
        }

        if (findings.SampleAdvice(now.External.Milliseconds) is { } spacing && spacing != now.Settings.SampleMilliseconds)
        {
            TrySave(new Change(null, "sample_ms", spacing), final);
        }
    }

    private void TrySave(SensorSettings sensor, string key, double? value)
    {
        if (value != null)
        {
            TrySave(new Change(sensor.Name, key, value.Value));
        }
    }

    private bool TrySave(Change change, bool final = true)
    {
        try
        {
            Save(change);
            return true;
        }
        catch (InputException refusal)
        {
            _complete &= !final;
            output.Write(
                final
                    ? $"NOT saved: {change.Sensor ?? "[timing]"} {change.Key} = {change.Value}, since with it {Text.Printable(refusal.Message)}.\n"
                    : ""
            );
            return false;
        }
    }

    private void Save(params Change[] changes)
    {
        file.Save(changes);
        Array.ForEach(changes, change => output.WriteLine($"Saved: {change.Sensor ?? "[timing]"} {change.Key} = {change.Value}"));
    }
}
