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

    /// <summary>A bound on the error that averaging never removes: nonlinearity, calibration, slight curvature.</summary>
    public float Tolerance;

    /// <summary>A single reading below this faults a <see cref="Controller"/> at once.</summary>
    public float TripMin = NoMin;

    /// <summary>A single reading above this faults a <see cref="Controller"/> at once.</summary>
    public float TripMax = NoMax;

    /// <summary>Describes a sensor. Set <see cref="Min"/>, <see cref="Max"/> or both.</summary>
    public SensorSettings(string name, float noise)
    {
        Name = name;
        Noise = noise;
    }
}
