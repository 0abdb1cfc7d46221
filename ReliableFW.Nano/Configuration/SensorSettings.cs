namespace ReliableFW.Nano;

/// <summary>One sensor and its limits. Every value is in the sensor's own unit.</summary>
public sealed class SensorSettings
{
    /// <summary>The value of a lower level that is not set.</summary>
    public const float NoMin = -NoMax;

    /// <summary>The value of an upper level that is not set.</summary>
    public const float NoMax = 3.4028235e38f;

    /// <summary>The name used in errors and telemetry.</summary>
    public readonly string Name;

    /// <summary>An upper bound on the standard deviation (the sub-Gaussian parameter) of one reading.</summary>
    public readonly float Noise;

    /// <summary>A label for displays.</summary>
    public string? Unit;

    /// <summary>The true value must stay at or above this.</summary>
    public float Min = NoMin;

    /// <summary>The true value must stay at or below this.</summary>
    public float Max = NoMax;

    /// <summary>A bound on the error that averaging never removes: calibration, the converter's nonlinearity.</summary>
    public float Tolerance;

    /// <summary>
    /// C: with inputs scaled to [0, 1], the true value is within C·‖u - v‖² of its tangent plane at v, for all u and v in range.
    /// That is half the Hessian's largest eigenvalue in size. 0 declares the sensor affine.
    /// </summary>
    public float Curvature;

    /// <summary>
    /// Instead of one <see cref="Curvature"/>, a cⱼ for each input: the true value is within Σ cⱼ·(uⱼ - vⱼ)² of its tangent plane
    /// at v. Moves along the inputs that bend little can then be long.
    /// </summary>
    public float[]? Curvatures;

    /// <summary>The most that the true value changes in an hour, at any fixed position. With any, a run never ends.</summary>
    public float Drift;

    /// <summary>
    /// T: after a step of any one input, at most 10^(-t/T) of its effect is still to come, at every t from T/2 on. For one lag
    /// that is 2.3 time constants. With it the plant is read before it has settled; 0 waits for the settling time.
    /// </summary>
    public int ResponseMilliseconds;

    /// <summary>
    /// The most that the true value strays outside the span between its values before and after a move, as a share of the
    /// sum of the sizes of each input's effect. With it the promise covers every instant; 0 covers settled values only.
    /// </summary>
    public float Overshoot;

    /// <summary>The sensor rounds to the nearest step of this size. <see cref="Noise"/> is the noise before rounding.</summary>
    public float Resolution;

    /// <summary>A single reading below this faults a <see cref="Controller"/> at once.</summary>
    public float TripMin = NoMin;

    /// <summary>A single reading above this faults a <see cref="Controller"/> at once.</summary>
    public float TripMax = NoMax;

    /// <summary>Describes a sensor. Set <see cref="Min"/>, <see cref="Max"/> or both, unless it only measures the cost.</summary>
    public SensorSettings(string name, float noise)
    {
        Name = name;
        Noise = noise;
    }
}
