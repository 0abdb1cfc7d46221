using ReliableFW.Nano;

namespace Rfw.Monitoring;

/// <summary>What the controller is doing or waiting for, in plain words.</summary>
internal static class ActivityText
{
    /// <summary>A sentence for a screen that is drawn again and again; empty if the firmware does not say.</summary>
    public static string Now(PlantView view)
    {
        if (view.Live is not { } live)
        {
            return "";
        }

        long spent = live.Milliseconds - view.ActivitySince;
        return live.Activity == Text.Word(Activity.None) ? AtRest(view.Status?.State)
            : live.LeftMilliseconds > 0 ? $"{Doing(live)}, about {Span(live.LeftMilliseconds)} more"
            : spent >= 2000 ? $"{Doing(live)}, for {Span(spent)} so far"
            : Doing(live);
    }

    /// <summary>A sentence for a log, as the activity begins.</summary>
    public static string Announce(LiveMessage live) => $"{Doing(live)}, about {Span(live.LeftMilliseconds)}";

    private static string Doing(LiveMessage live) =>
        Text.FromWord<Activity>(live.Activity) switch
        {
            Activity.Moving => "moving the actuators",
            Activity.Settling => "waiting for the plant to answer the last move",
            Activity.Listening => "listening to the noise at the start",
            Activity.Reading => "averaging readings",
            Activity.Rechecking => "checking the sensors at a known position",
            Activity.Planning => "planning the next move",
            _ => live.Activity,
        };

    private static string AtRest(string? state) =>
        Text.FromWord<ControllerState>(state) switch
        {
            ControllerState.Idle => "waiting for a start",
            ControllerState.Paused => "watching the limits, and waiting to be resumed",
            ControllerState.Holding => "holding the result, and watching the limits",
            ControllerState.Faulted => "waiting for the fault to be cleared",
            ControllerState.Calibrating => "holding still for a calibration",
            _ => "",
        };

    private static string Span(long milliseconds) => Text.Duration(Math.Ceiling(milliseconds / 1000.0));
}
