namespace ReliableFW.Nano;

/// <summary>
/// A limit's room is its slack less its margin. A curved limit can bulge across the line between two safe positions, by at
/// most t(1 - t)·‖Δ‖c². The line is safe when √room(from) + √room(to) ≥ ‖Δ‖c.
/// </summary>
internal static class PathTest
{
    /// <summary>The room at a position that is not shown to be safe.</summary>
    public const float Blocked = -1;

    // The room of a channel with no limit: more than any bend.
    private const float Unbounded = Scalar.Huge * Scalar.Huge;

    // Covers float32's error in bends and roots.
    private const float Inflation = 1.002f;

    /// <summary>The room that one sensor or known limit leaves, given its bounds. NaN is blocked on both runtimes.</summary>
    public static float Room(PlantSpec plant, int channel, float least, float most)
    {
        plant.Levels(channel, out float min, out float max);
        if (!(Scalar.IsFinite(most - least) && min <= least && most <= max))
        {
            return plant.LimitCount(channel) == 0 ? Unbounded : Blocked;
        }

        float room = least - min < max - most ? least - min : max - most;
        return room < Unbounded ? room : Unbounded;
    }

    /// <summary>The least of (1 - t)·from + t·to - t(1 - t)·bend along a line, given the rooms at its ends.</summary>
    public static float LeastRoom(float from, float to, float bend)
    {
        float bulge = Inflation * bend,
            rise = Scalar.Abs(to - from),
            dip = rise < bulge ? (bulge - rise) * (1 - rise / bulge) / 4 : 0;
        return Scalar.Min(from, to) - dip;
    }

    /// <summary>One channel's test of a line, given the rooms at its ends and its ‖Δ‖c².</summary>
    public static bool Passes(float from, float to, float bend) =>
        0 <= from
        && 0 <= to
        && (Inflation * bend <= from + to || Inflation * bend <= from + to + 2 * Scalar.Sqrt(from) * Scalar.Sqrt(to));
}
