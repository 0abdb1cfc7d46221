namespace ReliableFW.Nano;

/// <summary>The best position so far, of the start and those that have passed: the one whose cost is surest to be low.</summary>
internal sealed class Incumbent
{
    /// <summary>Its z.</summary>
    public readonly float[] Position;

    /// <summary>How much worse the latest position is; 0 if their errors explain that.</summary>
    public float Regret;

    private float _cost;
    private float _error;

    public Incumbent(int inputs) => Position = new float[inputs + 1];

    /// <summary>The start stands until something is known of any position. Its cost is 0, since costs count from there.</summary>
    public void Restart(PlantSpec plant)
    {
        plant.ScaledStart(Position);
        _cost = _error = Regret = 0;
    }

    public bool IsAt(float[] z) => Scalar.Distance(z, Position) < CurvedTuning.ShortestMove;

    /// <param name="z">A position.</param>
    /// <param name="cost">Its cost less the start's.</param>
    /// <param name="error">The most that this is plausibly off.</param>
    public void Note(float[] z, float cost, float error)
    {
        // To read the best position again replaces what may have been luck.
        if (cost + error < _cost + _error || IsAt(z))
        {
            Scalar.Copy(z, Position);
            _cost = cost;
            _error = error;
        }

        Regret = Scalar.Sqrt(error * error + _error * _error) < cost - _cost ? cost - _cost : 0;
    }
}
