namespace ReliableFW.Nano;

/// <summary>The default method. It steps on the model until the margins are what holds it back, and only then asks for readings.</summary>
internal sealed class AffinePlanner : Planner
{
    private readonly AffineFit _fit;
    private readonly RunProgress _progress;
    private readonly Iterate _iterate;
    private readonly GapDecomposition _gap;
    private readonly PerturbationTest _perturbation;
    private readonly TerminationTest _termination;
    private readonly BatchChooser _chooser;
    private Stage _stage;

    // The run would end, if the perturbation and termination tests allow it.
    private bool _ending;

    // The run's gain when the actuators last went to the iterate.
    private float _gainAtMove;

    public AffinePlanner(
        Settings settings,
        PlantSpec plant,
        AffineFit fit,
        RunProgress progress,
        Storm gradient,
        AffineEstimate atIterate,
        Proposal proposal
    )
        : base(proposal)
    {
        Levels levels = new(plant);
        LinearProblem problem = new(plant, fit, levels);
        Ray ray = new(plant, fit);
        GradientSampling descent = new(plant, fit, problem, ray, gradient, atIterate);
        Iterate iterate = _iterate = new(plant, fit, progress, gradient, ray, levels, descent);
        Multistart search = new(plant, iterate.Point, levels, descent, settings.Seed);
        _fit = fit;
        _progress = progress;
        _gap = new GapDecomposition(plant, fit, problem, iterate.Point);
        _perturbation = new PerturbationTest(plant, fit, problem, iterate.Point, _gap, settings.Seed);
        _termination = new TerminationTest(plant, fit, progress, ray, levels, iterate, _gap, search);
        _chooser = new BatchChooser(plant, fit, ray, levels, iterate.Point.Position, proposal);
    }

    private enum Stage
    {
        SplitGap,
        Decide,
        WeighPerturbation,
        WeighTermination,
        TakeBatch,
        End,
        Proposed,
    }

    // 1. Step on the model, inside the margins. A round is numbered as in docs/theory/method.md.
    public override Job BeginRound()
    {
        _stage = Stage.SplitGap;
        Await(_iterate.BeginSteps(_gap.Price));
        return this;
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            // 2. Split the gap into what the margins cost and what the model still promises.
            Stage.SplitGap => SplitGap(),

            // 3. Go on stepping while the model promises more; otherwise test the slopes, or read.
            Stage.Decide => Decide(),

            // 4. A perturbation that shows a better position calls for a probe.
            Stage.WeighPerturbation => WeighPerturbation(),

            // 5. Before the run ends, and whenever steps stall, search for what the gradient does not show.
            Stage.WeighTermination => WeighTermination(),
            Stage.End => _iterate.Gradient.Failed
                ? Propose(Target.Stay, Status.ModelFailed)
                : ProposeIterate(0, _termination.Outcome),

            // 6. A batch has been placed where it narrows the margin most.
            _ => Stage.Proposed,
        };
        return _stage == Stage.Proposed;
    }

    private Stage SplitGap()
    {
        if (_fit.Exhausted)
        {
            return Propose(Target.Kept, Status.PrecisionFloor);
        }

        if (!_iterate.Stepped)
        {
            return Stage.End;
        }

        Await(_gap.Begin(_iterate.Descent.Estimate, _iterate.NoiseLoss));
        return Stage.Decide;
    }

    private Stage Decide()
    {
        RunProgress progress = _progress;
        Iterate iterate = _iterate;

        // A denied step is still promising if the model offers far more than the margins cost.
        bool denied = iterate.DeniedBy != Limit.None,
            promising = iterate.Blocked ? _gap.Price < AffineTuning.Negligible * _gap.Promised : _gap.WorthStepping,
            stepping = promising && !iterate.Blocked && !iterate.Stalled;
        progress.Rounds++;
        progress.Refusals += denied ? 1 : 0;
        progress.Blocking = denied ? iterate.DeniedBy : _gap.Dearest;
        progress.Gap = _gap.Gap;
        bool stuck = !stepping && (promising || _gap.AtFloor || _gap.StepsMatter || _termination.HasStalled());
        _ending = _termination.Due && (stuck || progress.IsAccurate(iterate.GainThatCounts));
        if (progress.OutOfBudget)
        {
            return BeginTermination();
        }

        if (!_ending && stepping)
        {
            return ProposeNoReadings();
        }

        if (!_ending && (denied || !_perturbation.IsDue(progress.Rounds)))
        {
            return ChooseBatch(
                denied ? iterate.Descent.Move
                : _termination.Due ? null
                : _termination.Move
            );
        }

        Await(
            _perturbation.BeginTrial(iterate.Descent.Estimate, _ending ? AffineTuning.FinalPerturbationReach : AffineTuning.PerturbationReach)
        );
        return Stage.WeighPerturbation;
    }

    private Stage WeighPerturbation() =>
        !_ending || _perturbation.Move != null ? ChooseBatch(_perturbation.Move)
        : _perturbation.Settled ? BeginTermination()
        : ProposeNoReadings();

    private Stage BeginTermination()
    {
        Await(_termination.Begin());
        return Stage.WeighTermination;
    }

    private Stage WeighTermination()
    {
        if (_termination.Outcome != Status.Running)
        {
            // A model that broke down during the termination test would have seemed to offer nothing.
            Await(_iterate.Gradient.Model.Begin(_iterate.Point.Position, _iterate.Point.Slopes));
            return Stage.End;
        }

        if (!_termination.Due)
        {
            return ChooseBatch(_termination.Move);
        }

        _perturbation.Restart();
        _progress.Gap = RunProgress.Unknown;
        return ProposeNoReadings();
    }

    private Stage ChooseBatch(float[]? move)
    {
        _perturbation.NoteReadings();
        Await(_chooser.Begin(move, _termination.NoiseShare()));
        return Stage.TakeBatch;
    }

    public override void Restart()
    {
        _iterate.Restart();
        _termination.Restart();
        _perturbation.Restart();
        _gap.Price = _gainAtMove = 0;
    }

    public override void Approved() =>
        _gainAtMove = Proposal.Target == Target.Position && Proposal.Keep ? _progress.Improvement : _gainAtMove;

    // The iterate stands in for a probe, and the last step, which passed once, for the iterate.
    public override void Refused(Limit limit)
    {
        if (Proposal.Kind == MoveKind.Probe)
        {
            ProposeIterate(Proposal.Readings, Status.Running);
            return;
        }

        bool optional = Proposal.Readings == 0 && Proposal.Outcome == Status.Running;
        Proposal.Target = optional ? Target.Stay : Target.Kept;
    }

    private Stage ProposeNoReadings()
    {
        float gain = _progress.Improvement;
        return AffineTuning.WorthMoving * Scalar.Max(_progress.Gap, _progress.Wanted(gain)) < gain - _gainAtMove
            ? ProposeIterate(0, Status.Running)
            : Propose(Target.Stay, Status.Running);
    }

    private Stage ProposeIterate(float readings, Status outcome)
    {
        Proposal.GoTo(_iterate.Point.Position, true, MoveKind.Step, readings, outcome);
        return Stage.Proposed;
    }

    private Stage Propose(Target target, Status outcome)
    {
        Proposal.Go(target, MoveKind.Step, 0, outcome);
        return Stage.Proposed;
    }
}
