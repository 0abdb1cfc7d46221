namespace ReliableFW.Nano;

/// <summary>What the readings prove about the sensors. Each kind of plant has its own kind of evidence.</summary>
internal abstract class Evidence : CompositeJob
{
    /// <summary>The share of the declared risk that this run may spend. It changes only between runs.</summary>
    public float RiskShare = 1;

    /// <summary>The confidence radius in use, in standard errors.</summary>
    public abstract float Radius { get; }

    /// <summary>After an exception: it came from a known limit's formula.</summary>
    public virtual bool InModel => false;

    /// <summary>What its readings had still to come; null if no sensor lags or overshoots.</summary>
    public virtual Transient? Transient => null;

    public abstract void Clear();

    /// <summary>Takes in the means of a batch of readings at z. Nothing is bounded until the job is done.</summary>
    public abstract Job BeginAdd(float[] z, float[] means, long count, MoveKind kind);

    /// <summary>Right after <see cref="BeginAdd"/>: the bounds that were given for that position before it was read.</summary>
    public virtual void Recall(Bounds earlier) { }

    /// <summary>The gate's one question: the least and the most that each sensor can be at z.</summary>
    /// <param name="z">The position.</param>
    /// <param name="first">The first channel to bound. A slice's worth of them are, from this one on.</param>
    /// <param name="bounds">Where the answer goes.</param>
    /// <returns>The first channel that is still to be bounded, or the count of channels.</returns>
    public abstract int Bound(float[] z, int first, Bounds bounds);

    /// <summary>The least by which the shape of a sensor that reads in steps differs between two positions.</summary>
    public virtual float LeastChange(int sensor, float[] from, float[] to) => 0;

    /// <summary>For displays: a sensor's fitted change over an input's whole range.</summary>
    public abstract float Slope(int sensor, int input);

    /// <summary>For displays: the fit's value at the start.</summary>
    public abstract float AtStart(int sensor);
}
