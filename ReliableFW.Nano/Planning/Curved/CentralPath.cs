namespace ReliableFW.Nano;

/// <summary>
/// Sets the barrier's weight η, and says what the round needs. A large η keeps slack in hand, and so room to move; a small one
/// lets the plant near its limits. η falls whenever the present position is as good as the barrier allows, as in an
/// interior-point method.
/// </summary>
internal sealed class CentralPath : CompositeJob
{
    /// <summary>The model's best move at this η.</summary>
    public readonly BarrierPoint Target;

    public readonly ModelError Error;

    /// <summary>Null unless the cost's shape is fitted.</summary>
    public readonly Poll? Poll;

    public RoundAction Action;

    /// <summary>η, in the objective's unit.</summary>
    public float Weight;

    /// <summary>Unless a step is needed: what is left if the model is right, and the most that plausibly is.</summary>
    public float ModelGap;
    public float MostGap;

    /// <summary>The model's best move lies beyond where its descent got to, or beyond the trust region.</summary>
    public bool Extrapolated;

    /// <summary>The most that is plausibly left would do for an end, and any polls have passed.</summary>
    public bool Proved;

    private readonly Workspace _work;
    private readonly GapEstimate _gap;
    private Stage _stage;
    private bool _last;
    private bool _cut;

    // The most that η may rise to; and the least size that the cost's changes have had, which sets float32's floor.
    private float _ceiling;
    private float _scale;

    // The most that the run could plausibly gain in all, as of its proof.
    private float _mostGain;

    // What the last step was aimed to gain.
    private float _aimGain;

    // Probes since η was last cut; and a drifting plant's rounds at rest since its last probe.
    private int _probes;
    private int _rests;

    public CentralPath(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _gap = new GapEstimate(work);
        Error = new ModelError(work);
        Poll = work.Fit.FitsCost && !plant.Drifts ? new Poll(plant, work.Progress, Error) : null;
        Target = new BarrierPoint(plant);
    }

    private enum Stage
    {
        Price,
        Appraise,
        Decide,
        Done,
    }

    // η is so small that float32 could tell no smaller one from it.
    private bool Exhausted => Weight <= Scalar.Max(Scalar.Epsilon * _scale, Scalar.Tiny);

    // Steady errors cost far more than anything that is left to win.
    private bool AtFloor => _work.Progress.Gap - _gap.Floor <= CurvedTuning.MinorShare * _gap.Floor;

    // The margins for a ramp's corners and a coarse step rest on the limits' slopes. Probes can narrow those only while there is slack.
    private bool UncertainSlopes =>
        !_work.Plant.Drifts
        && Scalar.Max(CurvedTuning.MinorShare * Weight, _work.Progress.Wanted(_work.Progress.Gain))
            < _gap.Floor - _work.Progress.Unavoidable;

    private bool HeldByTrust => _work.Trust != null && _work.Trust.Holds(Target.Move);

    private bool Accurate => _work.Progress.IsAccurate(_work.Progress.Gain);

    // η is as low as a drifting plant's reserves allow.
    private bool Following => Weight < CurvedTuning.FollowingBand * _gap.DriftPrice;

    // η as a run would set it if it began here.
    private float FreshWeight => Scalar.Max(CurvedTuning.FirstWeight * _work.Cost.Scale, Scalar.Tiny);

    public void Restart()
    {
        Weight = _aimGain = _probes = _rests = 0;
        Error.ProbeRadii = 1;
        Action = RoundAction.Step;
        Proved = false;
        Poll?.Restart();
    }

    /// <summary>Has η chosen afresh, since the slopes by which it was set showed nothing.</summary>
    public void Reopen() => _scale = 0;

    public void NoteAim(float gain) => _aimGain = gain;

    /// <summary>Steps have stalled, so the barrier's price is no longer worth paying, if that is much of the gap.</summary>
    public void NoteStall()
    {
        if (CurvedTuning.MinorShare * _work.Progress.Gap < _gap.Price - _gap.Floor)
        {
            _ceiling = Weight /= CurvedTuning.WeightCut;
        }
    }

