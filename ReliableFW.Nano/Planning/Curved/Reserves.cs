namespace ReliableFW.Nano;

/// <summary>
/// The slack that a drifting plant keeps in hand. If no position in range has that much, there is nothing to tune and nowhere
/// better to be. The plant then holds its start, and the room that it had there stands in for the reserve.
/// </summary>
internal sealed class Reserves
{
    private readonly Workspace _work;

    // The share of the usual reserves that is kept; 0 until the first round has set it.
    private float _share;

    public Reserves(Workspace work) => _work = work;

    public bool HoldsStart => _share < 1;

    public void Restart() => _share = 0;

    /// <summary>Call when the model is complete.</summary>
    public void Update()
    {
        float[] reserves = _work.Model.Reserves!;
        _work.Schedule!.CopyReserves(reserves);
        if (_share == 0)
        {
            _share = 1;
            for (int i = 0; i < _work.Plant.Sensors; i++)
            {
                bool tooLarge = _work.Model.IsLimited(i) && MostSlack(i) < reserves[i];
                _share = tooLarge ? Scalar.Clamp(_work.Model.Rooms[i] / reserves[i], Scalar.Tiny, _share) : _share;
            }
        }

        Scalar.Scale(reserves, _share, reserves);
    }

    /// <summary>Whether to take the restoration step now, given the share of it that passes: it is closing, or a limit is very near.</summary>
    public bool CallsFor(float share)
    {
        bool urgent = false;
        for (int i = 0; i < _work.Plant.Sensors; i++)
        {
            // Time alone gives back what is unsettled.
            float room = _work.Model.Rooms[i] + _work.Bounds.Sensors.Stations.Unsettled(_work.Bounds.Sensors.Stations.Latest, i);
            urgent |= _work.Model.IsLimited(i) && room < CurvedTuning.PressedReserves * _work.Model.Reserves![i];
        }

        return 0 < share && (urgent || (share < CurvedTuning.OpenShare && !HoldsStart));
    }

    /// <summary>Writes the move back to the start, or none while the start is short of room.</summary>
    public void AimAtStart(float[] move)
    {
        LocalModel model = _work.Model;
        _work.Plant.ScaledStart(move);
        Scalar.Advance(move, move, -1, model.Centre);
        for (int i = 0; i < _work.Plant.Sensors; i++)
        {
            float room = model.Rooms[i] + model.Slack(i, model.Rate(i, move)) - model.Slack(i, 0);
            Scalar.Scale(move, model.IsLimited(i) && room < CurvedTuning.ProbeLength * model.Reserves![i] ? 0 : 1, move);
        }
    }

    // By the fitted slopes, anywhere in the ranges.
    private float MostSlack(int sensor)
    {
        LocalModel model = _work.Model;
        float rise = 0,
            fall = 0;
        for (int j = 0; j < _work.Plant.Inputs; j++)
        {
            float slope = model.Quadratics[sensor][model.Basis.Products + j],
                down = slope * (_work.Plant.Input(j).Lowest - model.Centre[j]),
                up = slope * (_work.Plant.Input(j).Highest - model.Centre[j]);
            rise += Scalar.Max(down, up);
            fall += Scalar.Min(down, up);
        }

        float below = model.SlacksBelow[sensor],
            above = model.SlacksAbove[sensor];
        float best =
            below == 0 ? fall
            : above == 0 ? rise
            : Scalar.Clamp((above - below) / 2, fall, rise);
        return model.Floors[sensor] + model.Slack(sensor, best);
    }
}
