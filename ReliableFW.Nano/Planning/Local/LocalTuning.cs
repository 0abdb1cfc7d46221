namespace ReliableFW.Nano;

/// <summary>The tuning of `adaptive` on curved plants. These values decide how fast a run goes, and never whether it is safe.</summary>
internal static class LocalTuning
{
    // The local model, in units of the declared curvature.

    /// <summary>The size expected of a second-order coefficient, and of the third-order error at a distance of 1.</summary>
    public const float ExpectedBend = 0.5f;
    public const float ExpectedTwist = 0.4f;

    /// <summary>Up to this many inputs, the model has a term for each pair of them; beyond, only their squares.</summary>
    public const int MostInputsWithPairs = 8;

    /// <summary>The scaled step of the differences that give a formula's Hessian.</summary>
    public const float DifferenceStep = 0.01f;

    /// <summary>The draws of a noisy gradient in one round.</summary>
    public const int DrawsPerRound = 16;

    // The barrier's weight η. Gains are in units of η.

    /// <summary>η starts at this share of the cost's change over a range, and never falls below LeastWeight of that.</summary>
    public const float FirstWeight = 0.045f;
    public const float LeastWeight = 1e-7f;

    /// <summary>Under this promised gain the position is central, and η is cut, at most MostCuts times a round.</summary>
    public const float CentralGain = 0.2f;
    public const float WeightCut = 3;
    public const int MostCuts = 3;

    /// <summary>Over this promised gain there is still far to go, and η rises, up to its first value, to keep more slack in hand.</summary>
    public const float DistantGain = 1.4f;
    public const float WeightRise = 1.5f;

    /// <summary>A probe comes before a cut while the slopes' errors could hide this gain an input, up to DoubtProbes times an input.</summary>
    public const float DoubtPerInput = 0.8f;
    public const int DoubtProbes = 2;

    // The trust: a scaled length of move that costs half a unit of gain, which keeps moves where the model is good.

    public const float WidestTrust = 0.6f;
    public const float NarrowestTrust = 1e-4f;
    public const float FirstMeasuredTrust = 0.25f;

    /// <summary>It is cut when a measured cost misses the model by this share of the change foretold, and otherwise grows.</summary>
    public const float WrongShare = 1.5f;
    public const float TrustCut = 0.25f;
    public const float TrustGrowth = 2;

    // Newton's method on the barrier.

    public const int NewtonSteps = 2;
    public const int NewtonHalvings = 14;
    public const float LeastNewtonGain = 0.02f;

    /// <summary>One Newton step keeps at least this share of each slack.</summary>
    public const float KeptSlack = 0.15f;

    // Steps and probes.

    /// <summary>A step is aimed as if every limit bent inward by this share of its declared curvature.</summary>
    public const float Pessimism = 0.2f;

    /// <summary>A step is taken if this share of it passes, of what would pass with the slopes known. If not, a probe is.</summary>
    public const float AcceptedShare = 0.22f;

    /// <summary>The search for the longest move that passes tries this many lengths for one limit, or until within this share.</summary>
    public const int ReachTrials = 7;
    public const float ReachPrecision = 0.87f;

    /// <summary>A step is halved, up to CostHalvings times, while the cost loses more than this share of the promised gain.</summary>
    public const float LostGain = 0.75f;
    public const int CostHalvings = 8;

    /// <summary>Probes' lengths, in radii of the barrier's ellipsoid. A probe for doubt also makes this share of the step.</summary>
    public const float ProbeLength = 0.7f;
    public const float DoubtLength = 0.8f;
    public const float DoubtAdvance = 0.25f;

    /// <summary>A probe goes downhill unless the ranges cut its squared length to under this share of the other way's.</summary>
    public const float CrampedProbe = 0.3f;

    /// <summary>A probe's distance counts this many times against it, since the centre will move on.</summary>
    public const float ProbeDistanceWeight = 2;

