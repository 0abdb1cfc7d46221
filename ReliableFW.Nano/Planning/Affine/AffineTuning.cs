namespace ReliableFW.Nano;

/// <summary>The tuning of `adaptive` on affine plants. These values decide how fast a run goes, and never whether it is safe.</summary>
internal static class AffineTuning
{
    /// <summary>A share that is too small to matter, of a gain, a slope or a range.</summary>
    public const float Negligible = 0.01f;

    // Descent.

    /// <summary>The linear problem keeps this many margins from each estimated limit, which leaves room to travel along it.</summary>
    public const float Shrink = 1.05f;

    /// <summary>A ray stops this many margins short, so that rounding cannot tip its end over the test's edge.</summary>
    public const float Headroom = 1.003f;

    /// <summary>A move that the margins cut to under this share calls for readings.</summary>
    public const float SevereCut = 0.5f;

    /// <summary>The trust box's half-width, as a share of each input's range, and the factors by which it grows and shrinks.</summary>
    public const float WidestTrust = 0.25f;
    public const float TrustGrowth = 1.5f;
    public const float TrustCut = 0.25f;

    /// <summary>A descent tries at most this many moves, and fewer from a random position, where it need only show promise.</summary>
    public const int MostMoves = 48;
    public const int MultistartMoves = 14;

    /// <summary>A descent ends when it cannot gain this share of the wanted accuracy.</summary>
    public const float LeastGain = 0.1f;

    /// <summary>Float32's relative error in a value of the model.</summary>
    public const float ValueRounding = 8 * Scalar.Epsilon;

    /// <summary>The draws of a noisy gradient in each round.</summary>
    public const int DrawsPerRound = 16;

    // The gap.

    /// <summary>Steps go on while the model promises more than this share of the margins' price.</summary>
    public const float WorthStepping = 0.5f;

    /// <summary>The plant is moved for its own sake once that gains this share of the remaining gap.</summary>
    public const float WorthMoving = 0.5f;

    /// <summary>The gain so far counts for at most this many times the present slope times the way from the start.</summary>
    public const float MostGain = 10;

    /// <summary>Steady errors set a margin, or a gap, when readings could remove under this share of it.</summary>
    public const float FloorShare = 0.2f;

    /// <summary>They have stalled the run when the readings have then grown this many times with no progress.</summary>
    public const int StallGrowth = 30;

    // The perturbation test.

    /// <summary>How far a trial goes along each range, during a run and before it ends.</summary>
    public const float PerturbationReach = 0.1f;
    public const float FinalPerturbationReach = 3 * PerturbationReach;

    /// <summary>After a trial that found nothing, one round in this many has another.</summary>
    public const int RoundsPerTrial = 3;

    /// <summary>The trials in a row that must find nothing before a run may end.</summary>
    public const int CleanTrials = 4;

    // The termination test.

    /// <summary>The descents that look for the gap: one from the iterate, and the rest from random positions.</summary>
    public const int Starts = 16;

    /// <summary>The circle of neighbouring levels widens until this many have been tried.</summary>
    public const int Neighbours = 400;

    /// <summary>After a test that asks for readings, they grow by this share before the next.</summary>
    public const float GrowthBetweenTests = 0.7f;

    /// <summary>Under this share of a move, an input's step is as good as continuous, and a level's slack as good as none.</summary>
    public const float FinestShare = 0.001f;

    // Batches.

    /// <summary>The longest probe, as a share of each input's range.</summary>
    public const float ProbeReach = 0.25f;

    /// <summary>A batch is at most this share of all readings so far, and Saturation times what is known at its position.</summary>
    public const float BatchGrowth = 0.15f;
    public const float Saturation = 3;

    /// <summary>What a move costs, as a share of all readings so far.</summary>
    public const float MoveCost = 0.1f;

    /// <summary>A probe must be this much better than the iterate, which saves a move and is where the plant should run.</summary>
    public const float IterateBonus = 1.2f;
}
