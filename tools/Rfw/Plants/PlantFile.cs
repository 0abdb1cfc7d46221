using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Formulas;
using Rfw.Plants.Parts;

namespace Rfw.Plants;

/// <summary>Reads a plant file; docs/reference/plant-file.md lists the keys.</summary>
internal static class PlantFile
{
    public const int MaxCharacters = 256 * 1024;
    private const int Format = 1;

    private static readonly string[] TraceColumns = ["run", "kind", "readings"];

    public static Plant Load(string path)
    {
        using StreamReader reader = TextFiles.Open(path);
        char[] buffer = new char[MaxCharacters + 1];
        int count = reader.ReadBlock(buffer);
        return count > MaxCharacters
            ? throw new InputException($"{path}: a plant file may have at most {MaxCharacters} characters")
            : Parse(path, new string(buffer, 0, count));
    }

    public static Plant Parse(string path, string text)
    {
        text = Text.OtherSpaces.Aggregate(text, (plain, space) => plain.Replace(space, ' '));
        KeyTable root = KeyTable.Parse(path, text.Replace("\r\n", "\n").Replace('\r', '\n'));
        if (!root.Keys.Any())
        {
            throw new InputException(
                $"{path} {(string.IsNullOrWhiteSpace(text) ? "is empty" : "has only comments")}; if it is open in an editor, save it, "
                    + "or write a starter file with: rfw new FILE"
            );
        }

        if (root.Integer("format") is not (null or Format))
        {
            throw root.Error("format", $"is not {Format}, the version that this rfw reads");
        }

        root.Only(
            "format",
            "name",
            "risk",
            "recoveries",
            "accuracy",
            "method",
            "radius",
            "max_readings",
            "max_rounds",
            "max_hours",
            "batch_constant",
            "define",
            "objective",
            "input",
            "sensor",
            "limit",
            "timing",
            "board",
            "simulation"
        );
        KeyTable objective = root.Table("objective").Only("minimize", "maximize", "known_optimum", "gradient_noise");
        KeyTable[] inputs = root.Tables("input", Settings.MaxInputs),
            sensors = root.OptionalTables("sensor", Settings.MaxSensors),
            limits = root.OptionalTables("limit", Settings.MaxLimits);
        InputSettings[] actuators = [.. inputs.Select(ReadInput)];
        var settings = new Settings(actuators, [.. sensors.Select(sensor => ReadSensor(sensor, actuators))])
        {
            Maximize = objective.Has("maximize"),
        };
        RequireUniqueNames(inputs);
        RequireUniqueNames([.. sensors, .. limits.Where(limit => limit.Has("name"))]);
        ReadOptions(root, settings);
        if (settings.Maximize == objective.Has("minimize"))
        {
            throw objective.Error("minimize", "or maximize must be given, and not both");
        }

        var formulas = new FormulaKeys(root.Table("define"), settings);
        Formula?[] truth = [.. sensors.Select(formulas.Truth)];
        (Formula cost, Formula? measured) = formulas.Objective(objective, truth);
        settings.Limits = [.. limits.Select(formulas.Limit)];
        if (measured != null && objective.Has("gradient_noise"))
        {
            throw objective.Error(
                "gradient_noise",
                "is for an objective in the inputs alone; a measured one has its sensors' noise"
            );
        }

        (Wiring? wiring, ExternalSensors external) = WiringKeys.Read(root, inputs, sensors, settings);
        return new Plant(path, settings, cost)
        {
            MeasuredObjective = measured,
            Truth = truth,
            KnownOptimum = objective.Number("known_optimum"),
            GradientNoise = ReadGradientNoise(objective, inputs.Length),
            Wiring = wiring,
            External = external,
            KeepsRecord = root.Table("board").Flag("record") ?? true,
            HeapBytes = WiringKeys.HeapBytes(root.Table("board")),
            FlashMegabytes = WiringKeys.FlashMegabytes(root.Table("board")),
            LagMilliseconds = root.Table("simulation").Only("lag_ms").Integer("lag_ms") ?? settings.SettleMilliseconds / 10f,
            GivesLag = root.Table("simulation").Has("lag_ms"),
            Dynamics = [.. sensors.Select(DynamicsKeys.Read)],
        };
    }

