namespace Rfw.Plants;

/// <summary>A second path that works against the first: a share of the effect, behind a lag of its own.</summary>
internal sealed record Rebound(double Share, double LagMilliseconds);

/// <summary>
/// How a simulated sensor follows its formula, from its simulate_* keys. The optimiser never sees it.
/// What is null was not given, and <see cref="Plant.DynamicsOf"/> supplies the defaults.
/// </summary>
internal sealed record Dynamics
{
    public const int MostLags = 3;

    /// <summary>The time constants of lags in a row, in milliseconds.</summary>
    public double[]? Lags { get; init; }

    public double? DeadMilliseconds { get; init; }

    public Rebound? Overshoot { get; init; }

    /// <summary>Readings round to the nearest multiple of this; 0 for none.</summary>
    public double? Step { get; init; }

    /// <summary>The standard deviation of one reading, before it is rounded.</summary>
    public double? Noise { get; init; }

    /// <summary>The true reading when the run begins; null for a plant at rest.</summary>
    public double? Initial { get; init; }

    public bool IsGiven => this != new Dynamics();

    /// <summary>The longest time constant, in milliseconds.</summary>
    public double SlowestLag => (Lags ?? []).Append(Overshoot is { Share: not 0 } rebound ? rebound.LagMilliseconds : 0).Max();

    /// <summary>After this long, under a millionth of a step is left.</summary>
    public double SettledMilliseconds => (DeadMilliseconds ?? 0) + (25 * SlowestLag);
}
