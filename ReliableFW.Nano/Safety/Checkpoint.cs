namespace ReliableFW.Nano;

/// <summary>The earlier position to which a recheck goes back. It is always the start, or a position that has passed.</summary>
internal sealed class Checkpoint
{
    // In the plant's units: the checkpoint, and where the last move began.
    private readonly float[] _position;
    private readonly float[] _departure;
    private bool _departurePassed;

    public Checkpoint(int inputs)
    {
        _position = new float[inputs];
        _departure = new float[inputs];
    }

    /// <summary>It is where the last move began.</summary>
    public bool IsDeparture => Scalar.AreEqual(_position, _departure);

    public float Position(int input) => _position[input];

    public void Restart(float[] start)
    {
        Scalar.Copy(start, _position);
        _departurePassed = false;
    }

    public void NoteDeparture(float[] position, bool passed)
    {
        Scalar.Copy(position, _departure);
        _departurePassed = passed;
    }

    /// <summary>Moves up to where the last move began. False, with nothing changed, if that was an untested probe.</summary>
    public bool Advance()
    {
        if (_departurePassed)
        {
            Scalar.Copy(_departure, _position);
        }

        return _departurePassed;
    }

    public bool IsLastOf(ReturnPath returnPath) => returnPath.EndsAt(_position);
}