    private static void ReadOptions(KeyTable root, Settings settings)
    {
        settings.Name = root.Label("name") ?? throw root.Error("name", "is missing");
        settings.Risk = root.Float("risk") ?? settings.Risk;
        settings.Recoveries = root.Integer("recoveries") ?? 0;
        settings.Accuracy = root.Float("accuracy") ?? 0;
        settings.Method = root.Choice<Method>("method") ?? settings.Method;
        settings.Radius = root.Choice<ConfidenceRadius>("radius") ?? settings.Radius;
        settings.MaxReadings = root.Count("max_readings", (long)Scalar.Huge) ?? 0;
        settings.MaxHours = root.Float("max_hours") ?? 0;
        settings.MaxRounds = root.Integer("max_rounds") ?? 0;
        settings.BatchConstant = root.Float("batch_constant") ?? settings.BatchConstant;
        root.Check(() => SettingsCheck.Validate(settings));

        KeyTable timing = root.Table("timing").Only("settle_ms", "sample_ms", "stuck_readings");
        settings.SettleMilliseconds = timing.Integer("settle_ms") ?? settings.SettleMilliseconds;
        settings.SampleMilliseconds = timing.Integer("sample_ms") ?? settings.SampleMilliseconds;
        settings.StuckReadings = timing.Integer("stuck_readings") ?? settings.StuckReadings;
        timing.Check(() => SettingsCheck.Validate(settings));
    }

    private static InputSettings ReadInput(KeyTable table)
    {
        table.Only(
            "name",
            "min",
            "max",
            "start",
            "probe",
            "unit",
            "resolution",
            "ramp_step",
            "slew",
            "fallback",
            "pin",
            "output",
            "duty_at_min",
            "duty_at_max"
        );
        string name = table.Label("name") ?? throw table.Error("name", "is missing");
        if (!FormulaParser.IsName(name) || TraceColumns.Contains(name))
        {
            throw table.Error(
                "name",
                $"'{name}' must be letters, digits and _, not begin with a digit, and not be a function, run, kind or readings"
            );
        }

        float Required(string key) => table.Required(key, table.Float);
        var input = new InputSettings(name, Required("min"), Required("max"), Required("start"), Required("probe"))
        {
            Unit = table.Label("unit"),
            Resolution = table.Float("resolution") ?? 0,
            RampStep = table.Float("ramp_step") ?? 0,
            Slew = table.Float("slew") ?? 0,
            Fallback = table.Float("fallback") ?? Required("start"),
        };
        table.Check(() => SettingsCheck.Validate(input));
        return input;
    }

    private static SensorSettings ReadSensor(KeyTable table, InputSettings[] inputs)
    {
        table.Only([
            "name",
            "min",
            "max",
            "noise",
            "tolerance",
            "curvature",
            "drift",
            "response_ms",
            "overshoot",
            "resolution",
            "simulate",
            .. DynamicsKeys.Names,
            "unit",
            "trip_min",
            "trip_max",
            .. PartKeys.Names,
        ]);
        var sensor = new SensorSettings(
            table.Label("name") ?? throw table.Error("name", "is missing"),
            table.Required("noise", table.Float)
        )
        {
            Unit = table.Label("unit"),
            Min = table.Float("min") ?? SensorSettings.NoMin,
            Max = table.Float("max") ?? SensorSettings.NoMax,
            Tolerance = table.Float("tolerance") ?? 0,
            Drift = table.Float("drift") ?? 0,
            ResponseMilliseconds = table.Integer("response_ms") ?? 0,
            Overshoot = table.Float("overshoot") ?? 0,
            Resolution = table.Float("resolution") ?? 0,
            TripMin = table.Float("trip_min") ?? SensorSettings.NoMin,
            TripMax = table.Float("trip_max") ?? SensorSettings.NoMax,
        };
        CurvatureKey.Read(table, inputs, sensor);
        table.Check(() => SettingsCheck.Validate(sensor));
        return sensor;
    }

    private static double[]? ReadGradientNoise(KeyTable objective, int inputs) =>
        objective.Numbers("gradient_noise") switch
        {
            null => null,
            var noise when (noise.Length != 1 && noise.Length != inputs) || noise.Min() < 0 => throw objective.Error(
                "gradient_noise",
                "must be a number of at least 0, or a list with one for each input"
            ),
            var noise when noise.Max() == 0 => null,
            var noise => [.. Enumerable.Range(0, inputs).Select(input => noise[input % noise.Length])],
        };

    private static void RequireUniqueNames(KeyTable[] tables)
    {
        if (tables.GroupBy(table => table.String("name")).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw twice.Last().Error("name", $"'{twice.Key}' is used twice");
        }
    }
}
