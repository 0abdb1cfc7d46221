namespace Rfw.Campaigns.Honest;

/// <summary>
/// The inputs as one sensor feels them. The slowest input takes the whole declared response. Either all share it, or each has a
/// lag of its own and may overshoot, which the sensor then declares. The lags come before any bend, which is the harder order.
/// </summary>
internal sealed class HonestLag
{
    // The quick part of an overshoot has died away long before half the response.
    private const double QuickShare = 1 / 40.0;

    // For each input: its time constant in seconds; the share by which it sets out to overshoot, or -1 for a plain lag; and the
    // input behind that time constant and behind the quick one.
    private readonly double[] _timeConstants;
    private readonly double[] _overshoots;
    private readonly double[] _slow;
    private readonly double[] _quick;
    private readonly double _longest;

    public HonestLag(Random random, int inputs, int responseMilliseconds)
    {
        bool mixed = random.OneIn(2);
        int slowest = random.Next(inputs);
        _longest = responseMilliseconds / 1000.0 / Math.Log(10);
        _timeConstants = [.. Enumerable.Range(0, inputs).Select(j => _longest * (mixed && j != slowest ? random.Decades(-1.5, 0) : 1))];
        _overshoots = [.. _timeConstants.Select(_ => mixed && random.OneIn(2) ? random.Between(0, 0.8) : -1)];
        _slow = new double[inputs];
        _quick = new double[inputs];
        Felt = new double[inputs];
        Overshoot = !mixed ? 0 : (inputs == 1 ? 0 : 0.5) + Math.Max(0, _overshoots.Max());
        WarmUp = random.OneIn(3) ? 0 : random.Between(-1.8, 0.9);
    }

    public double[] Felt { get; }

    /// <summary>What the sensor must declare.</summary>
    public double Overshoot { get; }

    /// <summary>The load that is left from before power-up.</summary>
    public double WarmUp { get; private set; }

    /// <summary>Lets time pass with the inputs held.</summary>
    public void Advance(double[] u, double seconds)
    {
        WarmUp *= Math.Exp(-seconds / _longest);
        for (int j = 0; j < u.Length; j++)
        {
            _slow[j] = u[j] + ((_slow[j] - u[j]) * Math.Exp(-seconds / _timeConstants[j]));
            _quick[j] = _overshoots[j] < 0 ? 0 : u[j] + ((_quick[j] - u[j]) * Math.Exp(-seconds / (QuickShare * _timeConstants[j])));
            Felt[j] = ((1 + _overshoots[j]) * _quick[j]) - (_overshoots[j] * _slow[j]);
        }
    }
}