    // Batches.

    /// <summary>A batch's noise bound is at most this share of each slack, and the cost's standard error this share of η.</summary>
    public const float SlackShare = 0.6f;
    public const float CostShare = 0.4f;

    /// <summary>No batch resolves a slack finer than this share of what steady errors take.</summary>
    public const float ResolvedFloorShare = 0.1f;

    /// <summary>It then grows by this many times the geometric mean of itself and the readings that a move's time would buy.</summary>
    public const float MoveBalance = 3;
    public const float MostMoveReadings = 1000;

    /// <summary>It is at least LeastBatch, and at most this share of all readings so far. Without a move it is at least doubled.</summary>
    public const float LeastBatch = 5;
    public const float BatchGrowth = 0.7f;
    public const float RepeatGrowth = 2;

    /// <summary>A position is not read again once it has this many times the readings that it needs.</summary>
    public const float Surfeit = 16;

    // Rests, in responses.

    /// <summary>The start is first read after StartRest, and then until under StartUnsettledShare of its slack is still to come.</summary>
    public const float StartRest = 1.5f;
    public const float StartUnsettledShare = 0.1f;
    public const float ProbeRest = 1.5f;

    /// <summary>After a move, this share of each slack may still be to come, and this many η of a measured cost.</summary>
    public const float UnsettledShare = 0.15f;
    public const float UnsettledCost = 2;

    /// <summary>A batch takes at least this long.</summary>
    public const float CheapBatch = 0.05f;

    /// <summary>No one rest is longer than this; on a drifting plant, whose lease must cover it, than the second.</summary>
    public const float LongestRest = 3;
    public const float LongestDriftingRest = 0.6f;

    // Drift.

    /// <summary>η is kept at what this many leases of drift cost, for each input (two at least) and one more. That keeps as much slack in hand.</summary>
    public const float ReserveLeases = 1.75f;
    public const int LeastReserveInputs = 2;

    /// <summary>The reserve has this many tolerances more, since a reading can swing by two. No move leaves under KeptReserve of it.</summary>
    public const float ReserveTolerances = 2;
    public const float KeptReserve = 0.5f;

    /// <summary>Once η is there, a move must promise this gain, and a probe for doubt waits this many rounds after the last.</summary>
    public const float FollowingGain = 0.3f;
    public const int RoundsPerDoubtProbe = 8;

    /// <summary>A limit within this many reserves is near. The way out from it multiplies its slack by WayOutGain.</summary>
    public const float NearReserves = 4;
    public const float WayOutGain = 4;
    public const int WayOutPasses = 2;

    /// <summary>When under this share of the way out passes, the plant goes as far as does, which opens it again.</summary>
    public const float OpenShare = 0.4f;

    /// <summary>With under this many reserves left, it takes the way out in any case.</summary>
    public const float PressedReserves = 0.55f;

    /// <summary>The best batch's noise bound counts as this share of a lease's drift, so that steady sensors keep a reserve too.</summary>
    public const float NoiseReserve = 0.6f;

    // Ends.

    /// <summary>Before it ends, a run tries this many random moves an input, at this many radii that halve from the widest.</summary>
    public const int LooksPerInput = 48;
    public const int LookRadii = 6;
    public const float WidestLook = 0.2f;

    /// <summary>A fall in the cost under this share of it is rounding.</summary>
    public const float ValueRounding = 16 * Scalar.Epsilon;

    /// <summary>At a floor, what steps and readings could still win is under this share of what steady errors cost.</summary>
    public const float FloorShare = 0.2f;

    /// <summary>This many rounds an input, and for one more, have stalled if they gain under this share of the gap.</summary>
    public const int Patience = 8;
    public const float StalledShare = 0.03f;

    /// <summary>Each stall multiplies the batches by this. After MostStalls in a row, the run ends.</summary>
    public const float StallEffort = 4;
    public const int MostStalls = 3;
}
