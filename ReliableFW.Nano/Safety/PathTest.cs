namespace ReliableFW.Nano;

/// <summary>
/// A curved limit can bulge across the line between two safe positions, by at most C·t(1 - t)·‖Δ‖². The line is safe when
/// √room(from) + √room(to) ≥ √C·‖Δ‖: that is, when the ends' clearances, √(room / C), add up to its length.
/// </summary>
internal static class PathTest
{
    /// <summary>The clearance of a position that is not shown to be safe.</summary>
    public const float Blocked = -1;

    /// <summary>Longer than any line in the scaled ranges.</summary>
    public const float Unbounded = 100;

    // Covers float32's error in lengths and roots.
    private const float Inflation = 1.001f;

    /// <summary>The clearance that one sensor or known limit leaves, given its bounds. NaN is blocked on both runtimes.</summary>
    public static float Clearance(PlantSpec plant, int channel, float least, float most)
    {
        plant.Levels(channel, out float min, out float max);
        if (!(Scalar.IsFinite(most - least) && min <= least && most <= max))
        {
            return plant.LimitCount(channel) == 0 ? Unbounded : Blocked;
        }

        float curvature = plant.Curvature(channel),
            room = least - min < max - most ? least - min : max - most;
        return room < curvature * Unbounded * Unbounded ? Scalar.Sqrt(room / curvature) : Unbounded;
    }

    /// <summary>The least of (1 - t)·from + t·to - C·t(1 - t)·‖Δ‖² along a line, given the rooms at its ends.</summary>
    public static float LeastRoom(float from, float to, float curvature, float length)
    {
        float bulge = Inflation * curvature * length * length,
            rise = Scalar.Abs(to - from),
            dip = rise < bulge ? (bulge - rise) * (1 - rise / bulge) / 4 : 0;
        return Scalar.Min(from, to) - dip;
    }

    public static bool Passes(float fromClearance, float toClearance, float length) =>
        0 <= fromClearance && 0 <= toClearance && Inflation * length <= fromClearance + toClearance;
}
