using Rfw.Simulation;
using static System.FormattableString;

namespace Rfw.Campaigns;

/// <summary>How a random plant's sensors change.</summary>
internal enum DriftPattern
{
    /// <summary>Toward the limit, all the time.</summary>
    Steady,

    /// <summary>Away from the limit, which lures the plant on, and then back; several times.</summary>
    Turning,

    /// <summary>The same, but opposite ways in different places, so that old readings give wrong slopes.</summary>
    Tilting,
}

/// <summary>A term of a formula that changes at its full rate at every moment, with that rate and the curvature that it adds.</summary>
internal sealed record DriftTerm(string Formula, double PerHour, double Curvature);

/// <summary>Drift for a random plant. Within the run it never takes more than half of the start's slack, so a safe place remains.</summary>
internal sealed class RandomDrift(int seed)
{
    public const double Seconds = RunLength.SecondsPerHour;

    // In radians across a range.
    private const double Ripple = 6;

    private readonly Random _random = Seeds.Stream(seed, Seeds.Method);

    public static DriftPattern PatternOf(int seed) => (DriftPattern)(seed % Enum.GetValues<DriftPattern>().Length);

    /// <summary>Two plants in five have affine sensors alone.</summary>
    public static bool IsAffine(int seed) => seed % 5 < 2;

    /// <summary>A term that rises toward a limit, and goes on doing so after the run.</summary>
    /// <param name="slack">The start's.</param>
    /// <param name="across">The distance from the middle of the scaled ranges along some direction, as a formula.</param>
    /// <param name="reach">The largest that distance can be.</param>
    public DriftTerm Next(double slack, string across, double reach)
    {
        double most = slack * (0.1 + (0.4 * _random.NextDouble()));
        if (PatternOf(seed) == DriftPattern.Steady)
        {
            return new(Invariant($"{most / Seconds:E16}*time"), most * RunLength.SecondsPerHour / Seconds, 0);
        }

        // Each leg runs from -most to most or back, and the first is half as long.
        int turns = 1 + (2 * _random.Next(3));
        double leg = Seconds / (turns + 0.5),
            rate = 2 * most / leg;
        IEnumerable<string> bends = Enumerable
            .Range(0, turns)
            .Select(turn => Invariant($" {(turn % 2 == 0 ? '+' : '-')} 2*max(0, time - {(turn + 0.5) * leg:E16})"));
        var zigzag = new DriftTerm(Invariant($"{rate:E16}*(-time{string.Concat(bends)})"), rate * RunLength.SecondsPerHour, 0);
        if (PatternOf(seed) == DriftPattern.Turning)
        {
            return zigzag;
        }

        // A ripple has the full rate, both ways, well inside the ranges. It stops growing, so that its curvature has a bound.
        return IsAffine(seed)
            ? zigzag with
            {
                Formula = Invariant($"{zigzag.Formula}*{across}/{reach:E16}"),
            }
            : zigzag with
            {
                Formula = Invariant($"min({most:E16}, {zigzag.Formula})*sin({Ripple}*{across})"),
                Curvature = most * Ripple * Ripple / 2,
            };
    }
}
