namespace Rfw.Plants;

/// <summary>A sensor's keys that describe its simulated truth in time.</summary>
internal static class DynamicsKeys
{
    public static readonly string[] Names =
    [
        "simulate_lag_ms",
        "simulate_dead_ms",
        "simulate_overshoot",
        "simulate_step",
        "simulate_noise",
        "simulate_initial",
    ];

    private const double LongestMilliseconds = 1e9;
    private const double LargestShare = 10;
    private const double Largest = 1e15;

    public static Dynamics Read(KeyTable sensor) =>
        new()
        {
            Lags = sensor.Numbers("simulate_lag_ms") switch
            {
                null => null,
                { Length: >= 1 and <= Dynamics.MostLags } lags when lags.All(lag => lag is >= 0 and <= LongestMilliseconds) =>
                    lags,
                _ => throw sensor.Error(
                    "simulate_lag_ms",
                    $"must be a time constant from 0 to 1e9, or a list of up to {Dynamics.MostLags}, such as [140000, 20000]"
                ),
            },
            DeadMilliseconds = Within(sensor, "simulate_dead_ms", 0, LongestMilliseconds),
            Overshoot = sensor.Has("simulate_overshoot") ? ReadOvershoot(sensor) : null,
            Step = Within(sensor, "simulate_step", 0, Largest),
            Noise = Within(sensor, "simulate_noise", 0, Largest),
            Initial = Within(sensor, "simulate_initial", -Largest, Largest),
        };

    private static Rebound ReadOvershoot(KeyTable sensor)
    {
        KeyTable table = sensor.HasTable("simulate_overshoot")
            ? sensor.Table("simulate_overshoot").Only("share", "lag_ms")
            : throw sensor.Error("simulate_overshoot", "must be a table, such as { share = 0.4, lag_ms = 60000 }");
        return new Rebound(
            table.Required("share", key => Within(table, key, -1, LargestShare)),
            table.Required("lag_ms", key => Within(table, key, 0, LongestMilliseconds))
        );
    }

    private static double? Within(KeyTable table, string key, double least, double most) =>
        table.Number(key) is not { } value ? null
        : least <= value && value <= most ? value
        : throw table.Error(key, $"must be from {Text.Number(least)} to {Text.Number(most)}");
}
