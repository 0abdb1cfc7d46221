namespace Rfw.Calibration;

/// <summary>How one sensor answered one input's probe, and the way back. Heating and cooling can differ, so both count.</summary>
internal sealed class ProbeResponse
{
    public ProbeResponse(StepRecord there, StepRecord back, SensorNoise noise)
    {
        double drift = DriftOf(there, back, noise);
        Steps = [new StepResponse(there.Without(drift), noise), new StepResponse(back.Without(drift), noise)];
        (double small, double large) = (Steps.Min(step => step.Size), Steps.Max(step => step.Size));
        bool swamped = Math.Abs(drift) * there.Length > large,
            timed = Steps.All(step => step.Outcome == StepOutcome.Timed);
        Seen = !swamped && Steps.All(step => step.Seen) && Steps[0].Change * Steps[1].Change < 0;

        // A reading that has not come back as far as it went is still on its way. One with no noise and no known step
        // may have crossed a single step, at any point of its response.
        Outcome =
            swamped ? StepOutcome.Faint
            : Steps.Any(step => step.Outcome == StepOutcome.Moving) || (timed && !(Seen && small > 0.75 * large))
                ? StepOutcome.Moving
            : timed && noise.Deviation + noise.Step > 0 ? StepOutcome.Timed
            : StepOutcome.Faint;
    }

    public StepResponse[] Steps { get; }

    public StepOutcome Outcome { get; }

    /// <summary>Whether the input was seen to move the sensor at all.</summary>
    public bool Seen { get; }

    /// <summary>Whether the sensor swung with each move, and yet ended where it began.</summary>
    public bool Swings => !Seen && Steps[0].Swing * Steps[1].Swing < 0;

    // A slow response turns round with the input, and a drift goes on as it was.
    private static double DriftOf(StepRecord there, StepRecord back, SensorNoise noise)
    {
        double LateSlope(StepRecord record)
        {
            ((Reading a, double aError), (Reading b, double bError)) = (
                noise.Level(record.Part(0.5, 0.75)),
                noise.Level(record.Part(0.75, 1))
            );
            double rise = b.Value - a.Value;
            return Math.Abs(rise) > 3 * double.Hypot(aError, bError) ? rise / (b.Seconds - a.Seconds) : 0;
        }

        (double first, double second) = (LateSlope(there), LateSlope(back));
        return first * second > 0 ? (first + second) / 2 : 0;
    }
}
