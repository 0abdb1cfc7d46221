using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>The least `response_ms` and `overshoot` that are true of a simulated sensor, from its response to one step.</summary>
internal sealed record StepShape(double ResponseMilliseconds, double Overshoot)
{
    // Each look at the response comes this much later than the last, counted from the end of the dead time.
    private const double Growth = 1.002;

    // Less than this is rounding.
    private const double LeastOvershoot = 1e-9;

    public static StepShape Of(Dynamics dynamics)
    {
        var transient = new LaggedResponse(dynamics);
        double dead = dynamics.DeadMilliseconds ?? 0;
        transient.Add(1);
        transient.Advance(dead);

        // In the end only the slowest lag is left, however small its share.
        double response = Math.Max(2 * dead, Math.Log(10) * dynamics.SlowestLag),
            overshoot = 0;
        for (double since = 0; dead + since <= dynamics.SettledMilliseconds;)
        {
            (double time, double left) = (dead + since, Math.Abs(transient.Behind));

            // What is left must be under 10^(-t/T), unless t is before T/2.
            response = Math.Max(response, left < 1 ? Math.Min(2 * time, time / -Math.Log10(left)) : 2 * time);
            overshoot = Math.Max(overshoot, Math.Max(-transient.Behind, transient.Behind - 1));
            double next = Math.Max(since * Growth, 0.001);
            transient.Advance(next - since);
            since = next;
        }

        return new(response, overshoot < LeastOvershoot ? 0 : overshoot);
    }
}
