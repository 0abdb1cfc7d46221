using Rfw.Simulation;

namespace Rfw.Monitoring;

/// <summary>How a run ended, from its telemetry alone.</summary>
internal static class HeardEnding
{
    /// <summary>Null while the run goes on.</summary>
    /// <param name="view">What has been heard.</param>
    /// <param name="seconds">How long the run took.</param>
    /// <param name="result">Where it ended, if the actuators may have left since.</param>
    /// <param name="cleared">The fault that ended it, if that has been reset since.</param>
    public static Ending? Of(PlantView view, double seconds, double[]? result = null, FaultMessage? cleared = null)
    {
        FaultMessage? fault = view.Fault ?? cleared;
        if (view.Status is not { } status || (fault == null && status.Outcome == "running"))
        {
            return null;
        }

        string? blocking =
            fault is { Source: not "" } ? fault.Source
            : status.Blocking >= 0 ? $"{view.SensorName(status.Blocking)} {status.Side}"
            : status.Known >= 0 ? $"{view.KnownName(status.Known)} {status.Side}"
            : null;
        var left = new Remainder(RunResult.IfKnown(status.Gap))
        {
            Maximize = view.Plant?.Maximize == true,
            Gain = RunResult.IfKnown(status.Gain),
            Unavoidable = RunResult.IfKnown(status.Unavoidable),
        };
        return new Ending(fault?.Cause ?? status.Outcome, blocking, left, seconds, status.Total)
        {
            Measured = view.Plant?.Measured == true,
            Drifts = view.Sensors.Any(sensor => sensor?.Drift > 0),
            Position = [.. (result ?? view.Position).Select((x, j) => KeyValuePair.Create(view.InputName(j), (float)x))],
        };
    }
}
