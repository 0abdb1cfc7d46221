namespace ReliableFW.Nano.Esp32;

/// <summary>The error that a board adds to a sensor's readings, and that averaging never removes. All in the sensor's unit.</summary>
internal static class LeastTolerance
{
    // The curves are compared at every multiple of this many counts, which takes in the ESP32's corners.
    private const int Spacing = 32;

    /// <summary>What a table that is right at its points leaves between them, on any part, within the valid range.</summary>
    public static float OfConverter(Chip chip, SensorWiring sensor)
    {
        ConverterCurve curve = new(chip);
        float bend = 0;
        for (int at = 0; at + 2 < sensor.Calibration.Length; at += 2)
        {
            for (float part = 0; part <= 1; part += 0.5f)
            {
                bend = Larger(bend, Bend(curve, part, sensor, at));
            }
        }

        // On a straight stretch, what is left is float32's rounding.
        float count = WiringCheck.LargestCount(sensor);
        return (bend < count / 100 ? 0 : bend) + WiringCheck.ErrorCounts(sensor) * count;
    }

    /// <summary>What comes of steps that fall between an output's levels: the pin is then up to half a level from the position.</summary>
    public static float OfSteps(Settings settings, Wiring wiring, int sensor)
    {
        SensorWiring input = wiring.Sensors[sensor];
        float span = Size(input.ToUnits(input.ValidMax) - input.ToUnits(input.ValidMin)),
            error = 0;
        for (int j = 0; j < wiring.Inputs.Length; j++)
        {
            InputSettings actuator = settings.Inputs[j];
            OutputScale scale = new(actuator, wiring, j);
            if (!scale.StepsAreLevels)
            {
                // A probe's reading stays in the valid range, which bounds the slope at the start. Curvature adds to it elsewhere.
                float range = actuator.Max - actuator.Min,
                    reach = actuator.Probe < range / 2 ? actuator.Probe : range / 2,
                    probe = Larger(1, (int)(reach / actuator.Resolution)) * actuator.Resolution;
                float slope =
                    span * range / Larger(scale.Step, probe - scale.Step)
                    + 2 * LargestCurvature(settings.Sensors[sensor]) * (wiring.Inputs.Length + 1);
                error += slope * scale.Step / 2 / range;
            }
        }

        return error;
    }

    private static float LargestCurvature(SensorSettings sensor)
    {
        float largest = sensor.Curvature;
        for (int j = 0; sensor.Curvatures != null && j < sensor.Curvatures.Length; j++)
        {
            largest = Larger(largest, sensor.Curvatures[j]);
        }

        return largest;
    }

    // How far the curve strays from the line between the table's point at an index and the next.
    private static float Bend(ConverterCurve curve, float part, SensorWiring sensor, int at)
    {
        float[] table = sensor.Calibration;
        float left = table[at],
            right = table[at + 2],
            first = Larger(left, sensor.ValidMin),
            last = right < sensor.ValidMax ? right : sensor.ValidMax;
        float atLeft = curve.Millivolts(part, left),
            rise = curve.Millivolts(part, right) - atLeft,
            worst = 0;
        for (int grid = (int)first / Spacing * Spacing; 0 < rise && first < last && grid < last + Spacing; grid += Spacing)
        {
            float counts = Larger(first, grid < last ? grid : last);
            worst = Larger(worst, Size((curve.Millivolts(part, counts) - atLeft) / rise - (counts - left) / (right - left)));
        }

        return worst * Size(table[at + 3] - table[at + 1]);
    }

    private static float Larger(float a, float b) => a < b ? b : a;

    private static float Size(float x) => x < 0 ? -x : x;
}
