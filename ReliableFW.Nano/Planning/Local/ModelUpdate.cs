namespace ReliableFW.Nano;

/// <summary>Completes the local model, a channel at a time: the affine sensors, the known limits, and every limit's usable slack.</summary>
internal sealed class ModelUpdate : Loop
{
    /// <summary>Some limit's bound leaves no room at the centre.</summary>
    public bool Blocked;

    private readonly PlantSpec _plant;
    private readonly LocalBounds _bounds;
    private readonly LocalModel _model;

    public ModelUpdate(PlantSpec plant, LocalBounds bounds, LocalModel model)
    {
        _plant = plant;
        _bounds = bounds;
        _model = model;
    }

    // A known limit takes a turn for its slopes, and one for each row of its Hessian.
    public Job Begin()
    {
        Blocked = false;
        _bounds.CoverAllCorners();
        return BeginLoop(_plant.Sensors + (_plant.Channels - _plant.Sensors) * (_plant.Inputs + 1), 20 * _plant.Inputs);
    }

    protected override void Turn(int index)
    {
        if (index < _plant.Sensors)
        {
            UpdateSensor(index);
            return;
        }

        int channel = _plant.Sensors + (index - _plant.Sensors) / (_plant.Inputs + 1),
            input = (index - _plant.Sensors) % (_plant.Inputs + 1) - 1;
        if (input < 0)
        {
            UpdateKnownLimit(channel);
        }
        else if (_plant.Curvature(channel) != 0)
        {
            UpdateHessianRow(channel, input);
        }
    }

    private void UpdateSensor(int sensor)
    {
        if (_plant.LimitCount(sensor) == 0)
        {
            return;
        }

        StationBound bound = _bounds.Sensors;
        float[] quadratic = _model.Quadratics[sensor];
        bound.BoundByLatest(sensor, _model.Centre, out float value, out float margin);
        NoteRoom(sensor, value, margin);
        if (_plant.Curvature(sensor) == 0)
        {
            System.Array.Copy(bound.Planes[sensor].Coefficients, 0, quadratic, _model.Terms.Products, _plant.Inputs + 1);
            quadratic[quadratic.Length - 1] += bound.Stations.Mean(bound.Stations.Latest, sensor);
        }

        // Time removes what was unsettled, as readings do the noise.
        Stations stations = bound.Stations;
        float noise = _plant.Noise(sensor) * stations.Errors[stations.Latest] + stations.Unsettled(stations.Latest, sensor),
            tolerances = 2 * _plant.Tolerance(sensor);
        SetSlacks(sensor, Scalar.Max(margin - noise, tolerances) + _plant.Overshoot(sensor) * tolerances, noise);
    }

    private void UpdateKnownLimit(int channel)
    {
        float[] quadratic = _model.Quadratics[channel];
        _bounds.Formulas!.Bound(channel, _model.Centre, out float value, out float margin);
        NoteRoom(channel, value, margin);
        _bounds.Formulas.Slopes(channel, _model.Centre, _model.ScratchRow);
        System.Array.Copy(_model.ScratchRow, 0, quadratic, _model.Terms.Products, _plant.Inputs);
        quadratic[quadratic.Length - 1] = value;
        SetSlacks(channel, margin, 0);
    }

    // By the change in the slopes over a short step.
    private void UpdateHessianRow(int channel, int input)
    {
        float[] quadratic = _model.Quadratics[channel],
            row = _model.ScratchRow;
        float perStep = 1 / CostExpansion.Shift(_plant, _model.Centre, input, _model.ScratchZ);
        _bounds.Formulas!.Slopes(channel, _model.ScratchZ, row);
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = perStep * (row[j] - quadratic[_model.Terms.Products + j]);
        }

        _model.Terms.SetHessianRow(quadratic, input, row);
    }

    private void NoteRoom(int channel, float value, float margin)
    {
        _model.Rooms[channel] = _plant.LeastSlack(channel, value) - margin;
        Blocked |= _model.Rooms[channel] < 0;
    }

    private void SetSlacks(int channel, float steadyError, float noise)
    {
        bool fitted = channel < _plant.Sensors && _plant.Curvature(channel) != 0;
        float floor = steadyError,
            step = 0;
        for (int j = 0; j < _plant.Inputs; j++)
        {
            // Moves are planned on a coarse input's own levels, so its rounding needs no room. But the shortest move is a whole step.
            InputSpec input = _plant.Input(j);
            float slope = Scalar.Abs(_model.Quadratics[channel][_model.Terms.Products + j]),
                doubt = fitted ? _bounds.Sensors.Planes[channel].Steepness[j] - slope : 0;
            floor += input.Coarse ? 0 : input.SnapError * slope;
            step = input.Coarse ? Scalar.Max(step, 2 * input.SnapError * doubt) : step;
        }

        floor += step;

        // Where the model leaves no slack, the barrier is given a little, and so pushes inward.
        _plant.Levels(channel, out float min, out float max);
        float value = _model.Value(channel),
            least = noise + LocalTuning.LeastFloorShare * floor + Scalar.Tiny;
        _model.Floors[channel] = floor;
        _model.SlacksBelow[channel] = min == SensorSettings.NoMin ? 0 : Scalar.Max(least, value - min - floor);
        _model.SlacksAbove[channel] = max == SensorSettings.NoMax ? 0 : Scalar.Max(least, max - value - floor);
    }
}
