namespace ReliableFW.Nano;

/// <summary>The tuning of `adaptive` on curved plants. These values decide how fast a run goes, and never whether it is safe.</summary>
internal static class CurvedTuning
{
    // Lengths of moves, with each input's range as 1.

    /// <summary>A long move costs the barrier half a unit, which keeps a flat direction from running off.</summary>
    public const float LongMove = 0.5f;

    /// <summary>A short one serves for the differences that give a formula's Hessian.</summary>
    public const float ShortMove = 0.01f;
    public const float ShortestMove = 1e-5f;

    // The local model.

    /// <summary>Up to this many inputs, the model has a term for each pair of them; beyond, only their squares.</summary>
    public const int MostInputsWithPairs = 8;

    /// <summary>The third-order error as a share of the bend, at a distance of 1: at first, and at least.</summary>
    public const float FirstCubicShare = 0.5f;
    public const float LeastCubicShare = 0.05f;

    /// <summary>A sensor with no declared curvature is first guessed to turn within this many probes.</summary>
    public const float ProbesToTurn = 6;

    /// <summary>One fit corrects its expectations by at most this factor. If it needs more, it is repeated, up to MostFits times.</summary>
    public const float MostCorrection = 4;
    public const int MostFits = 3;

    /// <summary>A difference of this many standard errors is real. To end a flat start, which is tested often, takes FlatErrors.</summary>
    public const float SureErrors = 2;
    public const float FlatErrors = 5;

    /// <summary>The draws of a noisy gradient in one round.</summary>
    public const int DrawsPerRound = 16;

    // The trust region, with Powell's values.

    /// <summary>The first radii, in probes.</summary>
    public const float FirstTrust = 2;

    /// <summary>A move that gains under PoorRatio of what was foretold cuts the radii by TrustFactor, and one over GoodRatio widens them.</summary>
    public const float PoorRatio = 0.1f;
    public const float GoodRatio = 0.7f;
    public const float TrustFactor = 2;

    // The barrier's weight η. Gains are in units of η.

    /// <summary>η starts at this share of the cost's change over a range.</summary>
    public const float FirstWeight = 0.03f;

    /// <summary>Under this promised gain the position is central, and η is cut.</summary>
    public const float CentralGain = 0.2f;
    public const float WeightCut = 4;

    /// <summary>Over this one there is still far to go, and η rises to keep more slack in hand.</summary>
    public const float DistantGain = 2;

    /// <summary>A probe comes before a cut while the fit's errors could hide this gain an input, up to ProbesPerInput times an input.</summary>
    public const float HiddenGainPerInput = 0.5f;
    public const int ProbesPerInput = 2;

    // Newton's method on the barrier.

    public const int NewtonSteps = 4;
    public const float LeastNewtonGain = 0.02f;

    /// <summary>One Newton step keeps at least this share of each slack.</summary>
    public const float KeptSlack = 0.1f;

    // Steps and probes.

    /// <summary>A step is taken if this share of it passes, of what would pass with the slopes known. If not, a probe is.</summary>
    public const float AcceptedShare = 0.2f;

    /// <summary>A diagonal move is taken in legs unless this share of it passes.</summary>
    public const float DiagonalShare = 0.5f;

    /// <summary>The search for the longest move that passes tries this many lengths for one limit, or until within this share.</summary>
    public const int ReachTrials = 7;
    public const float ReachPrecision = 0.87f;

    /// <summary>A step is halved, up to CostHalvings times, while the cost loses more than this share of the promised gain.</summary>
    public const float LostGain = 0.75f;
    public const int CostHalvings = 8;

    /// <summary>A probe's length, in radii of the barrier's ellipsoid, and so the share of a slack that it may use.</summary>
    public const float ProbeLength = 0.8f;

    /// <summary>A coarse input is probed when the margin one step away takes OpenRoom of the room, and a reading would cut it OpenGain times.</summary>
    public const float OpenRoom = 0.33f;
    public const float OpenGain = 5;

