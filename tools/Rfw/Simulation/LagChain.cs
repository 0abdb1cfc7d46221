namespace Rfw.Simulation;

/// <summary>Up to three first-order lags in a row, stepped exactly over any time. It holds only what is still to come.</summary>
internal sealed class LagChain
{
    // Below this spread of rate × time, three lags count as equal; the error is of the order of its square.
    private const double Equal = 1e-4;

    // Less than any float32.
    private const double Negligible = 1e-46;

    // Lags in a row commute, so they are kept slowest first. A lag of under a nanosecond is none.
    private readonly double[] _rates;
    private readonly double[] _behind;
    private bool _atRest = true;

    public LagChain(IEnumerable<double> milliseconds)
    {
        _rates = [.. milliseconds.Where(lag => lag > 1e-6).Select(lag => 1 / lag).Order()];
        _behind = new double[_rates.Length];
    }

    /// <summary>The input less the output.</summary>
    public double Behind => _atRest || _behind.Length == 0 ? 0 : _behind[^1];

    /// <summary>The shortest time constant; infinite if there is no lag.</summary>
    public double Quickest => _rates.Length == 0 ? double.PositiveInfinity : 1 / _rates[^1];

    /// <summary>Steps the input by this much.</summary>
    public void Add(double change)
    {
        _atRest = false;
        for (int k = 0; k < _behind.Length; k++)
        {
            _behind[k] += change;
        }
    }

    // The exponential of a bidiagonal matrix, by divided differences.
    public void Advance(double milliseconds)
    {
        if (_atRest)
        {
            return;
        }

        _atRest = true;
        for (int k = _behind.Length - 1; k >= 0; k--)
        {
            double behind = _behind[k] * Math.Exp(-_rates[k] * milliseconds);
            behind += k < 1 ? 0 : _behind[k - 1] * _rates[k] * Through(_rates[k - 1], _rates[k], milliseconds);
            behind += k < 2 ? 0 : _behind[0] * _rates[1] * _rates[2] * Through(_rates[0], _rates[1], _rates[2], milliseconds);
            _behind[k] = behind;
            _atRest &= Math.Abs(behind) < Negligible;
        }
    }

    private static double Through(double slow, double fast, double time) =>
        Math.Exp(-slow * time) * (slow == fast ? time : Risen((fast - slow) * time) / (fast - slow));

    // 1 - e^-x, to full precision near 0, which neither .NET's ExpM1 nor MathNet's has.
    private static double Risen(double x) => 2 / (1 + (1 / Math.Tanh(x / 2)));

    private static double Through(double slow, double middle, double fast, double time) =>
        (fast - slow) * time < Equal
            ? time * time / 2 * Math.Exp(-(slow + middle + fast) / 3 * time)
            : (Through(slow, middle, time) - Through(middle, fast, time)) / (fast - slow);
}
