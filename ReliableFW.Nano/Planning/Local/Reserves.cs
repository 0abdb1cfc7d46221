namespace ReliableFW.Nano;

/// <summary>
/// The slack that a drifting plant keeps in hand. If no position in range has that much, there is nothing to tune and nowhere
/// better to be. The plant then holds its start, and the room that it had there stands in for the reserve.
/// </summary>
internal sealed class Reserves
{
    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly Stations _stations;
    private readonly Tempo _tempo;

    // The share of the usual reserves that is kept; 0 until the first round has set it.
    private float _share;

    public Reserves(PlantSpec plant, LocalModel model, Stations stations, Tempo tempo)
    {
        _plant = plant;
        _model = model;
        _stations = stations;
        _tempo = tempo;
    }

    public bool HoldsStart => _share < 1;

    public void Restart() => _share = 0;

    /// <summary>Call when the model is complete.</summary>
    public void Update()
    {
        float[] reserves = _model.Reserves!;
        _tempo.CopyReserves(reserves);
        if (_share == 0)
        {
            _share = 1;
            for (int i = 0; i < _plant.Sensors; i++)
            {
                bool tooLarge = _model.IsLimited(i) && MostSlack(i) < reserves[i];
                _share = tooLarge ? Scalar.Clamp(_model.Rooms[i] / reserves[i], Scalar.Tiny, _share) : _share;
            }
        }

        Scalar.Scale(reserves, _share, reserves);
    }

    /// <summary>Whether to take the way out now, given the share of it that passes: it is closing, or a limit is very near.</summary>
    public bool CallsFor(float share)
    {
        bool urgent = false;
        for (int i = 0; i < _plant.Sensors; i++)
        {
            // Time alone gives back what is unsettled.
            float room = _model.Rooms[i] + _stations.Unsettled(_stations.Latest, i);
            urgent |= _model.IsLimited(i) && room < LocalTuning.PressedReserves * _model.Reserves![i];
        }

        return 0 < share && (urgent || (share < LocalTuning.OpenShare && !HoldsStart));
    }

    /// <summary>Writes the move back to the start, or none while the start is short of room.</summary>
    public void AimAtStart(float[] move)
    {
        _plant.ScaledStart(move);
        Scalar.Advance(move, move, -1, _model.Centre);
        for (int i = 0; i < _plant.Sensors; i++)
        {
            float room = _model.Rooms[i] + _model.Slack(i, _model.Rate(i, move)) - _model.Slack(i, 0);
            Scalar.Scale(move, _model.IsLimited(i) && room < LocalTuning.ProbeLength * _model.Reserves![i] ? 0 : 1, move);
        }
    }

    // By the fitted slopes, anywhere in the ranges.
    private float MostSlack(int sensor)
    {
        float rise = 0,
            fall = 0;
        for (int j = 0; j < _plant.Inputs; j++)
        {
            float slope = _model.Quadratics[sensor][_model.Terms.Products + j],
                down = slope * (_plant.Input(j).Lowest - _model.Centre[j]),
                up = slope * (_plant.Input(j).Highest - _model.Centre[j]);
            rise += Scalar.Max(down, up);
            fall += Scalar.Min(down, up);
        }

        float below = _model.SlacksBelow[sensor],
            above = _model.SlacksAbove[sensor];
        float best = below == 0 ? fall : above == 0 ? rise : Scalar.Clamp((above - below) / 2, fall, rise);
        return _model.Floors[sensor] + _model.Slack(sensor, best);
    }
}
