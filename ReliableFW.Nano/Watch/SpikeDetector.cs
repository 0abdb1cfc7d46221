using System;

namespace ReliableFW.Nano;

/// <summary>Assumption: readings stay near the plant's value and inside the converter's range, but for rare spikes and short bursts.</summary>
internal sealed class SpikeDetector
{
    // A reading this many noises beyond its allowance is an outlier. Healthy noise gets there about once in a million.
    private const float OutlierNoises = 5;

    // Each spike or burst runs up a debt, which each sound reading lowers by one. So a seventh in quick succession is a
    // fault, and so is more than one in 40 readings for long.
    private const int SpikeDebt = 40;
    private const int MostDebt = 6 * SpikeDebt;

    // Outliers that go on for this long, and for this many readings, are no burst: the value has shifted.
    private const int LongestBurstMilliseconds = 400;
    private const int FewestShifted = 4;

    private readonly Allowance _allowance;
    private readonly byte[] _debts;

    // The samples in a row that have held an outlier, and when the first was taken.
    private int _rejected;
    private long _rejectedAt;

    // The last sample held no outlier, and left no debt.
    private bool _calm;

    public SpikeDetector(Allowance allowance)
    {
        _allowance = allowance;
        _debts = new byte[allowance.Plant.Sensors];
    }

    /// <summary>The sample that was checked last holds an outlier, so it must be dropped.</summary>
    public bool Rejected => _rejected != 0;

    public void Restart() => Array.Clear(_debts, _rejected = 0, _debts.Length);

    /// <summary>A shift of the value is a <see cref="Fault.Contradiction"/>.</summary>
    /// <param name="sample">One reading of each sensor.</param>
    /// <param name="reference">Its means are the plant's values; null while they are unknown, when only a clipped reading is an outlier.</param>
    /// <param name="settled">If not, the readings may be running away from the reference.</param>
    /// <param name="now">The time.</param>
    /// <param name="sensor">The sensor at fault.</param>
    public Fault Check(SensorReader sample, Block? reference, bool settled, long now, out int sensor)
    {
        sensor = -1;
        return _calm && !sample.AnyClipped && (reference == null || AreNear(sample.Readings, reference.Means))
            ? Fault.None
            : Examine(sample, reference, settled, now, out sensor);
    }

    // True of nearly every sample, which then needs no allowance.
    private bool AreNear(float[] readings, float[] means)
    {
        PlantSpec plant = _allowance.Plant;
        for (int i = readings.Length; i-- != 0;)
        {
            float far = OutlierNoises * plant.Noise(i),
                offset = readings[i] - means[i];
            if (!(-far <= offset && offset <= far))
            {
                return false;
            }
        }

        return true;
    }

    private Fault Examine(SensorReader sample, Block? reference, bool settled, long now, out int sensor)
    {
        float[] readings = sample.Readings;
        int outlier = -1;
        bool owes = false;
        _calm = false;
        for (sensor = 0; sensor < readings.Length; sensor++)
        {
            bool clipped = sample.IsClipped(sensor);
            float far = OutlierNoises * _allowance.Plant.Noise(sensor),
                offset = reference == null ? 0 : readings[sensor] - reference.Means[sensor];
            if (offset < -far || far < offset)
            {
                far += _allowance.Change(sensor, reference!.MeansSince, now);
            }

            int debt = _debts[sensor];
            if (reference == null ? !clipped : -far <= offset && offset <= far)
            {
                // Dropping clipped readings near the true value would bias the rest toward looking safe.
                if (clipped)
                {
                    return Fault.Clipped;
                }

                _debts[sensor] = (byte)(0 < debt ? debt - 1 : 0);
                owes |= 1 < debt;
                continue;
            }

            // A reading like the one before continues a burst, and one further out may continue a transient.
            float step = readings[sensor] - sample.Previous[sensor],
                outward = offset < 0 ? -step : step;
            debt += clipped || outward < -far || (settled && far < outward) || (settled && !Rejected) ? SpikeDebt : 0;
            if (MostDebt < debt)
            {
                return clipped ? Fault.Clipped : Fault.Spikes;
            }

            _debts[sensor] = (byte)debt;
            outlier = sensor;
        }

        sensor = outlier;
        _calm = outlier < 0 && !owes;
        _rejectedAt = Rejected ? _rejectedAt : now;
        _rejected = outlier < 0 ? 0 : _rejected + 1;
        return FewestShifted <= _rejected && LongestBurstMilliseconds <= now - _rejectedAt && reference != null
            ? Fault.Contradiction
            : Fault.None;
    }
}
