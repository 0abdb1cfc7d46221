using System;

namespace ReliableFW.Nano;

/// <summary>How long a drifting plant's batches and leases should be.</summary>
internal sealed class DriftSchedule
{
    // The confidence radius that a long run has, about.
    private const float UsualRadius = 6;
    private const float LongestBatchSeconds = 3600;

    // A lease allows this long for planning beyond what was measured, and is this many times what it must cover.
    private const float PlanningSeconds = 2;
    private const float Spare = 1.25f;

    /// <summary>The batch whose noise and drift together are least. A longer one would know less.</summary>
    public float BestBatch;
    public float LeaseSeconds;

    /// <summary>The part of a lease within which a move should be over.</summary>
    public float MoveSeconds;

    /// <summary>When the round began, in milliseconds.</summary>
    public long Now;

    private readonly PlantSpec _plant;

    public DriftSchedule(PlantSpec plant) => _plant = plant;

    /// <summary>Writes the slack that each sensor keeps in hand.</summary>
    public void CopyReserves(float[] reserves)
    {
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float noise = CurvedTuning.NoiseReserve * UsualRadius * _plant.Noise(i) / Scalar.Sqrt(BestBatch);
            reserves[i] =
                CurvedTuning.ReserveLeases * (_plant.Inputs + 1) * Scalar.Max(_plant.Drift(i) * LeaseSeconds, noise)
                + CurvedTuning.ReserveTolerances * _plant.Tolerance(i);
        }
    }

    /// <param name="timing">How long things take.</param>
    /// <param name="batchUnit">Batches are whole multiples of this.</param>
    public void Set(Timing timing, int batchUnit)
    {
        // radius·noise·√(sample / T) + drift·T is least at T = (radius·noise·√sample / 2·drift)^(2/3).
        float sample = Scalar.Max(1, timing.Sample) / 1000,
            seconds = LongestBatchSeconds;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            if (_plant.Drift(i) != 0)
            {
                float ratio = UsualRadius * _plant.Noise(i) * Scalar.Sqrt(sample) / (2 * _plant.Drift(i));
                seconds = Scalar.Min(seconds, (float)Math.Pow(ratio, 2.0 / 3));
            }
        }

        // A lease covers a move, its settling, a batch, and the next round with its move.
        BestBatch = Scalar.Max(batchUnit, seconds / sample);
        MoveSeconds = Spare * (PlanningSeconds + (timing.Planning + timing.Ramp) / 1000);
        LeaseSeconds = MoveSeconds + Spare * ((timing.Ramp + timing.Wait) / 1000 + (BestBatch + batchUnit) * sample);
    }
}
