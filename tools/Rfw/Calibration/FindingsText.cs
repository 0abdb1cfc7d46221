using Rfw.Commands;
using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <summary>Tells the user what a survey found.</summary>
internal static class FindingsText
{
    // With these the table fits 80 columns.
    private const int SensorsAcross = 3;
    private const int CellWidth = 17;

    public static void PrintTable(Findings findings, PlantView view, TextWriter output)
    {
        foreach (int[] sensors in Enumerable.Range(0, findings.Sensors.Length).Chunk(SensorsAcross))
        {
            (string Label, string Value)[][] columns = [.. sensors.Select(i => Column(findings, i))];
            output.WriteLine();
            output.PrintTable(
                ["sensor", .. sensors.Select(i => Cell(view.SensorName(i)))],
                columns[0].Select((cell, row) => (string[])[cell.Label, .. columns.Select(c => Cell(c[row].Value))])
            );
        }

        output.WriteLine();
    }

    /// <summary>The lines for the plant file, with each warning as a comment.</summary>
    public static void PrintAdvice(Findings findings, PlantView view, TextWriter output)
    {
        void Line(string key, double? value) => output.Write(value == null ? "" : $"{key} = {Text.Number(value.Value, 9)}\n");
        output.WriteLine("Put these in the plant file. Each has its margin already.\n[timing]");
        Line("settle_ms", findings.SettleAdvice(view.Plant!.SettleMilliseconds));
        Line("sample_ms", findings.SampleMilliseconds);
        foreach ((int i, SensorNoise sensor) in findings.Sensors.Index())
        {
            output.WriteLine($"# [[sensor]] {view.SensorName(i)}");
            Line("noise", sensor.Noise is { } noise ? Findings.RoundUp(noise) : null);
            Line("drift", sensor.Drift is { } drift ? Findings.RoundUp(drift) : null);
            Line("resolution", findings.ResolutionAdvice(i));
            Line("response_ms", findings.ResponseAdvice(i));
            Line("overshoot", findings.OvershootAdvice(i));
            foreach (string remark in Gaps(findings, i).Concat(Remarks(findings, i)))
            {
                output.WriteLine($"# It {remark}");
            }
        }
    }

    /// <summary>What could not be measured, and the remedy. Each follows the sensor's name.</summary>
    public static IEnumerable<string> Gaps(Findings findings, int sensor)
    {
        if (findings.Sensors[sensor].Long.SafeNoise == 0)
        {
            yield return "never changed at the start: it is stuck or clipped, or reads in steps. For steps, declare their size as its resolution, and calibrate again.";
        }
        else if (findings.Motions?[sensor].SwingInputs is [_, ..] inputs)
        {
            yield return $"swung in answer{To(inputs)} and came back to where it was, which no response_ms or overshoot can describe. Make settle_ms outlast the swing, and leave room for it in the limits.";
        }
        else if (findings.Motions?[sensor] is { Outcome: StepOutcome.Faint } faint)
        {
            yield return $"responded too little{To(faint.FaintInputs)} to be timed, so it gets no response_ms or overshoot, and settle_ms may be too short for it. Use a larger probe. A pass/fail sensor cannot be used.";
        }

        if (findings.Sensors[sensor].Independence == null)
        {
            yield return "never gave independent readings, so no noise or sample_ms is safe yet. Let the plant warm up, or use a longer --watch.";
        }

        if (findings.Motions?[sensor].Outcome == StepOutcome.Moving)
        {
            yield return "was still moving when the longest wait for a step ended, so it gets no response_ms or overshoot. Either settle_ms is too short for it, or it wanders: declare its drift.";
        }
    }

    /// <summary>What is allowed for, but better cured. Each follows the sensor's name.</summary>
    public static IEnumerable<string> Remarks(Findings findings, int index)
    {
        SensorNoise sensor = findings.Sensors[index];
        if (sensor is { Staircase: { Certain: false } two, Long.Resolution: 0 })
        {
            yield return $"showed only two values, {Text.Number(two.Step, 3)} apart. If that is its step, declare it as its resolution.";
        }

        if (findings.Motions?[index] is { Outcome: StepOutcome.Timed } motion)
        {
            if (motion.FaintInputs.Length > 0)
            {
                yield return $"responded{To(motion.FaintInputs)} too faintly to be timed, though no slower than to the rest as far as could be seen. A larger probe would make sure.";
            }

            if (motion.Mixed)
            {
                yield return "may answer its inputs at different speeds, so a move of several can swing it past both ends. An overshoot of 0.5 more than any one input's covers that.";
            }
        }

        if (sensor.Hum is { } hum)
        {
            yield return $"picks up {(hum.IsMains ? "mains hum" : "a tone")}, which the noise covers and sample_ms avoids. Shielding or a filter would speed the run.";
        }

        if (sensor.Drift != null)
        {
            yield return "drifted. If the plant was only warming up, calibrate again once it is warm.";
        }

        if (sensor.Brief.Spikes + sensor.Long.Spikes > 0)
        {
            yield return "has spikes, which the noise leaves out. Frequent ones are a fault: check its wiring.";
        }
    }

    private static string Cell(string text) => LimitTable.Clip(text, CellWidth);

    private static (string Label, string Value)[] Column(Findings findings, int index)
    {
        SensorNoise sensor = findings.Sensors[index];
        SensorMotion? timed = findings.Motions?[index] is { Outcome: StepOutcome.Timed } motion ? motion : null;
        return
        [
            ("mean", Text.Number(sensor.Long.Mean)),
            ("deviation", Text.Number(sensor.Deviation, 3)),
            ("step", sensor.Staircase is { Certain: true } stairs ? Text.Number(stairs.Step, 3) : "none seen"),
            ("hum", sensor.Hum is { } hum ? $"{Text.Number(hum.Amplitude, 2)} at {Text.Number(hum.Hertz, 3)} Hz" : "none"),
            ("independent at", sensor.Independence is { } seconds ? Text.Duration(seconds) : "never"),
            ("drift an hour", sensor.Drift == null ? $"under {Plain(sensor.DriftBound)}" : Plain(sensor.Long.Drift)),
            ("spikes", $"{sensor.Brief.Spikes + sensor.Long.Spikes}"),
            ("time constant", timed == null ? "not timed" : Text.Duration(timed.TimeConstant)),
            ("overshoot", timed?.OwnOvershoot switch { null => "not timed", 0 => "none seen", { } o => Text.Number(o, 2) }),
        ];
    }

    private static string To(string[] inputs) => inputs.Length == 0 ? "" : $" to {string.Join(" and ", inputs)}";

    // Two digits, with no exponent for hundreds and thousands.
    private static string Plain(double value) =>
        Text.Number(value, Math.Abs(value) < 99 ? 2 : (int)Math.Log10(1 + Math.Abs(value)) + 1);
}
