namespace ReliableFW.Nano;

/// <summary>
/// A fit cannot vouch for itself. So before a measured cost is taken to be near its optimum, it is polled, as in a direct
/// search: read a short way off along each axis in turn, and then half as far, which tells a slope from a bend.
/// The model must foretell all of those readings.
/// </summary>
internal sealed class Poll
{
    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly ModelError _error;
    private int _axis;
    private int _passed;
    private bool _underWay;

    // The run's gain at the latest poll.
    private float _gain;

    public Poll(PlantSpec plant, RunProgress progress, ModelError error)
    {
        _plant = plant;
        _progress = progress;
        _error = error;
    }

    public bool Due => _passed < 2 * _plant.Inputs;

    /// <summary>The change in cost at which a poll aims.</summary>
    public float Change => (_passed < _plant.Inputs ? 4 : 1) * CurvedTuning.PollShare * Scalar.Max(_gain, _progress.Gap);

    public void Restart()
    {
        _gain = _axis = _passed = 0;
        _underWay = false;
    }

    public void Aim(float[] move)
    {
        _underWay = true;
        _gain = _progress.Gain;
        _axis = (_axis + 1) % _plant.Inputs;
        _error.AimPoll(_axis, Change, move);
    }

    /// <summary>Call after every batch. A surprise, or a real gain since the last poll, voids those that have passed.</summary>
    public void Judge(float surprise)
    {
        bool surprised = (_underWay ? 0 : CurvedTuning.PollShare * _gain) < surprise,
            gained = !RunProgress.IsNegligible(_progress.Improvement - _gain, _gain);
        _passed = surprised || gained ? 0 : _passed + (_underWay ? 1 : 0);
        _underWay = false;
    }
}
