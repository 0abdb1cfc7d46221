namespace ReliableFW.Nano;

/// <summary>Fills in a barrier point from its move.</summary>
internal sealed class BarrierValue : Loop
{
    /// <summary>The point keeps enough of every slack that the one before it had. If not, it is left unfinished.</summary>
    public bool Inside;

    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly float[] _terms;
    private BarrierPoint _point = null!;
    private BarrierPoint _before = null!;
    private float _pessimism;

    public BarrierValue(PlantSpec plant, LocalModel model, CostExpansion cost)
    {
        _plant = plant;
        _model = model;
        _cost = cost;
        _terms = new float[model.Terms.Count];
    }

    public Job Begin(BarrierPoint point, BarrierPoint before, float pessimism)
    {
        float squared = Scalar.Dot(point.Move, point.Move, _plant.Inputs);
        _point = point;
        _before = before;
        _model.Terms.Evaluate(point.Move, _terms);
        point.Cost = _cost.Change(point.Move);
        point.Barrier = squared / (2 * _model.Trust * _model.Trust);
        _pessimism = pessimism;
        Inside = Scalar.IsFinite(point.Cost + squared);
        return BeginLoop(_plant.Channels, _terms.Length + 10);
    }

    protected override void Turn(int index)
    {
        float below = _model.SlacksBelow[index],
            above = _model.SlacksAbove[index];
        if (!Inside || (below == 0 && above == 0))
        {
            return;
        }

        float change = _point.Changes[index] = _model.Change(index, _terms),
            bend = _point.Bends[index] = _pessimism == 0 ? 0 : _pessimism * _plant.Bend(index, _point.Move),
            changeBefore = _before.Changes[index],
            bendBefore = _before.Bends[index];
        float share =
            Share(below, change - bend, changeBefore - bendBefore) * Share(above, -change - bend, -changeBefore - bendBefore);
        _point.Barrier -= Inside ? Scalar.Log(share) : 0;
    }

    // One limit's slack as a share of its slack at the centre.
    private float Share(float slack, float rise, float riseBefore)
    {
        Inside &= slack == 0 || LocalTuning.KeptSlack * (slack + riseBefore) < slack + rise;
        return slack == 0 ? 1 : 1 + rise / slack;
    }
}
