using System.Globalization;
using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Checks;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>How a run ended, and what to do about it, in plain words.</summary>
/// <param name="Outcome">The protocol's word for the fault, or else for the status.</param>
/// <param name="Blocking">The limit, sensor or input concerned.</param>
/// <param name="Left">The optimiser's estimates.</param>
/// <param name="Seconds">The plant's time; NaN if the run's beginning was not seen.</param>
/// <param name="Readings">How many were taken.</param>
internal sealed record Ending(string Outcome, string? Blocking, Remainder Left, double Seconds, long Readings)
{
    // Noise falls as the root of the time.
    private const int TimesLongerToHalve = 4;

    /// <summary>The run broke a limit, so its own claims of safety are void.</summary>
    public bool BrokeLimit { get; init; }

    /// <summary>It ran on the virtual board, which has a budget of readings of its own.</summary>
    public bool OnVirtualBoard { get; init; }

    /// <summary>The cost is read from a sensor.</summary>
    public bool Measured { get; init; }

    /// <summary>The plant declares a drift, so no position is safe for good.</summary>
    public bool Drifts { get; init; }

    /// <summary>Each input's name, and where the run left it.</summary>
    public IEnumerable<KeyValuePair<string, float>> Position { get; init; } = [];

    private string Limit => Blocking == null ? "a limit" : $"the limit {Blocking}";

    private string SafeToHold => $"The position is safe to hold{(Drifts ? " only for a while, since the plant drifts" : "")}";

    private string ToGoFurther => $"{SafeToHold}. To go further";

    // The values are given in full, since a rounded start can lie outside a narrow band.
    private string NewRun =>
        "A run's first moves are not tested for safety, so run rfw check after you type "
        + string.Join(", ", Position.Select(input => $"start = {input.Value.ToString(CultureInfo.InvariantCulture)} on '{input.Key}'"));

    public static Ending Of(RunResult run) =>
        new(
            run.Fault == Fault.None ? Text.Word(run.Status) : Text.Word(run.Fault),
            run.Blocking,
            new Remainder(run.EstimatedGap) { Gain = run.EstimatedGain, Unavoidable = run.UnavoidableGap },
            run.Seconds,
            run.Readings
        )
        {
            BrokeLimit = run.Violations > 0,
            OnVirtualBoard = run.Simulated == Simulated.Board,
            Position = run.Position,
        };

    /// <summary>The outcome's word, its meaning and the remedy. A plant adds its own numbers.</summary>
    public string Explain(Plant? plant) =>
        (
            plant == null
                ? this
                : this with
                {
                    Measured = plant.MeasuredObjective != null,
                    Drifts = plant.Drifts(),
                    Left = Left with { Unit = UnitOfObjective(plant), Maximize = plant.Settings.Maximize },
                }
        ).Words(plant);

    // Only an objective that is just one input or sensor has a unit that the file names.
    private static string? UnitOfObjective(Plant plant) =>
        plant
            .Settings.Inputs.Select(input => (input.Name, input.Unit))
            .Concat(plant.Settings.Sensors.Select(sensor => (sensor.Name, sensor.Unit)))
            .FirstOrDefault(named => named.Name == plant.DeviceObjective.Source.Trim().TrimStart('-'))
            .Unit;

    private string Words(Plant? plant) =>
        Outcome switch
        {
            "running" or "converged" or "budget-spent" or "stalled" or "precision-floor" or "tolerance-floor" or "no-slope"
            or "too-curved" or "return-path-full" when BrokeLimit =>
                $"{Outcome}, but it broke a limit, so its result is not shown to be safe",
            "running" => "running: the simulated time ended while the controller was still at work",
            "converged" => $"converged: {Converged(plant)}. Hold the position",
            "budget-spent" => $"budget-spent: {Budget(plant)}",
            "stalled" => $"stalled: {Stalled()}",
            "precision-floor" => $"precision-floor: the board's seven-digit arithmetic allows no better. {Left.Estimate}. {ToGoFurther}, "
                + "take large constants out of the objective and the readings, or narrow the ranges",
            "tolerance-floor" => $"tolerance-floor: {ToleranceFloor(plant)}",
            "no-slope" => $"no-slope: the {(Measured ? "measured cost read alike, within its noise," : "cost was the same")} "
                + $"wherever it was tried, so a better position may lie elsewhere. {ToGoFurther}, "
                + "choose a start where the cost answers to the inputs, or longer probes if they are safe",
            "too-curved" => $"too-curved: the curvature of {Limit} makes every safe move too short to help. "
                + $"{Left.Estimate}. {ToGoFurther}, {LessCurvature(plant)}",
            "return-path-full" => $"return-path-full: the board remembers a safe return path to the start, and all 64 waypoints of it are used. "
                + $"{Left.Estimate}. {ToGoFurther}, narrow the ranges, or begin a new run here. {NewRun}",
            "start-unsafe" => $"start-unsafe: the start breaks {Limit}{StartRemedy(plant)}",
            "start-not-shown-safe" when plant != null && new StartAdvice(plant).CurvatureAtFault() is { } cause =>
                $"start-not-shown-safe: the start has room enough, but {cause}",
            "start-not-shown-safe" => $"start-not-shown-safe: the start is too near {Limit}{StartRemedy(plant)}",
            "model-failed" =>
                "model-failed: the objective or its slope cannot be worked out at a position that is safe; correct it, or narrow the inputs' ranges",
            "cornered" =>
                $"cornered: drift toward {Limit} left no position that could be shown safe. Widen the inputs' ranges, or shorten settle_ms",
            _ => $"fault {Outcome}{(Blocking == null ? "" : $" on {Blocking}")}: {FaultRemedy(plant)}",
        };

