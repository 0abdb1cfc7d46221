namespace ReliableFW.Nano;

/// <summary>Sizes a batch by the slack that it must resolve, by the cost's noise, and by what a move costs in time.</summary>
internal sealed class BatchSize
{
    private readonly Workspace _work;
    private readonly float _moveReadings;

    public BatchSize(Workspace work, Settings settings)
    {
        _work = work;
        _moveReadings = Scalar.Min(
            work.Progress.Timing.Wait / Scalar.Max(1, settings.SampleMilliseconds),
            CurvedTuning.MostMoveReadings
        );
    }

    /// <summary>The readings to take at the end of a move; none if there is no move and no more are of use.</summary>
    public float For(float[] move)
    {
        if (_work.Plant.Sensors == 0)
        {
            return 0;
        }

        // Until little is shown to be left, a safe step may still gain, so the cost alone never holds the plant for long.
        float forCost = ForCost(move),
            longest = _work.Path.Proved
                ? Scalar.Huge
                : CurvedTuning.LongestBatchMilliseconds / Scalar.Max(1, _work.Progress.Timing.Sample),
            forLimits = Balanced(LimitsRatio(move)),
            needed = Scalar.Max(forLimits, Scalar.Min(forCost, longest)),
            batch = _work.Path.Action == RoundAction.Poll ? needed : Scalar.Min(needed, _work.Progress.Readings);
        batch = Scalar.Max(batch, Scalar.Max(CurvedTuning.LeastBatch, _work.Progress.CheapReadings));
        bool stays = Scalar.Largest(move, _work.Plant.Inputs) == 0;
        if (_work.Schedule != null)
        {
            return stays ? _work.Schedule.BestBatch : Scalar.Min(batch, _work.Schedule.BestBatch);
        }

        // A position's new batch replaces its old one, so it must be much the larger to be of use.
        float taken = _work.Bounds.Sensors.Stations.Readings[_work.Bounds.Sensors.Stations.Latest];
        return !stays ? batch
            : taken <= 2 * needed ? Scalar.Max(batch, 2 * taken)
            : WasUnsettled() ? batch
            : 0;
    }

    // A batch is the square of its ratio of noise to need, and more if that is cheap beside a move.
    private float Balanced(float ratio)
    {
        ratio = Scalar.Min(ratio, Scalar.Huge);
        return ratio * ratio + CurvedTuning.MoveBalance * Scalar.Sqrt(_moveReadings) * ratio;
    }

    private float LimitsRatio(float[] move)
    {
        LocalModel model = _work.Model;
        float ratio = 0;
        model.Consider(move);
        for (int i = 0; i < _work.Plant.Sensors; i++)
        {
            if (model.IsLimited(i))
            {
                float least = CurvedTuning.LeastFloorShare * model.Floors[i] + Scalar.Tiny * _work.Plant.Noise(i),
                    slack = Scalar.Max(model.Slack(i, model.Change(i)), least);
                ratio = Scalar.Max(ratio, _work.Bounds.Sensors.Radius * _work.Plant.Noise(i) / (CurvedTuning.SlackShare * slack));
            }
        }

        return ratio;
    }

    // A longer move shows a slope with fewer readings. A poll must show its own change clearly, and a proof needs ever more.
    private float ForCost(float[] move)
    {
        CentralPath path = _work.Path;
        float change = Scalar.Abs(_work.Cost.Change(move)),
            radii = Scalar.Max(Scalar.Max(1, path.Error.ProbeRadii), Scalar.Sqrt(2 * change / path.Weight)),
            readings = Balanced(_work.Cost.Noise / (CurvedTuning.CostShare * path.Weight * radii));
        if (path.Action == RoundAction.Poll)
        {
            float error = CurvedTuning.PollNoise * Scalar.Max(change, path.Poll!.Change),
                ratio = Scalar.Min(_work.Cost.Noise / (error + Scalar.Tiny), Scalar.Huge);
            return Scalar.Max(readings, ratio * ratio);
        }

        return path.Action == RoundAction.Proof
            ? Scalar.Max(readings, (float)_work.Progress.Readings / (_work.Plant.Inputs + 1))
            : readings;
    }

    // The latest station would be much better for having been read later.
    private bool WasUnsettled()
    {
        bool unsettled = false;
        for (int i = 0; _work.Plant.Lags && i < _work.Plant.Sensors; i++)
        {
            unsettled |=
                _work.Model.IsLimited(i)
                && _work.Bounds.Sensors.ReadingError(i)
                    < _work.Bounds.Sensors.Stations.Unsettled(_work.Bounds.Sensors.Stations.Latest, i);
        }

        return unsettled;
    }
}