    // Batches.

    /// <summary>A batch's noise bound is at most this share of each slack, and the cost's standard error this share of η.</summary>
    public const float SlackShare = 0.7f;
    public const float CostShare = 0.4f;

    /// <summary>No slack is resolved more finely than this share of what steady errors take.</summary>
    public const float LeastFloorShare = 0.1f;

    /// <summary>A batch then grows by this many times the geometric mean of itself and the readings that a move's time would buy.</summary>
    public const float MoveBalance = 3;
    public const float MostMoveReadings = 1000;
    public const float LeastBatch = 8;

    /// <summary>The longest that a batch takes for the cost's sake, until little is shown to be left.</summary>
    public const float LongestBatchMilliseconds = 1800000;

    // Rests, in responses.

    /// <summary>The start is first read after StartRest, and then until under StartUnsettledShare of its slack is still to come.</summary>
    public const float StartRest = 1.5f;
    public const float StartUnsettledShare = 0.1f;

    /// <summary>After a move, this share of each slack may still be to come, and this many η of a measured cost.</summary>
    public const float UnsettledShare = 0.15f;
    public const float UnsettledCost = 2;

    /// <summary>No one rest is longer than this.</summary>
    public const float LongestRest = 3;

    // Drift.

    /// <summary>η is kept at what this many leases of drift cost, for each input and one more. That keeps as much slack in hand.</summary>
    public const float ReserveLeases = 3;

    /// <summary>The reserve has this many tolerances more, since a reading can swing by two. No move leaves under KeptReserve of it.</summary>
    public const float ReserveTolerances = 2;
    public const float KeptReserve = 0.5f;

    /// <summary>Within this factor of that η the plant rests between moves. Below it, η rises by this factor a round.</summary>
    public const float FollowingBand = 1.5f;

    /// <summary>A limit within this many reserves is near. The restoration step multiplies its slack by RestorationGain.</summary>
    public const float NearReserves = 4;
    public const float RestorationGain = 4;
    public const int RestorationPasses = 2;

    /// <summary>When under this share of that step passes, the plant goes as far as does, which opens it again.</summary>
    public const float OpenShare = 0.25f;

    /// <summary>With under this many reserves left, it takes that step in any case.</summary>
    public const float PressedReserves = 0.55f;

    /// <summary>The best batch's noise bound counts as this share of a lease's drift, so that steady sensors keep a reserve too.</summary>
    public const float NoiseReserve = 0.6f;

    // Ends.

    /// <summary>The shorter polls change the cost by this share of the gain, and each reads its change to within PollNoise of itself.</summary>
    public const float PollShare = 0.005f;
    public const float PollNoise = 0.1f;

    /// <summary>A gain counts up to MostGain times what the slopes bear out, plus this many noises, since a plateau has no slope.</summary>
    public const float NoisesThatCount = 1000;
    public const float MostGain = 3;

    /// <summary>Before it ends, a run tries this many random moves an input, at this many radii that halve from the widest.</summary>
    public const int SearchTrialsPerInput = 48;
    public const int SearchRadii = 6;

    /// <summary>A fall in the cost under this share of it is rounding.</summary>
    public const float ValueRounding = 16 * Scalar.Epsilon;

    /// <summary>A part of the gap under this share of another does not matter beside it.</summary>
    public const float MinorShare = 0.2f;

    /// <summary>This many rounds an input, and for one more, have stalled if they gain under this share of the gap and of the gain.</summary>
    public const int Patience = 8;
    public const float StalledShare = 0.03f;

    /// <summary>After more stalls in a row than this, the run ends.</summary>
    public const int MostStalls = 3;

    /// <summary>Once little is shown to be left, it also ends when the readings grow this many times and the gap has not halved.</summary>
    public const float ReadingsToHalve = 8;
}
