namespace ReliableFW.Nano;

/// <summary>
/// The part of the record that holds a steady plant's result: the tested way to it, what the sensors read at its two ends,
/// and what the run ended with. The way's points count from 1; point 0 is the start.
/// </summary>
internal sealed class RecordedResult
{
    // A result whose way has more points is not recorded.
    private const int MostPoints = 8;

    // After the count of points: the places of the run's ending, and of the readings, bounds and points that follow.
    private const int StatusAt = 1;
    private const int BlockingAt = 2;
    private const int GapAt = 3;
    private const int UnavoidableAt = 4;
    private const int GainAt = 5;
    private const int ReadingsAt = 6;

    private readonly PlantSpec _plant;
    private readonly Words _words;
    private readonly int _first;

    public RecordedResult(PlantSpec plant, Words words, int first)
    {
        _plant = plant;
        _words = words;
        _first = first;
    }

    /// <summary>The last is the result; 0 if there is none.</summary>
    public int Points => _words.Integer(_first);

    public bool Fits => 0 <= Points && Points <= PointsAllowed(_plant);

    /// <summary>The place of the word after the last.</summary>
    public int End => Points == 0 ? _first + 1 : PointAt(Points + 1);

    private int BoundsAt => _first + ReadingsAt + 2 * _plant.Sensors;

    public static int MostWords(PlantSpec plant) =>
        PointsAllowed(plant) == 0
            ? 1
            : ReadingsAt + 2 * (plant.Sensors + plant.Channels) + PointsAllowed(plant) * (plant.Inputs + plant.Sensors);

    public void Forget() => _words.Put(_first, 0);

    /// <summary>There is no result yet, and the position that the gate holds can be recorded.</summary>
    public bool CanTake(SafetyGate gate) => Points == 0 && gate.PositionPassed && gate.WaypointsToPosition <= PointsAllowed(_plant);

    /// <summary>Records the optimiser's position, with the means that were read at the start and there.</summary>
    public void Take(Optimizer optimizer, float[] atStart, float[] atResult)
    {
        SafetyGate gate = optimizer.Gate;
        RunProgress progress = optimizer.Progress;
        int points = gate.WaypointsToPosition;
        _words.Put(_first, points);
        _words.Put(_first + StatusAt, (int)optimizer.Status);
        _words.Put(_first + BlockingAt, (int)progress.Blocking);
        _words.Put(_first + GapAt, progress.Gap);
        _words.Put(_first + UnavoidableAt, progress.Unavoidable);
        _words.Put(_first + GainAt, progress.Improvement);
        int at = Put(Put(_first + ReadingsAt, atStart), atResult);
        at = Put(Put(at, optimizer.Here.Values), optimizer.Here.Margins);
        for (int point = 1; point <= points; point++)
        {
            for (int j = 0; j < _plant.Inputs; j++)
            {
                _words.Put(at++, point == points ? gate.Position(j) : gate.Waypoint(point, j));
            }

            for (int i = 0; i < _plant.Sensors; i++)
            {
                _words.Put(at++, point == points ? gate.DiagonalMargin(i) : gate.WaypointRoom(point, i));
            }
        }
    }

    /// <summary>Ends the optimiser's run as the recorded one ended. Its gate must be at the result.</summary>
    public void Restore(Optimizer optimizer)
    {
        RunProgress progress = optimizer.Progress;
        progress.Blocking = (Limit)_words.Integer(_first + BlockingAt);
        progress.Gap = _words.Float(_first + GapAt);
        progress.Unavoidable = _words.Float(_first + UnavoidableAt);
        progress.Improvement = _words.Float(_first + GainAt);
        for (int i = 0; i < _plant.Channels; i++)
        {
            optimizer.Here.Values[i] = _words.Float(BoundsAt + i);
            optimizer.Here.Margins[i] = Margin(i);
        }

        optimizer.EndAs((Status)_words.Integer(_first + StatusAt));
    }

    public float Position(int point, int input) =>
        point == 0 ? _plant.Input(input).Snap(_plant.Input(input).Start) : _words.Float(PointAt(point) + input);

    /// <summary>A sensor's margin at the result, with room for half a step of each coarse input.</summary>
    public float MarginWithSteps(int sensor) => Margin(sensor) + _words.Float(PointAt(Points) + _plant.Inputs + sensor);

    /// <summary>What a sensor read at either end of the way. At a point between, only its room inside its limits is known.</summary>
    public void Expected(int point, int sensor, out float least, out float most)
    {
        if (point == 0 || point == Points)
        {
            least = most = _words.Float(_first + ReadingsAt + (point == 0 ? 0 : _plant.Sensors) + sensor);
            return;
        }

        float room = _words.Float(PointAt(point) + _plant.Inputs + sensor);
        _plant.Levels(sensor, out least, out most);
        least = least == SensorSettings.NoMin ? -Scalar.Huge : least + room;
        most = most == SensorSettings.NoMax ? Scalar.Huge : most - room;
    }

    // With drift or an overshoot an old test proves nothing. With no return path the straight line is the way.
    private static int PointsAllowed(PlantSpec plant) =>
        plant.Drifts || plant.Overshoots ? 0
        : plant.NeedsReturnPath ? MostPoints
        : 1;

    private float Margin(int channel) => _words.Float(BoundsAt + _plant.Channels + channel);

    private int PointAt(int point) => BoundsAt + 2 * _plant.Channels + (point - 1) * (_plant.Inputs + _plant.Sensors);

    private int Put(int at, float[] values)
    {
        foreach (float value in values)
        {
            _words.Put(at++, value);
        }

        return at;
    }
}
