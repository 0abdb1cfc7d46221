namespace ReliableFW.Nano;

/// <summary>One pass of evidence → planner → gate. When it is done, the gate holds the position and this the rest of the request.</summary>
internal sealed class Round : CompositeJob
{
    // A planner whose proposals are refused this often in one round takes its batch where it is, so that the next round knows more.
    private const int MostRefusals = 4;

    public MoveKind Kind;
    public long Wanted;

    /// <summary>How long after the last move the batch may begin, in milliseconds; 0 unless the plant lags.</summary>
    public long Rest;
    public Status Outcome;

    private readonly Strategy _strategy;
    private readonly SafetyGate _gate;
    private readonly RunProgress _progress;
    private Planner _planner = null!;
    private Stage _stage;
    private int _refusals;

    public Round(Strategy strategy, SafetyGate gate, RunProgress progress)
    {
        _strategy = strategy;
        _gate = gate;
        _progress = progress;
    }

    private enum Stage
    {
        Plan,
        Judge,
        Answer,
        Done,
    }

    /// <summary>Begins with no new readings.</summary>
    public void Begin()
    {
        _stage = Stage.Plan;
        _refusals = 0;
        Begun();
    }

    /// <summary>Begins by taking in a batch that was read at z, which had these bounds.</summary>
    public void Begin(float[] z, float[] means, long count, MoveKind kind, Bounds earlier)
    {
        Begin();
        _progress.Readings += count;
        Await(_strategy.Evidence.BeginAdd(z, means, count, kind));
        _strategy.Evidence.Recall(earlier);
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.Plan => Plan(),
            Stage.Judge => Judge(),
            _ => _gate.Approved ? Conclude() : AskAgain(),
        };
        return _stage == Stage.Done;
    }

    private Stage Plan()
    {
        _strategy.Brief();
        _progress.OutOfWaypoints = _gate.ReturnPathIsNearlyFull;
        _progress.MovesToBest = _gate.MovesToBest;
        _planner = _gate.StartingUp ? _strategy.StartUp : _strategy.Planner;
        Await(_planner.BeginRound());
        return Stage.Judge;
    }

    private Stage Judge()
    {
        if (_progress.Held && _planner.Proposal.Target != Target.Stay)
        {
            ReadInPlace();
        }

        Await(_gate.Begin(_planner.Proposal));
        return Stage.Answer;
    }

    private Stage AskAgain()
    {
        if (++_refusals < MostRefusals)
        {
            _planner.Refused(_gate.RefusedBy);
        }
        else
        {
            ReadInPlace();
        }

        return Stage.Judge;
    }

    private void ReadInPlace() => _planner.Proposal.Go(Target.Stay, MoveKind.Step, _planner.Proposal.Readings);

    private Stage Conclude()
    {
        // A planner cannot pass a move off as start-up's, nor send the ramp to the fallback.
        Proposal proposal = _planner.Proposal;
        Kind =
            _planner == _strategy.StartUp ? MoveKind.Startup
            : proposal.Kind == MoveKind.Step ? MoveKind.Step
            : MoveKind.Probe;
        float wait = Request(proposal.Readings, proposal.Rest);

        // A position that is kept may have less than a whole lease left, and the next round must come in time to renew it.
        float share = _gate.Moved || _strategy.Lease == null ? 1 : _strategy.Lease.ShareThatFits(wait + Wanted * _progress.Timing.Sample);
        if (share < 1)
        {
            wait = Request(Scalar.Min(Wanted, 1 + share * Wanted), Rest - (1 - share) * wait);
        }

        _progress.Spend(wait, Wanted);
        Outcome = _strategy.Lease is { RunningOut: true } ? Status.Cornered : proposal.Outcome;
        _planner.Approved();
        return Stage.Done;
    }

    // Sets the batch and the rest, as near to those asked for as is allowed. Returns the wait before the batch.
    private float Request(float readings, float rest)
    {
        Wanted = _progress.Batch(readings);
        Rest = 0;
        float wait = _gate.Moved ? _progress.Timing.Settle : 0;
        if (_strategy.Evidence.Transient is { } transient && transient.LongestResponse != 0)
        {
            float earliest = transient.LongestResponse / 2;
            Rest = 1 + (long)(Scalar.IsWithin(rest, earliest, Scalar.Huge) ? rest : earliest);
            wait = Scalar.Max(wait, Rest - transient.Rested);
        }

        return wait;
    }
}
