using MathNet.Numerics.Distributions;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>
/// A plant's true readings as they follow its actuators through time. Only the effect of a move is lagged: what `time`
/// does to a formula reaches the reading at once, since a drift describes the reading itself.
/// </summary>
internal sealed class PlantInMotion
{
    private readonly Formula[] _truth;
    private readonly Dynamics[] _dynamics;
    private readonly LaggedResponse[] _transients;
    private readonly double[] _settled;
    private readonly double[] _position;
    private readonly Random _random;

    /// <summary>Begins at a position, at rest unless a sensor has an initial reading.</summary>
    public PlantInMotion(Plant plant, double[] position, int seed)
    {
        _truth = plant.RequireTruth();
        _dynamics = [.. _truth.Select((_, i) => plant.DynamicsOf(i))];
        _transients = [.. _dynamics.Select(dynamics => new LaggedResponse(dynamics))];
        _position = [.. position];
        _settled = [.. _truth.Select(truth => truth.At(position))];
        _random = Seeds.Stream(seed, Seeds.Sensors);
        for (int i = 0; i < _truth.Length; i++)
        {
            Disturb(i, _settled[i] - _dynamics[i].Initial ?? 0);
        }
    }

    public long Milliseconds { get; private set; }

    public ReadOnlySpan<double> Position => _position;

    /// <summary>Called after every write, and as time passes often enough to see each peak.</summary>
    public Action? OnChange { get; set; }

    /// <summary>What a sensor would come to if the actuators stayed where they are.</summary>
    public double Settled(int sensor) => _settled[sensor];

    public double Truth(int sensor) => _settled[sensor] - _transients[sensor].Behind;

    /// <summary>One reading: the truth and its noise, rounded to the sensor's step.</summary>
    public double Read(int sensor)
    {
        double value = Truth(sensor) + (_dynamics[sensor].Noise!.Value * Normal.Sample(_random, 0, 1));
        return _dynamics[sensor].Step is > 0 and var step ? step * Math.Round(value / step) : value;
    }

    public void MoveTo(double[] position)
    {
        position.CopyTo(_position, 0);
        for (int i = 0; i < _truth.Length; i++)
        {
            double settled = _truth[i].At(_position, time: Milliseconds / 1000.0);
            Disturb(i, settled - _settled[i]);
            _settled[i] = settled;
        }

        OnChange?.Invoke();
    }

    public void AdvanceTo(long milliseconds)
    {
        while (Milliseconds < milliseconds)
        {
            Milliseconds += Stride(milliseconds - Milliseconds);
            for (int i = 0; i < _truth.Length; i++)
            {
                _settled[i] = _truth[i].UsesTime ? _truth[i].At(_position, time: Milliseconds / 1000.0) : _settled[i];
            }

            OnChange?.Invoke();
        }
    }

    /// <summary>Plays out what is left of every response, with the clock stopped.</summary>
    public void ComeToRest()
    {
        long left = (long)_dynamics.Select(dynamics => dynamics.SettledMilliseconds).DefaultIfEmpty().Max();
        while (left > 0)
        {
            left -= Stride(left);
            OnChange?.Invoke();
        }
    }

    /// <summary>Gives every sensor one lag in place of its own response, from its present reading on.</summary>
    public void ReplaceLags(double milliseconds)
    {
        for (int i = 0; i < _transients.Length; i++)
        {
            double behind = _transients[i].Behind;
            _transients[i] = new LaggedResponse(new Dynamics { Lags = [milliseconds] });
            Disturb(i, behind);
        }
    }

    // Advances the responses as far as passes over no peak, but by a tick at least, and returns how far that is.
    private long Stride(long most)
    {
        double stride = most;
        for (int i = 0; i < _transients.Length && stride > IRig.Tick; i++)
        {
            stride = Math.Min(stride, Math.Max(IRig.Tick, Math.Ceiling(_transients[i].Stride)));
        }

        foreach (LaggedResponse transient in _transients)
        {
            transient.Advance(stride);
        }

        return (long)stride;
    }

    // A position where the formula is undefined must not spoil the readings that come after it.
    private void Disturb(int sensor, double change)
    {
        if (change != 0 && double.IsFinite(change))
        {
            _transients[sensor].Add(change);
        }
    }
}