    /// <param name="last">The run must end, so only the gap is wanted.</param>
    public Job Begin(bool last)
    {
        if (Weight == 0 || (_scale == 0 && !last))
        {
            _scale = Weight = FreshWeight;
            _ceiling = float.MaxValue;
        }

        _scale = Scalar.Clamp(_work.Cost.Scale, Scalar.Min(Weight, _scale), _scale);
        _work.Progress.LeastGain = Scalar.Max(_work.Cost.Noise / 2, CurvedTuning.ShortestMove * _scale / CurvedTuning.FirstWeight);
        _work.Progress.MostGain = _work.Cost.GainThatCounts;
        _last = last;
        _cut = false;
        _stage = Descend();
        return this;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Price => Price(),
            Stage.Appraise => Appraise(),
            _ => Decide(),
        };
        return _stage == Stage.Done;
    }

    private Stage Descend()
    {
        Await(_work.Descent.Begin(Target, Weight));
        return Stage.Price;
    }

    private Stage Price()
    {
        _gap.Update(Target, Weight);
        Extrapolated = CurvedTuning.CentralGain < _work.Descent.Unfinished || _work.Descent.Ellipsoid.Indefinite || HeldByTrust;
        Await(_work.Descent.BeginRounding());
        return Stage.Appraise;
    }

    private Stage Appraise()
    {
        float promised = Target.Gain(Weight) + _work.Descent.Unfinished;
        _gap.AllowForRounding(Target);
        _work.Progress.Gap = _gap.Gap;
        Proved &= _work.Progress.Improvement < _mostGain && Poll is not { Due: true };
        bool worthwhile = CurvedTuning.CentralGain <= promised;
        if (!worthwhile && !_cut && Weight < _gap.DriftPrice)
        {
            Weight = Scalar.Min(_gap.DriftPrice, CurvedTuning.FollowingBand * Weight);
        }

        if (!worthwhile || _last || (!_work.Plant.Drifts && (AtFloor || Accurate)))
        {
            Await(Error.Begin(Weight, _gap.Noise));
            return Stage.Decide;
        }

        // With far to go, more slack is kept in hand. It takes two steps in a row to tell that from the way back from a probe.
        float distance = Scalar.Min(promised, _aimGain) / CurvedTuning.DistantGain;
        if (!_cut && Action == RoundAction.Step && 1 < distance)
        {
            Weight = Scalar.Clamp(Scalar.Min(FreshWeight, _ceiling), Weight, Scalar.Sqrt(distance) * Weight);
        }

        return End(RoundAction.Step);
    }

    private Stage Decide()
    {
        PlantSpec plant = _work.Plant;
        BoundGap();
        bool uncertain =
                CurvedTuning.HiddenGainPerInput * plant.Inputs < Error.Expected || (UncertainSlopes && _probes < plant.Inputs),
            mayProbe = _probes < CurvedTuning.ProbesPerInput * plant.Inputs,
            lowest = AtFloor || Exhausted,
            ending = lowest || Accurate;
        if (_last)
        {
            return End(RoundAction.End);
        }

        if (plant.Drifts && (ending || Following))
        {
            int patience = CurvedTuning.Patience * plant.Inputs;
            _rests = uncertain && _rests == patience ? 0 : (int)Scalar.Min(_rests + 1, patience);
            return End(_rests == 0 ? RoundAction.Probe : RoundAction.Rest);
        }

        // A proof is sought as soon as the model says that little is left, while batches are still short.
        bool proving = !Proved && !plant.Drifts && (ending || RunProgress.IsNegligible(_work.Progress.Gap, _work.Progress.Gain));
        if (proving && Poll is { Due: true })
        {
            return End(RoundAction.Poll);
        }

        if (ending && (Proved || (lowest && !mayProbe)))
        {
            return End(RoundAction.End);
        }

        if (proving ? mayProbe || uncertain : mayProbe && uncertain)
        {
            _probes++;
            return End(proving ? RoundAction.Proof : RoundAction.Probe);
        }

        Weight = Scalar.Max(Weight / CurvedTuning.WeightCut, _gap.DriftPrice);
        _probes = 0;
        _cut = !_cut;
        return _cut ? Descend() : End(RoundAction.Nothing);
    }

    // Later probes are shorter and prove less, so a proof stands until the run gains more than it allowed.
    private void BoundGap()
    {
        RunProgress progress = _work.Progress;
        ModelGap = _gap.Gap;
        MostGap = Scalar.Max(ModelGap, HeldByTrust ? _gap.Price + Weight * Error.Decrement : 0) + Weight * Error.Most;
        MostGap = Proved ? Scalar.Clamp(_mostGain - progress.Improvement, ModelGap, MostGap) : MostGap;
        _mostGain = Proved ? _mostGain : progress.Improvement + MostGap;
        progress.Gap = MostGap;
        Proved = Poll is not { Due: true } && progress.Verdict(progress.Gain, Status.Running) != Status.Running;
        progress.Gap = Scalar.Min(ModelGap + Weight * Error.Expected, MostGap);
    }

    private Stage End(RoundAction action)
    {
        Action = action;
        return Stage.Done;
    }
}
