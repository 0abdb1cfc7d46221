namespace ReliableFW.Nano;

/// <summary>
/// Near a limit there is no room for the corners of a diagonal move. It is then taken in legs, a round for each: one for each
/// coarse input, and one for all the others together. This picks the leg that gains most on the cost and the barrier, or loses least.
/// </summary>
internal sealed class Staircase : Loop
{
    private readonly Workspace _work;
    private float[] _move = null!;
    private int _best;
    private float _most;

    public Staircase(Workspace work) => _work = work;

    // A leg is known by its coarse input, or by the count of inputs if it is that of the others.
    protected override int Turns => _work.Plant.Inputs + 1;

    protected override int TurnWork => _work.Plant.Inputs * (_work.Plant.Inputs + _work.Plant.Channels);

    /// <param name="move">The diagonal move; it gets the leg.</param>
    public Job Begin(float[] move)
    {
        _move = move;
        _best = _work.Plant.Inputs;
        _most = float.MinValue;
        return BeginLoop();
    }

    protected override void Turn(int index)
    {
        float[] leg = _work.Model.ScratchZ;
        WriteLeg(index, leg);
        float gain = Scalar.Largest(leg, _work.Plant.Inputs) == 0 ? float.MinValue : Gain(leg);
        if (_most < gain)
        {
            _most = gain;
            _best = index;
        }

        if (index == _work.Plant.Inputs)
        {
            WriteLeg(_best, _move);
        }
    }

    private void WriteLeg(int index, float[] leg)
    {
        for (int inputs = _work.Plant.Inputs, j = 0; j < inputs; j++)
        {
            InputSpec input = _work.Plant.Input(j);
            leg[j] = index == (input.Coarse ? j : inputs) && input.SnapError < Scalar.Abs(_move[j]) ? _move[j] : 0;
        }
    }

    // By the limits' slopes alone. A leg that would use up a slack comes after all that would not.
    private float Gain(float[] leg)
    {
        LocalModel model = _work.Model;
        float gain = -_work.Cost.Change(leg);
        for (int i = 0; i < _work.Plant.Channels; i++)
        {
            float share = model.IsLimited(i) ? model.Slack(i, model.Rate(i, leg)) / model.Slack(i, 0) : 1;
            if (share < CurvedTuning.KeptSlack)
            {
                return -Scalar.Huge;
            }

            gain += _work.Path.Weight * Scalar.Log(share);
        }

        return gain;
    }
}
