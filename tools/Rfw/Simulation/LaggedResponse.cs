using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>How far one sensor's true reading is from its settled value: dead time, then lags, less any rebound.</summary>
internal sealed class LaggedResponse(Dynamics dynamics)
{
    // A response is looked at this many times in its quickest lag, or in the time since it was last disturbed.
    private const int LooksPerScale = 32;

    private readonly double _dead = dynamics.DeadMilliseconds ?? 0;
    private readonly double _share = dynamics.Overshoot?.Share ?? 0;
    private readonly LagChain _lags = new(dynamics.Lags ?? []);
    private readonly LagChain _rebound = new([dynamics.Overshoot?.LagMilliseconds ?? 0]);
    private readonly Queue<(double Due, double Change)> _delayed = new();
    private double _inDelay;
    private double _now;
    private double _disturbedAt;

    /// <summary>The settled value less the true reading.</summary>
    public double Behind => _inDelay + ((1 + _share) * _lags.Behind) - (_share * _rebound.Behind);

    /// <summary>The longest step, in milliseconds, that passes over no peak of the response.</summary>
    public double Stride =>
        Math.Min(
            Math.Max(Math.Min(_lags.Quickest, _rebound.Quickest), _now - _disturbedAt) / LooksPerScale,
            _delayed.Count == 0 ? double.PositiveInfinity : _delayed.Peek().Due - _now
        );

    /// <summary>Steps the settled value by this much.</summary>
    public void Add(double change)
    {
        if (_dead == 0)
        {
            Release(change);
            return;
        }

        _delayed.Enqueue((_now + _dead, change));
        _inDelay += change;
    }

    public void Advance(double milliseconds)
    {
        double end = _now + milliseconds;
        while (_delayed.Count > 0 && _delayed.Peek().Due <= end)
        {
            (double due, double change) = _delayed.Dequeue();
            RunTo(due);
            _inDelay = _delayed.Count == 0 ? 0 : _inDelay - change;
            Release(change);
        }

        RunTo(end);
    }

    private void Release(double change)
    {
        _lags.Add(change);
        _rebound.Add(change);
        _disturbedAt = _now;
    }

    private void RunTo(double time)
    {
        _lags.Advance(time - _now);
        _rebound.Advance(time - _now);
        _now = time;
    }
}
