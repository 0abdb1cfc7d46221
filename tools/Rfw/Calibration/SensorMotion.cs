namespace Rfw.Calibration;

/// <summary>One input's probe, as one sensor saw it.</summary>
/// <param name="Times">How many times larger than the probe a move can be.</param>
internal sealed record ProbeEffect(string Input, double Times, ProbeResponse Response);

/// <summary>The worst that one sensor showed over every input's probe.</summary>
internal sealed class SensorMotion
{
    // The response time is this many times what was measured, which is an upper bound already.
    private const double ResponseAllowance = 1.2;

    // What inputs of different speeds can add to the overshoot.
    private const double MixedSpeeds = 0.5;

    private readonly ProbeResponse[] _seen;

    public SensorMotion(ProbeEffect[] effects, SensorNoise noise)
    {
        ProbeEffect[] timed = [.. effects.Where(effect => effect.Response.Outcome == StepOutcome.Timed)],
            faint = [.. effects.Where(effect => effect.Response is { Outcome: StepOutcome.Faint, Seen: true })];
        _seen = [.. timed.Concat(faint).Select(effect => effect.Response)];
        FaintInputs = [.. faint.Select(effect => effect.Input)];
        SwingInputs = [.. effects.Where(effect => effect.Response.Swings).Select(effect => effect.Input)];
        foreach (ProbeEffect effect in timed)
        {
            foreach (StepResponse step in effect.Response.Steps)
            {
                TimeConstant = Math.Max(TimeConstant, step.TimeConstant);
                Settling = Math.Max(Settling, step.Settling(effect.Times, Math.Max(noise.Scatter / 10, step.Size / 1e4)));
            }
        }

        // A faint effect can still be seen to be slower than those that were timed.
        bool slower = faint.Any(effect => effect.Response.Steps.All(step => step.Quickest > ResponseAllowance * TimeConstant));
        Outcome =
            effects.Any(effect => effect.Response.Outcome == StepOutcome.Moving) ? StepOutcome.Moving
            : timed.Length == 0 || slower || SwingInputs.Length > 0 ? StepOutcome.Faint
            : StepOutcome.Timed;
    }

    public StepOutcome Outcome { get; }

    /// <summary>The inputs that moved the sensor, but too little to be timed.</summary>
    public string[] FaintInputs { get; }

    /// <summary>The inputs that swung the sensor but left no lasting change, which no share of their effect can bound.</summary>
    public string[] SwingInputs { get; }

    /// <summary>The longest that was timed, in seconds.</summary>
    public double TimeConstant { get; }

    /// <summary>The seconds until a move across every input's whole range is within a tenth of the noise of its end.</summary>
    public double Settling { get; }

    /// <summary>It needs over a second for nine tenths of some input's effect, both there and back.</summary>
    public bool Slow =>
        Outcome == StepOutcome.Timed
        && _seen.Any(probe => probe.Outcome == StepOutcome.Timed && probe.Steps.All(s => Math.Log(10) * s.TimeConstant > 1));

    /// <summary>The response time to declare, in seconds; null unless it was timed.</summary>
    public double? Response => Outcome == StepOutcome.Timed ? ResponseAllowance * Math.Log(10) * TimeConstant : null;

    /// <summary>The most that one input's step was seen to overshoot.</summary>
    public double OwnOvershoot => _seen.SelectMany(probe => probe.Steps).Select(step => step.Overshoot).DefaultIfEmpty().Max();

    /// <summary>Whether its inputs act at different speeds or, where that would matter, cannot be shown to act at one.</summary>
    public bool Mixed =>
        _seen.Length > 1
        && (
            OwnOvershoot > 0
            || (FaintInputs.Length > 0 && Slow)
            || _seen.Any(a => _seen.Any(b => a != b && a.Steps.Any(step => b.Steps.Any(step.DiffersFrom))))
        );

    /// <summary>The overshoot to declare; null unless it was timed, and can stray.</summary>
    public double? Overshoot =>
        Outcome == StepOutcome.Timed && (Mixed || OwnOvershoot > 0)
            ? (Mixed ? MixedSpeeds : 0) + (NoiseAnalysis.Allowance * OwnOvershoot)
            : null;
}
