namespace ReliableFW.Nano;

/// <summary>Fills in a barrier point from its move.</summary>
internal sealed class BarrierValue : Loop
{
    /// <summary>The line to it from the point before keeps enough of every slack. If not, it is left unfinished.</summary>
    public bool Inside;

    private readonly Workspace _work;
    private BarrierPoint _point = null!;
    private BarrierPoint? _before;

    public BarrierValue(Workspace work) => _work = work;

    protected override int Turns => _work.Plant.Channels;

    protected override int TurnWork => 2 * _work.Model.Basis.Count + 10;

    // To the point from the one before.
    private float[] Stride => _work.Model.ScratchRow;

    /// <param name="point">Has its move, and gets the rest.</param>
    /// <param name="before">Null for the centre.</param>
    public Job Begin(BarrierPoint point, BarrierPoint? before)
    {
        _point = point;
        _before = before;
        _work.Model.Consider(point.Move);
        Scalar.Copy(point.Move, Stride);
        if (before != null)
        {
            Scalar.Advance(Stride, Stride, -1, before.Move);
        }

        point.Cost = _work.Cost.Change(point.Move);
        point.Barrier = 0;
        Inside = Scalar.IsFinite(point.Cost);
        return BeginLoop();
    }

    protected override void Turn(int index)
    {
        LocalModel model = _work.Model;
        if (!Inside || !model.IsLimited(index))
        {
            return;
        }

        float change = _point.Changes[index] = model.Change(index),
            before = _before == null ? 0 : _before.Changes[index],
            bend = model.Basis.Bend(model.Quadratics[index], Stride),
            share =
                Share(model.SlacksBelow[index], change, before, bend) * Share(model.SlacksAbove[index], -change, -before, -bend);
        _point.Barrier -= Inside ? Scalar.Log(share) : 0;
    }

    // One limit's slack as a share of its slack at the centre. It may dip along the step, which must not leap an island.
    private float Share(float slack, float rise, float riseBefore, float bend)
    {
        if (slack == 0)
        {
            return 1;
        }

        float rate = rise - riseBefore - bend,
            least = rate < 0 && -rate < 2 * bend ? riseBefore - rate * rate / (4 * bend) : rise;
        Inside &= CurvedTuning.KeptSlack * (slack + riseBefore) < slack + least;
        return 1 + rise / slack;
    }
}
