namespace ReliableFW.Nano;

/// <summary>Sizes a batch by the slack that it must resolve, by the cost's noise, and by what a move costs in time.</summary>
internal sealed class BatchSize
{
    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly StationBound _bound;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly CentralPath _path;
    private readonly Tempo? _tempo;
    private readonly float _moveReadings;

    public BatchSize(
        Settings settings,
        PlantSpec plant,
        RunProgress progress,
        StationBound bound,
        LocalModel model,
        CostExpansion cost,
        CentralPath path,
        Tempo? tempo
    )
    {
        _plant = plant;
        _progress = progress;
        _bound = bound;
        _model = model;
        _cost = cost;
        _path = path;
        _tempo = tempo;
        _moveReadings = Scalar.Min(
            progress.Timing.Wait / Scalar.Max(1, settings.SampleMilliseconds),
            LocalTuning.MostMoveReadings
        );
    }

    /// <summary>The readings to take at the end of a move; none if there is no move and no more are of use.</summary>
    public float For(float[] move)
    {
        if (_plant.Sensors == 0)
        {
            return 0;
        }

        // Until little is shown to be left, a safe step may still gain, so the cost alone never holds the plant for long.
        float forCost = ForCost(move),
            longest = _path.Proved ? Scalar.Huge : LocalTuning.LongestBatchMilliseconds / Scalar.Max(1, _progress.Timing.Sample),
            forLimits = Balanced(LimitsRatio(move)),
            needed = Scalar.Max(forLimits, Scalar.Min(forCost, longest)),
            batch = _path.Need == Need.Poll ? needed : Scalar.Min(needed, _progress.Readings);
        batch = Scalar.Max(batch, Scalar.Max(LocalTuning.LeastBatch, _progress.CheapReadings));
        bool stays = Scalar.Largest(move, _plant.Inputs) == 0;
        if (_tempo != null)
        {
            return stays ? _tempo.BestBatch : Scalar.Min(batch, _tempo.BestBatch);
        }

        // A position's new batch replaces its old one, so it must be much the larger to be of use.
        float taken = _bound.Stations.Readings[_bound.Stations.Latest];
        return !stays ? batch
            : taken <= 2 * needed ? Scalar.Max(batch, 2 * taken)
            : WasUnsettled() ? batch
            : 0;
    }

    // A batch is the square of its ratio of noise to need, and more if that is cheap beside a move.
    private float Balanced(float ratio)
    {
        ratio = Scalar.Min(ratio, Scalar.Huge);
        return ratio * ratio + LocalTuning.MoveBalance * Scalar.Sqrt(_moveReadings) * ratio;
    }

    private float LimitsRatio(float[] move)
    {
        float ratio = 0;
        _model.Consider(move);
        for (int i = 0; i < _plant.Sensors; i++)
        {
            if (_model.IsLimited(i))
            {
                float least = LocalTuning.LeastFloorShare * _model.Floors[i] + Scalar.Tiny * _plant.Noise(i),
                    slack = Scalar.Max(_model.Slack(i, _model.Change(i)), least);
                ratio = Scalar.Max(ratio, _bound.Radius * _plant.Noise(i) / (LocalTuning.SlackShare * slack));
            }
        }

        return ratio;
    }

    // A longer move shows a slope with fewer readings. A poll must show its own change clearly, and a proof needs ever more.
    private float ForCost(float[] move)
    {
        float change = Scalar.Abs(_cost.Change(move)),
            radii = Scalar.Max(Scalar.Max(1, _path.Error.ProbeRadii), Scalar.Sqrt(2 * change / _path.Weight)),
            readings = Balanced(_cost.Noise / (LocalTuning.CostShare * _path.Weight * radii));
        if (_path.Need == Need.Poll)
        {
            float error = LocalTuning.PollNoise * Scalar.Max(change, _path.Poll!.Change),
                ratio = Scalar.Min(_cost.Noise / (error + Scalar.Tiny), Scalar.Huge);
            return Scalar.Max(readings, ratio * ratio);
        }

        return _path.Need == Need.Proof
            ? Scalar.Max(readings, (float)_progress.Readings / (_plant.Inputs + 1))
            : readings;
    }

    // The latest station would be much better for having been read later.
    private bool WasUnsettled()
    {
        bool unsettled = false;
        for (int i = 0; _plant.Lags && i < _plant.Sensors; i++)
        {
            unsettled |= _model.IsLimited(i) && _bound.ReadingError(i) < _bound.Stations.Unsettled(_bound.Stations.Latest, i);
        }

        return unsettled;
    }
}
