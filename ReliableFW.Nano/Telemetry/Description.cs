namespace ReliableFW.Nano.Telemetry;

/// <summary>
/// Formats the lines that describe a plant, once, at set-up. Their text is smaller than the settings, which are then let go.
/// </summary>
internal static class Description
{
    private const int MostNameCharacters = 64;
    private const int MostFormulaCharacters = 4000;
    private const int FormulaChunk = 96;

    /// <summary>The plant's line, then one for each input, sensor, known limit and part of the formula.</summary>
    public static byte[][] Lines(Settings settings, string? formula, bool measured, LineBuilder line)
    {
        byte[] text = LineBuilder.Escape(formula, MostFormulaCharacters);
        int parts = (text.Length + FormulaChunk - 1) / FormulaChunk,
            next = 0;
        byte[][] lines = new byte[1 + settings.Inputs.Length + settings.Sensors.Length + settings.Limits.Length + parts][];
        lines[next++] = LineBuilder.Copy(Plant(line, settings, parts, measured));
        for (int j = 0; j < settings.Inputs.Length; j++)
        {
            lines[next++] = LineBuilder.Copy(Input(line, j, settings.Inputs[j]));
        }

        for (int i = 0; i < settings.Sensors.Length; i++)
        {
            lines[next++] = LineBuilder.Copy(Sensor(line, i, settings.Sensors[i]));
        }

        for (int k = 0; k < settings.Limits.Length; k++)
        {
            lines[next++] = LineBuilder.Copy(Known(line, k, settings.Limits[k]));
        }

        for (int part = 0; part < parts; part++)
        {
            line.Begin("objective i=# text=#").Whole(part).Text(text, part * FormulaChunk, (part + 1) * FormulaChunk);
            lines[next++] = LineBuilder.Copy(line);
        }

        return lines;
    }

    /// <summary>The most bytes that a name or a unit of this plant takes in a line.</summary>
    public static int LongestLabel(Settings settings)
    {
        int longest = Longer(0, settings.Name);
        foreach (InputSettings input in settings.Inputs)
        {
            longest = Longer(Longer(longest, input.Name), input.Unit);
        }

        foreach (SensorSettings sensor in settings.Sensors)
        {
            longest = Longer(Longer(longest, sensor.Name), sensor.Unit);
        }

        foreach (KnownLimit limit in settings.Limits)
        {
            longest = Longer(longest, limit.Name);
        }

        return longest;
    }

    private static LineBuilder Plant(LineBuilder line, Settings settings, int parts, bool measured) =>
        line.Begin("plant name=# inputs=# sensors=# goal=# risk=# settle_ms=# parts=# known=# cost=#")
            .Text(Label(settings.Name))
            .Whole(settings.Inputs.Length)
            .Whole(settings.Sensors.Length)
            .Word("minimize maximize", settings.Maximize ? 1 : 0)
            .Float(settings.Risk)
            .Whole(settings.SettleMilliseconds)
            .Whole(parts)
            .Whole(settings.Limits.Length)
            .Word("model measured", measured ? 1 : 0);

    private static LineBuilder Input(LineBuilder line, int index, InputSettings input) =>
        line.Begin("input i=# name=# unit=# min=# max=# start=#")
            .Whole(index)
            .Text(Label(input.Name))
            .Text(Label(input.Unit))
            .Float(input.Min)
            .Float(input.Max)
            .Float(input.Start);

    private static LineBuilder Sensor(LineBuilder line, int index, SensorSettings sensor) =>
        line.Begin("sensor i=# name=# unit=# min=# max=# noise=# tolerance=# curvature=# drift=# response_ms=# overshoot=# resolution=#")
            .Whole(index)
            .Text(Label(sensor.Name))
            .Text(Label(sensor.Unit))
            .Float(sensor.Min)
            .Float(sensor.Max)
            .Float(sensor.Noise)
            .Float(sensor.Tolerance)
            .Float(LargestCurvature(sensor))
            .Float(sensor.Drift)
            .Whole(sensor.ResponseMilliseconds)
            .Float(sensor.Overshoot)
            .Float(sensor.Resolution);

    private static LineBuilder Known(LineBuilder line, int index, KnownLimit limit) =>
        line.Begin("known i=# name=# min=# max=#").Whole(index).Text(Label(limit.Name)).Float(limit.Min).Float(limit.Max);

    private static byte[] Label(string? text) => LineBuilder.Escape(text, MostNameCharacters);

    private static int Longer(int longest, string? label)
    {
        int length = Label(label).Length;
        return longest < length ? length : longest;
    }

    private static float LargestCurvature(SensorSettings sensor)
    {
        float largest = sensor.Curvature;
        for (int j = 0; sensor.Curvatures != null && j < sensor.Curvatures.Length; j++)
        {
            largest = largest < sensor.Curvatures[j] ? sensor.Curvatures[j] : largest;
        }

        return largest;
    }
}
