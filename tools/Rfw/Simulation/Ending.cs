using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Checks;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>How a run ended, and what to do about it, in plain words.</summary>
/// <param name="Outcome">The protocol's word for the fault, or else for the status.</param>
/// <param name="Blocking">The limit, sensor or input concerned.</param>
/// <param name="Gap">The optimiser's estimate of what may be left.</param>
/// <param name="Seconds">The plant's time.</param>
/// <param name="Readings">How many were taken.</param>
internal sealed record Ending(string Outcome, string? Blocking, double? Gap, double Seconds, long Readings)
{
    // Noise falls as the root of the time.
    private const int TimesLongerToHalve = 4;

    /// <summary>The run broke a limit, so its own claims of safety are void.</summary>
    public bool BrokeLimit { get; init; }

    /// <summary>It ran on the virtual board, which has a budget of readings of its own.</summary>
    public bool OnVirtualBoard { get; init; }

    private string Limit => Blocking == null ? "a limit" : $"the limit {Blocking}";

    private string Left =>
        Gap is { } gap ? $"an estimated {Text.Number(gap, 2)} of the objective may be left" : "what is left is not known";

    public static Ending Of(RunResult run) =>
        new(
            run.Fault == Fault.None ? Text.Word(run.Status) : Text.Word(run.Fault),
            run.Blocking,
            run.EstimatedGap,
            run.Seconds,
            run.Readings
        )
        {
            BrokeLimit = run.Violations > 0,
            OnVirtualBoard = run.Simulated == Simulated.Board,
        };

    /// <summary>The outcome's word, its meaning and the remedy. A plant adds its own numbers.</summary>
    public string Explain(Plant? plant) =>
        Outcome switch
        {
            "running" or "converged" or "budget-spent" or "stalled" or "precision-floor" or "tolerance-floor" when BrokeLimit =>
                $"{Outcome}, but it broke a limit, so its result is not shown to be safe",
            "running" => "running: the time is up",
            "converged" => Gap == null ? Outcome : $"converged: {Left}; hold the position",
            "budget-spent" => $"budget-spent: {Budget(plant)}",
            "stalled" =>
                "stalled: no step makes headway at a kink, a pole or an edge of the objective, and this is not shown to be an "
                    + "optimum. The position is safe to hold. To go further, smooth the objective, as sqrt(x^2 + 0.01) does abs(x), or try another start",
            "precision-floor" => $"precision-floor: float32's rounding allows no better, and {Left}. Hold the position; to go "
                + "further, take large constants out of the objective and the readings, or narrow the ranges",
            "tolerance-floor" =>
                $"tolerance-floor: tolerances or the inputs' steps allow no better, and {Left}. More time will not help; "
                    + (
                        LimitIn(plant) is { } limit
                            ? new Clearance(plant!, limit).Describe().TrimEnd('.')
                            : "calibrate better, or use finer steps"
                    ),
            "start-unsafe" => $"start-unsafe: the start breaks {Limit}{StartRemedy(plant)}",
            "start-not-shown-safe" => $"start-not-shown-safe: the start is too near {Limit}{StartRemedy(plant)}",
            "model-failed" =>
                "model-failed: the objective or its gradient is undefined at a position that is safe; correct it, or narrow the inputs' ranges",
            "cornered" =>
                $"cornered: drift toward {Limit} left no position that could be shown safe. Widen the inputs' ranges, or shorten settle_ms",
            _ => $"fault {Outcome}{(Blocking == null ? "" : $" on {Blocking}")}: {FaultRemedy(plant)}",
        };

    private Boundary? LimitIn(Plant? plant) =>
        plant == null ? null : Array.Find(Boundary.AllOf(plant), limit => limit.Name == Blocking);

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
        string hours = $"max_hours = {Text.Number(Math.Max(0.01, TimesLongerToHalve * Seconds / RunLength.SecondsPerHour), 2)}",
            spent = $"after {Text.Duration(Seconds)} and {Text.Count(Readings)} readings";
        long most = plant?.Settings.MaxReadings ?? 0;
        bool counted =
            most > 0
            || Readings == BoardSimulator.DefaultReadings
            || (OnVirtualBoard && Readings > BoardSimulator.DefaultReadings);
        string longer =
            (counted ? $"max_readings = {TimesLongerToHalve * Readings}, and no less than {hours}" : hours)
            + (plant?.Settings is { MaxRounds: > 0 } or { Method: not Method.Adaptive } ? ", with more max_rounds" : "");
        return plant?.Drifts() == true
                ? $"{spent}, the position is safe to hold only until its lease ends. Remove max_hours and max_readings to keep following the drift"
            : Gap is { } gap
                ? $"{spent}, {Left}. The position is safe to hold. A gap held by noise halves with four times the time, to about {Text.Number(gap / 2, 2)}: type {longer}"
            : $"{spent} there is no estimate of what is left, and if no step was taken the start may not have been shown safe. For four times as long, type {longer}";
    }

    private string FaultRemedy(Plant? plant)
    {
        SensorSettings? sensor = plant?.Settings.Sensors.FirstOrDefault(sensor => sensor.Name == Blocking);
        string Declared(string key, float? value) => value is { } known ? $"{key} of {Text.Number(known)}" : key;
        const string Back = "back at the fallback position";
        return Outcome switch
        {
            "actuator-failed" => "the heartbeat has stopped, since an output failed and its position is not known. Check its pin",
            "lease-expired" => "the position can no longer be shown safe; remove the budget, if there is one",
            "sensor-failed" => $"{Back}, since a read failed. Check the sensor and its wiring",
            "clipped" =>
                $"{Back}, since a reading left the converter's valid range. Check the wiring; rfw check shows a start outside that range",
            "stuck" => $"{Back}, since the reading stopped changing. Check the sensor; if it reads in steps, declare its resolution",
            "spikes" => $"{Back}, since the reading jumped again and again. Look for a loose wire or interference",
            "noisy" =>
                $"{Back}, since it is noisier than its {Declared("noise", sensor?.Noise)}. Measure that with rfw calibrate",
            "contradiction" =>
                $"{Back}, since it strayed from the fit by more than its {Declared("tolerance", sensor?.Tolerance)}. "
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
            "internal" => $"{Back}, since {Remedies.For(Fault.Internal)}",
            _ => Back,
        };
    }
}
