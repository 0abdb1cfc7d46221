using ReliableFW.Nano;
using Rfw.Checks;

namespace Rfw.Campaigns.Honest;

/// <summary>The part of an honest sensor's load that bends, by exactly as much as it declares.</summary>
internal sealed class HonestBend
{
    private readonly double _curvature;

    // It bends along one axis: as a parabola, or as a wave of this many radians in a range.
    private readonly double[] _axis;
    private readonly double _waveNumber;

    // With a curvature for each input, it may also bend the other way along a second axis.
    private readonly double[]? _stretch;
    private readonly double[]? _counterAxis;

    /// <param name="random">Makes it.</param>
    /// <param name="normal">The direction in which the load rises.</param>
    /// <param name="curved">False for no bend at all.</param>
    /// <param name="stretches">Gives it a curvature for each input; null for one number.</param>
    public HonestBend(Random random, double[] normal, bool curved, RandomStretch? stretches)
    {
        _axis = random.Direction(normal.Length);
        _curvature = curved ? random.Sign() * random.Decades(-3, 0.3) : 0;
        _waveNumber = random.OneIn(3) ? random.Between(3, 12) : 0;
        if (!curved || stretches == null)
        {
            return;
        }

        // A list is put to the test only by a bend that is large, and most by one that rises toward the limit.
        _curvature = (stretches.Random.OneIn(4) ? -1 : 1) * stretches.Random.Decades(0, 1);
        _stretch = stretches.Next(normal);
        double[] toward = stretches.Random.Direction(normal.Length, normal),
            bending = [.. toward.Zip(_stretch, (part, stretch) => stretch == 0 ? 0 : part)];
        (double[] Up, double[] Down)? twist = stretches.Twist(_stretch);
        _axis = Stretched(twist?.Up ?? [.. bending.Select(part => part / UnitBox.Length(bending))]);
        _counterAxis = twist == null ? null : Stretched(twist.Value.Down);
    }

    /// <param name="u">The scaled offset from the start.</param>
    public double At(double[] u) => _curvature * (Along(_axis, u) - (_counterAxis == null ? 0 : Along(_counterAxis, u)));

    /// <param name="sensor">Is given the curvature.</param>
    /// <param name="unit">The size of a load of 1.</param>
    public void Declare(SensorSettings sensor, double unit)
    {
        double curvature = unit * Math.Abs(_curvature);
        sensor.Curvature = _stretch == null ? (float)curvature : 0;
        sensor.Curvatures = _stretch?.Select(stretch => (float)(curvature * stretch * stretch)).ToArray();
    }

    private double[] Stretched(double[] axis) => [.. axis.Zip(_stretch!, (part, stretch) => part * stretch)];

    private double Along(double[] axis, double[] u)
    {
        double along = UnitBox.Dot(axis, u);
        return _waveNumber == 0 ? along * along : 2 * Math.Sin(_waveNumber * along) / (_waveNumber * _waveNumber);
    }
}
