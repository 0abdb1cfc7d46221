using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Simulation;

namespace Rfw.Campaigns.Honest;

/// <summary>
/// A sensor that uses all of its declared noise, tolerance, curvature, drift and lag at once. It is worked out as a load, which is
/// 0 at the start and 1 at the limit, of the scaled offset u from the start; it is read in a unit and a sign of its own.
/// </summary>
internal sealed class HonestSensor
{
    // Keeps a declared value above the real one in float32.
    private const double RoundedUp = 1 + 1e-6;

    private readonly double _offset;
    private readonly double _unit;
    private readonly double _noise;
    private readonly double[] _slopes;
    private readonly HonestBend _bend;

    // The three parts of the tolerance: a ripple in the inputs, a swing in time, and a converter's error.
    private readonly Wave _ripple;
    private readonly double[] _rippleAxis;
    private readonly Wave _swing;
    private readonly Wave _converter;

    // The worst timing for a swing: at its lowest whenever the plant is at rest to be read, and at its highest otherwise.
    private readonly bool _swingsWithMoves;

    // In a second. It turns back whenever it has gone this far either way, and may run opposite ways in different places.
    private readonly double _drift;
    private readonly double _driftReach;
    private readonly double[]? _tiltAxis;

    /// <param name="random">Makes it.</param>
    /// <param name="normal">The direction in which the load rises.</param>
    /// <param name="curved">It bends.</param>
    /// <param name="drift">In a second; negative if it sets out away from the limit.</param>
    /// <param name="floods">The drift never turns back.</param>
    /// <param name="response">In milliseconds; 0 if it answers at once.</param>
    /// <param name="stepped">It rounds its readings.</param>
    /// <param name="stretches">Gives it a curvature for each input; null for one number.</param>
    public HonestSensor(
        Random random,
        double[] normal,
        bool curved,
        double drift,
        bool floods,
        int response,
        bool stepped,
        RandomStretch? stretches
    )
    {
        int inputs = normal.Length;
        double distance = random.Between(0.2, 0.5),
            tolerance = random.OneIn(8) ? 0 : random.Decades(-2.5, -1.2);
        _unit = random.Sign() * random.Decades(-2, 3);
        _offset = _unit * random.Next(2) * random.Between(-20, 20);
        _noise = random.Decades(-3.3, -1.5);
        _slopes = [.. normal.Select(x => x / distance)];
        _bend = new HonestBend(random, normal, curved, stretches);

        // Half of the sensors spend their whole tolerance in one way.
        int only = random.Next(6);
        double[] shares = [.. Enumerable.Range(0, 3).Select(part => only > 2 ? random.NextDouble() : only == part ? 1 : 0)];
        _rippleAxis = random.Direction(inputs, normal);
        _ripple = Wave.Of(random, tolerance * shares[0] / shares.Sum(), period: random.Decades(-2.5, -0.5));
        _swing = Wave.Of(random, tolerance * shares[1] / shares.Sum(), period: random.Decades(-1.5, 4));
        _swingsWithMoves = random.OneIn(3);
        _converter = Wave.Of(random, tolerance * shares[2] / shares.Sum(), period: random.Decades(-2, 0));

        _drift = drift;
        _driftReach = floods ? double.PositiveInfinity : random.Between(0.1, 0.5);
        _tiltAxis = drift != 0 && !floods && random.OneIn(3) ? random.Direction(inputs) : null;
        Lag = response == 0 ? null : new HonestLag(random, inputs, response);
        double size = Math.Abs(_unit) * RoundedUp;
        Settings = new SensorSettings("s", (float)(size * _noise))
        {
            Tolerance = (float)(size * tolerance),
            Drift = (float)(size * Math.Abs(drift) * 3600),
            ResponseMilliseconds = response,
            Overshoot = (float)(Lag?.Overshoot ?? 0),
            Resolution = stepped ? (float)(size * random.Decades(-2.7, -1.7)) : 0,
        };
        _bend.Declare(Settings, size);
        (_unit > 0 ? ref Settings.Max : ref Settings.Min) = (float)(_offset + _unit);
    }

    public SensorSettings Settings { get; }

    /// <summary>Null if it answers at once.</summary>
    public HonestLag? Lag { get; }

    /// <summary>The true settled load.</summary>
    public double Load(double[] u, double seconds, bool moving) => Effect(u) + Room(u, seconds, moving);

    /// <summary>The true load at this instant.</summary>
    public double LoadNow(double[] u, double seconds, bool moving) =>
        Lag == null ? Load(u, seconds, moving) : Load(Lag.Felt, seconds, moving) + Lag.WarmUp;

    /// <summary>The part of the load that the inputs cause.</summary>
    public double Effect(double[] u) => UnitBox.Dot(_slopes, u) + _bend.At(u) + _ripple.At(UnitBox.Dot(_rippleAxis, u));

    /// <summary>The part that time causes.</summary>
    public double Room(double[] u, double seconds, bool moving)
    {
        double gone = _drift * seconds,
            drifted = double.IsInfinity(_driftReach)
                ? gone
                : _driftReach * (2 / Math.PI) * Math.Asin(Math.Sin(gone / _driftReach * (Math.PI / 2)));
        double swing =
            !_swingsWithMoves ? _swing.At(seconds)
            : moving ? _swing.Size
            : -_swing.Size;

        // No input is more than 1 from the start, so a tilt stays within the rate.
        return swing + (drifted * (_tiltAxis == null ? 1 : UnitBox.Dot(_tiltAxis, u) / _tiltAxis.Sum(Math.Abs)));
    }

    /// <summary>Whether a load is past the limit as it was declared, in float32.</summary>
    public bool Breaks(double load) => _offset + (_unit * load) is var value && (value > Settings.Max || value < Settings.Min);

    public float Read(double load, Random random)
    {
        double noisy = load + (_noise * random.Gaussian()),
            value = _offset + (_unit * (noisy + _converter.At(noisy))),
            step = Settings.Resolution;
        return (float)(step == 0 ? value : step * Math.Round(value / step));
    }

    /// <summary>A sine or a square wave.</summary>
    private sealed record Wave(double Size, double Period, double Phase, bool Square)
    {
        public static Wave Of(Random random, double size, double period) => new(size, period, random.NextDouble(), random.OneIn(3));

        public double At(double x) =>
            Size == 0 ? 0
            : Square ? Math.CopySign(Size, Math.Sin(2 * Math.PI * ((x / Period) + Phase)))
            : Size * Math.Sin(2 * Math.PI * ((x / Period) + Phase));
    }
}
