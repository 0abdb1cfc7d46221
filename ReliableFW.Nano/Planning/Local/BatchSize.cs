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
    private readonly Headway _headway;
    private readonly Tempo? _tempo;
    private readonly float _moveReadings;
    private readonly float[] _terms;

    public BatchSize(
        Settings settings,
        PlantSpec plant,
        RunProgress progress,
        StationBound bound,
        LocalModel model,
        CostExpansion cost,
        CentralPath path,
        Headway headway,
        Tempo? tempo
    )
    {
        _plant = plant;
        _progress = progress;
        _bound = bound;
        _model = model;
        _cost = cost;
        _path = path;
        _headway = headway;
        _tempo = tempo;
        _moveReadings = Scalar.Min(
            progress.Timing.Wait / Scalar.Max(1, settings.SampleMilliseconds),
            LocalTuning.MostMoveReadings
        );
        _terms = new float[model.Terms.Count];
    }

    /// <summary>The readings to take at the end of a move; none if there is no move and no more are of use.</summary>
    public float For(float[] move)
    {
        if (_plant.Sensors == 0)
        {
            return 0;
        }

        // The batch is the square of the largest of these ratios of noise to need.
        float ratio = 0,
            costVariance = 0;
        _model.Terms.Evaluate(move, _terms);
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float noise = _plant.Noise(i),
                costNoise = Scalar.Min(_cost.Sensitivities[i] * noise / (LocalTuning.CostShare * _path.Weight), Scalar.Huge);
            costVariance += costNoise * costNoise;
            if (_model.IsLimited(i))
            {
                float slack = Scalar.Max(
                    _model.Slack(i, _model.Change(i, _terms)),
                    LocalTuning.ResolvedFloorShare * _model.Floors[i] + Scalar.Tiny * noise
                );
                ratio = Scalar.Max(ratio, _bound.Radius * noise / (LocalTuning.SlackShare * slack));
            }
        }

        ratio = Scalar.Min(Scalar.Max(ratio, Scalar.Sqrt(costVariance)), Scalar.Huge);
        float needed = _headway.Effort * (ratio * ratio + LocalTuning.MoveBalance * Scalar.Sqrt(_moveReadings) * ratio),
            batch = Scalar.Max(LocalTuning.LeastBatch, Scalar.Min(needed, LocalTuning.BatchGrowth * _progress.Readings));
        batch = Scalar.Max(batch, _progress.CheapReadings);
        if (_tempo != null)
        {
            return Scalar.Largest(move, _plant.Inputs) == 0 ? _tempo.BestBatch : Scalar.Min(batch, _tempo.BestBatch);
        }

        if (Scalar.Largest(move, _plant.Inputs) != 0)
        {
            return batch;
        }

        float taken = _bound.Stations.Readings[_bound.Stations.Latest];
        return LocalTuning.Surfeit * needed < taken ? (WasUnsettled() ? batch : 0) : Scalar.Max(batch, LocalTuning.RepeatGrowth * taken);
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
