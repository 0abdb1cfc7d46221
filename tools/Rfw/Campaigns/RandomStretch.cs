using Rfw.Simulation;

namespace Rfw.Campaigns;

/// <summary>
/// Gives some random plants a curvature for each input. A shape of curvature C, fed each input's offset from the start times a
/// stretch sⱼ, bends exactly as much as the list C·sⱼ² allows. The draws are a stream of their own, and so shift no others.
/// </summary>
internal sealed class RandomStretch(int seed)
{
    private const int Purpose = Seeds.Plant + 1;

    public Random Random { get; } = Seeds.Stream(seed, Purpose);

    /// <summary>Four seeds in eleven, a period that keeps step with no other choice by the seed.</summary>
    public static bool IsListed(int seed) => seed % 11 >= 7;

    /// <summary>Stretches of 0, of 1 and down to a thirtieth, so that entries differ by up to a thousand times.</summary>
    /// <param name="ahead">The input on which it is largest has 1, so that the bend lies in the plant's way.</param>
    public double[] Next(IReadOnlyList<double> ahead)
    {
        double most = ahead.Max(Math.Abs);
        return
        [
            .. ahead.Select(part =>
                Math.Abs(part) == most || Random.OneIn(5) ? 1
                : Random.OneIn(3) ? 0
                : Random.Decades(-1.5, 0)
            ),
        ];
    }

    /// <summary>
    /// Sometimes, two perpendicular unit axes on the inputs that bend most. The squares along them differ by a pure cross term,
    /// which is then as large as a list allows: 2·√(cⱼ·cₖ)·uⱼ·uₖ.
    /// </summary>
    public (double[] Up, double[] Down)? Twist(double[] stretch)
    {
        int[] pair = [.. Enumerable.Range(0, stretch.Length).Where(j => stretch[j] > 0).OrderBy(j => -stretch[j]).Take(2)];
        int sign = Random.Sign();
        double[] Axis(int second) => [.. stretch.Select((_, j) => (j == pair[0] ? 1 : j == pair[1] ? second : 0) / Math.Sqrt(2))];
        return pair.Length == 2 && Random.OneIn(2) ? (Axis(sign), Axis(-sign)) : null;
    }
}