    private Boundary? LimitIn(Plant? plant) =>
        plant == null ? null : Array.Find(Boundary.AllOf(plant), limit => limit.Name == Blocking);

    private string Converged(Plant? plant)
    {
        // Telemetry does not carry the accuracy, but where it has the gain, nothing else is left to end a run so.
        string? accuracy =
            plant == null ? (Left is { Gain: not null, IsSmall: false, IsMostlyUnavoidable: false } ? "that was asked for" : null)
            : plant.Settings.Accuracy > 0 ? $"of {Left.Amount(plant.Settings.Accuracy, 6)}"
            : null;
        return Left.Gap == null ? "no move helps any more, but what is left to gain is unknown"
            : accuracy != null ? $"the accuracy {accuracy} is met. {Left.Most}"
            : Left.IsSmall ? $"under 1% is left to gain. {Left.Most}"
            : Left.IsMostlyUnavoidable ? $"as near the best as the sensors' tolerances and the inputs' steps allow. {Left.WithFloor}"
            : $"no move helps any more. {Left.Estimate}";
    }

    private string Stalled() =>
        Measured
            ? "no move improves the measured cost, but this may not be the best position. The cost may have a sharp corner "
                + $"or a narrow ridge, or an input may span several powers of ten. {Left.Estimate}. {ToGoFurther}, "
                + $"give such an input as its logarithm, or begin a new run here with narrower ranges and shorter probes. {NewRun}"
            : "the objective has a sharp corner, a jump or an edge here, so no move helps, but this may not be the best position. "
                + $"{Left.Estimate}. {ToGoFurther}, smooth the objective, as sqrt(x^2 + 0.01) does abs(x), or try another start";

    private string ToleranceFloor(Plant? plant)
    {
        // Older firmware does not send the unavoidable part, and ended so only at the floor.
        bool cramped = Left is { Unavoidable: not null, IsMostlyUnavoidable: false } or { Gap: null };
        string remedy =
            LimitIn(plant) is { } limit && new Clearance(plant!, limit) is { Steady: > 0 } clearance
                ? $"{(clearance.CoarseInput is { } coarse ? $"give '{coarse}' finer steps, or " : "")}cut the room that every position keeps: {clearance.SteadyParts}"
                : "calibrate for a smaller tolerance, or use finer steps";
        return $"the sensors' tolerances or the inputs' steps {(cramped ? "leave too little room to move on" : "allow no better")}"
            + $"{(Blocking == null ? "" : $" beside {Limit}")}, and time will not help. "
            + $"{(Left.IsMostlyUnavoidable ? Left.WithFloor : Left.Estimate)}. "
            + $"{ToGoFurther}, {(cramped ? "widen the limits, or " : "")}{remedy}";
    }

    // A known limit's curvature comes from its formula, and a sensor may have its list already.
    private string LessCurvature(Plant? plant)
    {
        if (plant != null && FarCornerCheck.Advice(plant) is { } advice)
        {
            return $"note that {advice}";
        }

        bool listHelps =
            LimitIn(plant) is not { } limit
            || (plant!.Start.Length > 1 && plant.Settings.Sensors.ElementAtOrDefault(limit.Channel) is { Curvatures: null });
        return $"{(listHelps ? "declare a curvature for each input, or " : "")}narrow the ranges to leave out the parts that bend most. "
            + "rfw check then gives the curvatures to type";
    }

