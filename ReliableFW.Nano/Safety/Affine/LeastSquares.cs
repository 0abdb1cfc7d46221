namespace ReliableFW.Nano;

/// <summary>
/// Fits every sensor as an affine function of z, keeping only the triangular factor R of V = XᵀX.
/// The sensors ride along as right-hand sides of residuals from a reference fit, so that the rotations' rounding is
/// relative to the noise and not to the readings.
/// </summary>
internal sealed class LeastSquares
{
    public readonly TriangularFactor Factor;

    /// <summary>The diagonal of V.</summary>
    public readonly float[] ColumnSquares;

    public long Readings;
    public int Updates;

    // One row a sensor: its slopes, then its value at the start.
    private readonly float[] _reference;

    // One row a coefficient: R times (fit - reference), for each sensor.
    private readonly float[] _sides;

    // The incoming row: z, then each sensor's residual.
    private readonly float[] _row;

    // One sensor's fit less its reference.
    private readonly float[] _correction;
    private long _readingsAtRebase;

    /// <param name="factor">Where R is kept.</param>
    /// <param name="sensors">How many are fitted.</param>
    public LeastSquares(TriangularFactor factor, int sensors)
    {
        int size = factor.Size;
        Factor = factor;
        ColumnSquares = new float[size];
        _reference = new float[sensors * size];
        _sides = new float[sensors * size];
        _row = new float[size + sensors];
        _correction = new float[size];
    }

    public void Clear()
    {
        Factor.Clear();
        Scalar.Clear(ColumnSquares);
        Scalar.Clear(_sides);
        Scalar.Clear(_reference);
        Readings = _readingsAtRebase = Updates = 0;
    }

    /// <summary>Readies the means of <paramref name="count"/> readings at z for <see cref="AbsorbRow"/>.</summary>
    public void LoadRow(float[] z, float[] means, long count)
    {
        float[] row = _row,
            reference = _reference;
        int size = z.Length;
        float weight = Scalar.Sqrt(count);
        for (int j = 0; j < size; j++)
        {
            float entry = row[j] = weight * z[j];
            ColumnSquares[j] += entry * entry;
        }

        for (int i = 0, at = 0; i < means.Length; i++, at++)
        {
            float change = 0;
            for (int j = 0; j < size - 1; j++)
            {
                change += reference[at++] * z[j];
            }

            if (Updates == 0)
            {
                reference[at] = means[i];
            }

            row[size + i] = weight * (means[i] - reference[at] - change);
        }

        Readings += count;
        Updates++;
    }

    /// <summary>The rank-one update.</summary>
    public void AbsorbRow() => Factor.Absorb(_row, _sides, 0, Factor.Size);

    /// <summary>Writes one sensor's row of coefficients. The positions so far must span the inputs.</summary>
    public void Solve(int sensor, float[] coefficients)
    {
        int size = Factor.Size;
        Factor.Solve(_sides, sensor, _correction);
        float[] correction = _correction,
            reference = _reference;
        for (int j = 0, at = sensor * size; j < size; j++)
        {
            coefficients[at + j] = reference[at + j] + correction[j];
        }
    }

    /// <summary>Makes the solved fit the reference. That rounds it once, so it is done only when the readings have doubled.</summary>
    public void Rebase(float[] coefficients)
    {
        if (Readings >= 2 * _readingsAtRebase)
        {
            _readingsAtRebase = Readings;
            Scalar.Copy(coefficients, _reference);
            Scalar.Clear(_sides);
        }
    }
}
