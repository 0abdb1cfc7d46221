namespace ReliableFW.Nano;

/// <summary>Notices rounds that neither gain much nor close the gap. After a few such stalls in a row, the run is given up.</summary>
internal sealed class StallDetector
{
    private int _rounds;
    private int _stalls;

    // The best of each, as they stood when progress was last made; and the readings when the gap last halved.
    private float _improvement;
    private float _gap;
    private long _readings;

    public bool Stalled => _stalls > CurvedTuning.MostStalls;

    public void Restart()
    {
        _improvement = _readings = _rounds = _stalls = 0;
        _gap = RunProgress.Unknown;
    }

    /// <summary>Counts a round. True if that makes a stall.</summary>
    /// <param name="progress">The gain and the gap.</param>
    /// <param name="inputs">More of them need more rounds.</param>
    /// <param name="nearlyDone">What is left is shown to be negligible, so it is not worth many more readings.</param>
    public bool Count(RunProgress progress, int inputs, bool nearlyDone)
    {
        bool halved = progress.Gap < _gap / 2;
        float worthwhile = CurvedTuning.StalledShare * Scalar.Min(progress.Gap, Scalar.Abs(progress.Improvement));
        _gap = halved ? progress.Gap : _gap;
        _readings = halved || !nearlyDone ? progress.Readings : _readings;
        if (CurvedTuning.ReadingsToHalve * _readings < progress.Readings)
        {
            _stalls = CurvedTuning.MostStalls + 1;
        }
        else if (halved || worthwhile < progress.Improvement - _improvement)
        {
            _improvement = Scalar.Max(_improvement, progress.Improvement);
            _rounds = _stalls = 0;
        }
        else if (++_rounds == CurvedTuning.Patience * (inputs + 1))
        {
            _rounds = 0;
            _stalls++;
            return true;
        }

        return false;
    }
}