    private string StartRemedy(Plant? plant)
    {
        // A controller's fault names the sensor, but not the side.
        Boundary? limit = LimitIn(plant)
            ?? (plant == null ? [] : Boundary.AllOf(plant))
                .Where(side => side.Owner == Blocking)
                .MinBy(side => side.Slack(plant!.Start));
        return limit != null && ResolutionCheck.TooCoarse(plant!, limit) is { } coarse ? $": {coarse}"
            : limit?.Truth == null ? "; choose a start further inside"
            : $": {StartCheck.Standing(plant!, limit)}. To run, {new StartAdvice(plant!).Remedy()}";
    }

    private string Budget(Plant? plant)
    {
        bool timed = !double.IsNaN(Seconds);
        string hours = timed
                ? $"max_hours = {Text.Number(Math.Max(0.01, TimesLongerToHalve * Seconds / RunLength.SecondsPerHour), 2)}"
                : "four times the max_hours",
            spent = $"the budget ran out after {(timed ? $"{Text.Duration(Seconds)} and " : "")}{Text.Count(Readings)} readings";
        long most = plant?.Settings.MaxReadings ?? 0;
        bool counted =
            most > 0
            || Readings == BoardSimulator.DefaultReadings
            || (OnVirtualBoard && Readings > BoardSimulator.DefaultReadings);
        string longer =
            (counted ? $"max_readings = {TimesLongerToHalve * Readings}, and no less than {hours}" : hours)
            + (plant?.Settings is { MaxRounds: > 0 } or { Method: not Method.Adaptive } ? ", with more max_rounds" : "");
        return Drifts
                ? $"{spent}. {SafeToHold}. Remove max_hours and max_readings to keep following the drift"
            : Left.Gap is { } gap
                ? $"{spent}. {Left.Estimate}. {SafeToHold}. More readings would average out more noise, and four times the time "
                    + $"would leave about {Left.Amount((gap + Math.Min(Left.Unavoidable ?? 0, gap)) / 2)}: type {longer}"
            : $"{spent}. {Left.Estimate}. If the inputs never left the start, it may be too near a limit. "
                + $"For four times as long, type {longer}";
    }

    private string FaultRemedy(Plant? plant)
    {
        SensorSettings? sensor = plant?.Settings.Sensors.FirstOrDefault(sensor => sensor.Name == Blocking);
        string Declared(string key, float? value) => value is { } known ? $"{key} of {Text.Number(known)}" : key;
        const string Back = "back at the fallback position";
        return Outcome switch
        {
            "actuator-failed" => "the heartbeat has stopped, since an output failed and its position is not known. Check its pin",
            "lease-expired" =>
                "the plant drifts, and went unread for too long to be sure that it is safe. Remove any max_hours and max_readings",
            "sensor-failed" => $"{Back}, since a read failed. Check the sensor and its wiring",
            "clipped" =>
                $"{Back}, since a reading left the converter's valid range. Check the wiring; rfw check says whether the start is outside that range",
            "stuck" => $"{Back}, since the reading stopped changing. Check the sensor; if it reads in steps, declare its resolution",
            "spikes" => $"{Back}, since the reading jumped again and again. Look for a loose wire or interference",
            "noisy" =>
                $"{Back}, since it is noisier than its {Declared("noise", sensor?.Noise)}. Measure that with rfw calibrate",
            "contradiction" =>
                $"{Back}, since it disagreed with its earlier readings by more than its {Declared("tolerance", sensor?.Tolerance)}. "
                    + "Check the sensor, or declare more tolerance, curvature, drift or settle_ms",
            "trip" => $"{Back}, since a reading passed a trip level. Find the cause before a reset",
            "drift" => $"{Back}, since it changed faster than its {Declared("drift", sensor?.Drift)} an hour. Declare more",
            "unsettled" when sensor?.ResponseMilliseconds > 0 =>
                $"{Back}, since it answered a move more slowly than its {Declared("response_ms", sensor.ResponseMilliseconds)}. Measure that with rfw calibrate",
            "unsettled" =>
                $"{Back}, since it did not settle after a move. Raise the {Declared("settle_ms", plant?.Settings.SettleMilliseconds)}",
            "correlated" => $"{Back}, since its noise wanders too slowly to average. Declare that as tolerance or drift",
            "pass-fail" =>
                $"{Back}, since its reading never varied, and so gives no warning of its limit. Use a sensor that reads by degrees",
            "overshoot" =>
                $"{Back}, since it read past its limit before it had settled. Measure its overshoot with rfw calibrate, and declare it",
            "internal" or "record-lost" => $"{Back}, since {Remedies.For(Text.FromWord<Fault>(Outcome)!.Value)}",
            _ => Back,
        };
    }
}
