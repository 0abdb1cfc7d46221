namespace ReliableFW.Nano;

/// <summary>A smooth formula in the inputs, defined over their whole ranges.</summary>
public interface ILimitFormula
{
    /// <summary>The formula at a position in the plant's units.</summary>
    float Value(float[] position);

    /// <summary>Writes its slope along each input there.</summary>
    void Gradient(float[] position, float[] gradient);
}

/// <summary>A limit that is known in advance, and so needs no sensor. The promise rests on its formula being right.</summary>
public sealed class KnownLimit
{
    /// <summary>The name used in errors and telemetry.</summary>
    public readonly string Name;

    /// <summary>What is limited.</summary>
    public readonly ILimitFormula Formula;

    /// <summary>The formula must stay at or above this.</summary>
    public float Min = SensorSettings.NoMin;

    /// <summary>The formula must stay at or below this.</summary>
    public float Max = SensorSettings.NoMax;

    /// <summary>As <see cref="SensorSettings.Curvature"/>; it covers the line between two positions. 0 for an affine formula.</summary>
    public float Curvature;

    /// <summary>As <see cref="SensorSettings.Curvatures"/>.</summary>
    public float[]? Curvatures;

    /// <summary>A bound on the formula's own error, where its float32 terms are far larger than their sum.</summary>
    public float Tolerance;

    /// <summary>Describes a limit. Set <see cref="Min"/>, <see cref="Max"/> or both.</summary>
    public KnownLimit(string name, ILimitFormula formula)
    {
        Name = name;
        Formula = formula;
    }
}
