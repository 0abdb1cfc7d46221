namespace ReliableFW.Nano;

/// <summary>Completes the local model, a channel at a time: the affine sensors, the known limits, and every limit's usable slack.</summary>
internal sealed class ModelUpdate : Loop
{
    /// <summary>Some limit's bound leaves no room at the centre.</summary>
    public bool Blocked;

    private readonly Workspace _work;

    public ModelUpdate(Workspace work) => _work = work;

    // A known limit takes a turn for its slopes, and one for each row of its Hessian.
    protected override int Turns => _work.Plant.Sensors + (_work.Plant.Channels - _work.Plant.Sensors) * (_work.Plant.Inputs + 1);

    protected override int TurnWork => 20 * _work.Plant.Inputs;

    public Job Begin()
    {
        Blocked = false;
        _work.Bounds.CoverAllCorners();
        return BeginLoop();
    }

    protected override void Turn(int index)
    {
        PlantSpec plant = _work.Plant;
        if (index < plant.Sensors)
        {
            UpdateSensor(index);
            return;
        }

        int channel = plant.Sensors + (index - plant.Sensors) / (plant.Inputs + 1),
            input = (index - plant.Sensors) % (plant.Inputs + 1) - 1;
        if (input < 0)
        {
            UpdateKnownLimit(channel);
        }
        else if (plant.Curvature(channel) != 0)
        {
            UpdateHessianRow(channel, input);
        }
    }

    private void UpdateSensor(int sensor)
    {
        PlantSpec plant = _work.Plant;
        if (plant.LimitCount(sensor) == 0)
        {
            return;
        }

        StationBound bound = _work.Bounds.Sensors;
        float[] quadratic = _work.Model.Quadratics[sensor];
        bound.BoundByLatest(sensor, _work.Model.Centre, out float value, out float margin);
        NoteRoom(sensor, value, margin);
        if (plant.Curvature(sensor) == 0)
        {
            System.Array.Copy(bound.Planes[sensor].Coefficients, 0, quadratic, _work.Model.Basis.Products, plant.Inputs + 1);
            quadratic[quadratic.Length - 1] += bound.Stations.Mean(bound.Stations.Latest, sensor);
        }

        // Time removes what was unsettled, as readings do the noise.
        Stations stations = bound.Stations;
        float noise = plant.Noise(sensor) * stations.Errors[stations.Latest] + stations.Unsettled(stations.Latest, sensor),
            tolerances = 2 * plant.Tolerance(sensor);
        SetSlacks(sensor, Scalar.Max(margin - noise, tolerances) + plant.Overshoot(sensor) * tolerances, noise);
    }

    private void UpdateKnownLimit(int channel)
    {
        LocalModel model = _work.Model;
        float[] quadratic = model.Quadratics[channel];
        _work.Bounds.Formulas!.Bound(channel, model.Centre, out float value, out float margin);
        NoteRoom(channel, value, margin);
        _work.Bounds.Formulas.Slopes(channel, model.Centre, model.ScratchRow);
        System.Array.Copy(model.ScratchRow, 0, quadratic, model.Basis.Products, _work.Plant.Inputs);
        quadratic[quadratic.Length - 1] = value;
        SetSlacks(channel, margin, 0);
    }

    // By the change in the slopes over a short step.
    private void UpdateHessianRow(int channel, int input)
    {
        LocalModel model = _work.Model;
        float[] quadratic = model.Quadratics[channel],
            row = model.ScratchRow;
        float perStep = 1 / CostExpansion.Shift(_work.Plant, model.Centre, input, model.ScratchZ);
        _work.Bounds.Formulas!.Slopes(channel, model.ScratchZ, row);
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = perStep * (row[j] - quadratic[model.Basis.Products + j]);
        }

        model.Basis.SetHessianRow(quadratic, input, row);
    }

    private void NoteRoom(int channel, float value, float margin)
    {
        _work.Model.Rooms[channel] = _work.Plant.LeastSlack(channel, value) - margin;
        Blocked |= _work.Model.Rooms[channel] < 0;
    }

    private void SetSlacks(int channel, float steadyError, float noise)
    {
        PlantSpec plant = _work.Plant;
        LocalModel model = _work.Model;
        bool fitted = channel < plant.Sensors && plant.Curvature(channel) != 0;
        float floor = steadyError,
            step = 0;
        for (int j = 0; j < plant.Inputs; j++)
        {
            // Moves are planned on a coarse input's own levels, so its rounding needs no room. But the shortest move is a whole step.
            InputSpec input = plant.Input(j);
            float slope = Scalar.Abs(model.Quadratics[channel][model.Basis.Products + j]),
                uncertainty = fitted ? _work.Bounds.Sensors.Planes[channel].Steepness[j] - slope : 0;
            floor += input.Coarse ? 0 : input.SnapError * slope;
            step = input.Coarse ? Scalar.Max(step, 2 * input.SnapError * uncertainty) : step;
        }

        floor += step;

        // Where the model leaves no slack, the barrier is given a little, and so pushes inward.
        plant.Levels(channel, out float min, out float max);
        float value = model.Value(channel),
            least = noise + CurvedTuning.LeastFloorShare * floor + Scalar.Tiny;
        model.Floors[channel] = floor;
        model.SlacksBelow[channel] = min == SensorSettings.NoMin ? 0 : Scalar.Max(least, value - min - floor);
        model.SlacksAbove[channel] = max == SensorSettings.NoMax ? 0 : Scalar.Max(least, max - value - floor);
    }
}
