namespace ReliableFW.Nano;

/// <summary>
/// The cost and its gradient at any position. The model is asked only about positions that pass, so for one that does not,
/// a parabola is drawn through two that do, on the line from the start.
/// </summary>
internal sealed class CostSample : CompositeJob
{
    public readonly float[] Position;
    public readonly float[] Slopes;
    public float Value;

    /// <summary>The model is undefined there.</summary>
    public bool Failed;

    /// <summary>The model has been seen to give values, which a noisy one is not trusted for.</summary>
    public bool HasValues;

    private readonly Ray _ray;
    private readonly Storm _gradient;
    private readonly float[] _asked;
    private readonly float[] _otherSlopes;

    // As shares of the position: the outer sample's, and its distance from the inner one, which is 0 until that is asked for.
    private float _share;
    private float _spacing;

    public CostSample(PlantSpec plant, Ray ray, Storm gradient)
    {
        _ray = ray;
        _gradient = gradient;
        Position = new float[plant.Inputs + 1];
        Slopes = new float[plant.Inputs];
        _asked = new float[plant.Inputs + 1];
        _otherSlopes = new float[plant.Inputs];
    }

    /// <summary>Samples at origin + length·direction, which the caller may know to pass.</summary>
    public Job Begin(float[] origin, float length, float[] direction, bool passes)
    {
        Scalar.Advance(Position, origin, length, direction);
        Scalar.Copy(Position, _asked);

        // If nothing on the line passes, the start's own surroundings stand in.
        _share = passes ? 1 : Scalar.Max(_ray.DrawIn(_asked, 1), AffineTuning.Negligible);
        Scalar.Scale(_asked, _share, Position);
        _spacing = 0;
        Await(_gradient.Model.Begin(_asked, Slopes));
        return this;
    }

    /// <summary>The fall in cost from a point to here. The gradients' estimate of it stands, as far as the values allow.</summary>
    public float FallFrom(SearchPoint point, float estimate)
    {
        HasValues |= _gradient.Model.Value != 0 && !_gradient.Noisy;
        float fall = point.Value - Value,
            rounding = AffineTuning.ValueRounding * (Scalar.Abs(Value) + Scalar.Largest(Slopes, Slopes.Length));
        return HasValues ? Scalar.Clamp(estimate, fall - rounding, fall + rounding) : estimate;
    }

    protected override bool Step()
    {
        float beyond = 1 - _share;
        Failed = _gradient.Failed;
        if (_spacing == 0)
        {
            Value = _gradient.Model.Value;
            if (beyond != 0 && !Failed)
            {
                _spacing = Scalar.Min(beyond, _share / 2);
                Scalar.Scale(_asked, _share - _spacing, Position);
                Await(_gradient.Model.Begin(_asked, _otherSlopes));
                return false;
            }
        }

        for (int j = 0; _spacing != 0 && j < Slopes.Length; j++)
        {
            float change = (Slopes[j] - _otherSlopes[j]) * beyond / _spacing;
            Value += beyond * Position[j] * (Slopes[j] + change / 2);
            Slopes[j] += change;
        }

        // A noisy gradient is still on the iterate's last draw, whose error STORM has estimated.
        Scalar.Copy(_gradient.Latest, _otherSlopes);
        Scalar.Advance(_otherSlopes, _gradient.Estimate, -1, _otherSlopes);
        Scalar.Advance(Slopes, Slopes, 1, _otherSlopes);
        return true;
    }
}
