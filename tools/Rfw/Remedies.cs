using ReliableFW.Nano;

namespace Rfw;

/// <summary>What the user can do about each fault, in the plant file's words.</summary>
internal static class Remedies
{
    public static string? For(Fault fault) =>
        fault switch
        {
            Fault.SensorFailed => "check the sensor's wiring, supply and any I2C address, and that WiFi is off",
            Fault.Clipped => "check the wiring, or scale the signal into the converter's valid range",
            Fault.Stuck =>
                "check the wiring; declare the resolution of a sensor that reads in steps; replace a pass/fail sensor with one that measures",
            Fault.Spikes => "look for a loose wire or a floating pin, and shield or filter the signal",
            Fault.Noisy => "measure the noise with rfw calibrate and declare it, or shield or filter the signal",
            Fault.Contradiction =>
                "find what changed in the plant or the sensor; if nothing did, raise its tolerance, curvature, drift or response_ms",
            Fault.Trip => "find what drove the plant past the trip level before you reset",
            Fault.StartUnsafe => "choose a start inside the limit",
            Fault.StartNotShownSafe => "choose a start further inside the limit",
            Fault.ModelFailed => "narrow the inputs' ranges to where the objective and its gradient are defined",
            Fault.ActuatorFailed => "cut the plant's power, and check the output's pin and driver",
            Fault.Cornered => "drift has left no room at the limit: ease the load, or shorten settle_ms if the plant allows",
            Fault.LeaseExpired => "do not pause a drifting plant for so long, and raise settle_ms if it settles more slowly",
            Fault.Drift => "measure the drift with rfw calibrate, and declare it",
            Fault.Unsettled =>
                "measure the settling time with rfw calibrate, and raise response_ms, settle_ms or probe; if the sensor moves at rest, declare its drift or tolerance",
            Fault.Correlated => "the noise is too slow to average: raise sample_ms, or cover it with tolerance",
            Fault.PassFail =>
                "use a sensor that measures the distance to its limit, and keep this one as an interlock; if it is only coarse, raise probe",
            Fault.Overshoot => "measure the sensor's overshoot with rfw calibrate and declare it, or set a slew to soften the moves",
            Fault.Internal => "the library failed, most likely for want of memory: use fewer inputs or sensors, or a larger heap",
            Fault.RecordLost => "the board's stored record is damaged and may have held a fault: look the plant over before you reset",
            _ => null,
        };
}
