namespace ReliableFW.Nano;

/// <summary>One sensor's weighted least-squares plane through the stations, around the centre.</summary>
internal sealed class Plane
{
    /// <summary>Of XᵀWX, where X has the stations' offsets and a 1, and W goes by <see cref="StationBound.TangentError(int, int)"/>.</summary>
    public readonly TriangularFactor Factor;

    /// <summary>The slopes, then the value at the centre less the latest mean.</summary>
    public readonly float[] Coefficients;

    /// <summary>A bound on the size of the sensor's true slope along each input, at the centre.</summary>
    public readonly float[] Steepness;

    /// <summary>It is fitted to the present stations, which span the inputs well enough for float32.</summary>
    public bool Sound;

    /// <summary>Some fit of this run was sound, so the steepness is known.</summary>
    public bool Known;

    /// <summary>Null unless the sensor reads in steps, or an input is coarse.</summary>
    public readonly SlopeIntervals? Intervals;

    // The most that the sensor has drifted since a fit last set each steepness; null if it does not drift.
    private readonly float[]? _drifted;

    public Plane(int inputs, bool drifts, bool keepsIntervals)
    {
        Intervals = keepsIntervals ? new SlopeIntervals(inputs) : null;
        _drifted = drifts ? new float[inputs] : null;
        Factor = new TriangularFactor(inputs + 1);
        Coefficients = new float[inputs + 1];
        Steepness = new float[inputs];
    }

    /// <summary>Follows the centre to a new station. Of the fit only the slopes still hold, and those less well.</summary>
    /// <param name="plant">The curvatures.</param>
    /// <param name="sensor">Whose plane this is.</param>
    /// <param name="move">The centre's. It changes slope j by at most 2√cⱼ·‖Δ‖c, whichever inputs it moves.</param>
    /// <param name="drifted">The most that the sensor has drifted since. In all, a drift of a changes slope j by at most 4a + 4√(a·cⱼ).</param>
    public void Follow(PlantSpec plant, int sensor, float[] move, float drifted)
    {
        float length = Scalar.Sqrt(plant.Bend(sensor, move));
        Sound = false;
        Coefficients[Steepness.Length] = 0;
        for (int j = 0; j < Steepness.Length; j++)
        {
            float root = Scalar.Sqrt(plant.Curvature(sensor, j)),
                growth = 2 * root * length;
            if (_drifted != null && drifted != 0)
            {
                // √(a + d) - √a, without the cancellation.
                float rootRise = drifted / (Scalar.Sqrt(_drifted[j]) + Scalar.Sqrt(_drifted[j] + drifted));
                growth += 4 * (drifted + rootRise * root);
                _drifted[j] += drifted;
            }

            Steepness[j] += growth;
            Intervals?.Widen(j, growth);
        }
    }

    /// <summary>Takes a fit's bound on one slope, unless the old one is tighter.</summary>
    public void Tighten(int input, float steepness)
    {
        if (Known && Steepness[input] <= steepness)
        {
            return;
        }

        Steepness[input] = steepness;
        if (_drifted != null)
        {
            _drifted[input] = 0;
        }
    }

    public void CopyTo(Plane other)
    {
        Factor.CopyTo(other.Factor);
        Scalar.Copy(Coefficients, other.Coefficients);
        Scalar.Copy(Steepness, other.Steepness);
        Intervals?.CopyTo(other.Intervals!);
        other.Sound = Sound;
        other.Known = Known;
    }
}
