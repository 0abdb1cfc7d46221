using System;

namespace ReliableFW.Nano;

/// <summary>
/// Fits every sensor as an affine function of z = (x, 1), keeping only the triangular factor R of V = XᵀX.
/// The sensors ride along as extra columns of residuals from a reference fit, so that the rotations' rounding is
/// relative to the noise and not to the readings.
/// </summary>
internal sealed class LeastSquares
{
    /// <summary>One row a sensor: its slopes, then its value at the origin. Set by <see cref="Solve"/>.</summary>
    public readonly float[] Coefficients;

    /// <summary>The diagonal of V.</summary>
    public readonly float[] ColumnSquares;

    /// <summary>The number of coefficients a sensor: the inputs and one.</summary>
    public readonly int Size;

    public long Readings;
    public int Updates;

    // R by rows, from the diagonal on.
    private readonly float[] _factor;

    // One row a coefficient: R times (fit - reference), for each sensor.
    private readonly float[] _columns;
    private readonly float[] _reference;

    // The incoming row: z, then each sensor's residual.
    private readonly float[] _row;
    private long _readingsAtRebase;

    public LeastSquares(int inputs, int sensors)
    {
        Size = inputs + 1;
        Coefficients = new float[sensors * Size];
        ColumnSquares = new float[Size];
        _factor = new float[Size * (Size + 1) / 2];
        _columns = new float[sensors * Size];
        _reference = new float[sensors * Size];
        _row = new float[Size + sensors];
    }

    public void Clear()
    {
        Scalar.Clear(Coefficients);
        Scalar.Clear(ColumnSquares);
        Scalar.Clear(_factor);
        Scalar.Clear(_columns);
        Scalar.Clear(_reference);
        Readings = _readingsAtRebase = Updates = 0;
    }

    /// <summary>Adds the means of <paramref name="count"/> readings at z, by one Givens rank-one step.</summary>
    public void Add(float[] z, float[] means, long count)
    {
        float[] row = _row,
            factor = _factor,
            columns = _columns,
            reference = _reference;
        int size = Size,
            end = row.Length;
        float weight = Scalar.Sqrt(count);
        for (int j = 0; j < size; j++)
        {
            float entry = row[j] = weight * z[j];
            ColumnSquares[j] += entry * entry;
        }

        for (int i = size, at = 0; i < end; i++, at++)
        {
            float mean = means[i - size],
                change = 0;
            for (int j = 0; j < size - 1; j++)
            {
                change += reference[at++] * z[j];
            }

            if (Updates == 0)
            {
                reference[at] = mean;
            }

            row[i] = weight * (mean - reference[at] - change);
        }

        for (int j = 0, at = 0, column = 0; j < size; j++)
        {
            float diagonal = factor[at],
                entry = row[j],
                cosine = 1,
                sine = 0;
            float length = Scalar.Sqrt(diagonal * diagonal + entry * entry);
            if (length != 0)
            {
                cosine = diagonal / length;
                sine = entry / length;
            }

            factor[at++] = length;
            int k = j + 1;
            for (; k < size; k++)
            {
                float kept = factor[at],
                    added = row[k];
                factor[at++] = cosine * kept + sine * added;
                row[k] = cosine * added - sine * kept;
            }

            for (; k < end; k++)
            {
                float kept = columns[column],
                    added = row[k];
                columns[column++] = cosine * kept + sine * added;
                row[k] = cosine * added - sine * kept;
            }
        }

        Readings += count;
        Updates++;
    }

    /// <summary>Brings the coefficients up to date. The positions so far must span the inputs.</summary>
    public void Solve()
    {
        float[] solution = _row,
            factor = _factor,
            coefficients = Coefficients;
        int size = Size,
            sensors = solution.Length - size;
        for (int i = 0; i < sensors; i++)
        {
            for (int j = size - 1, at = factor.Length - 1, first = i * size; j >= 0; j--)
            {
                float sum = _columns[j * sensors + i];
                for (int k = size - 1; k > j; k--)
                {
                    sum -= factor[at--] * solution[k];
                }

                coefficients[first + j] = _reference[first + j] + (solution[j] = sum / factor[at--]);
            }
        }

        // Each rebase rounds the fit once. Doing it only when the readings double keeps the total to a few roundings.
        if (Readings >= 2 * _readingsAtRebase)
        {
            _readingsAtRebase = Readings;
            Scalar.Copy(coefficients, _reference);
            Scalar.Clear(_columns);
        }
    }

    /// <summary>Writes each sensor's fitted value at z; with z's last entry 0, its change along that direction.</summary>
    public void Predict(float[] z, float[] values)
    {
        float[] coefficients = Coefficients;
        int size = Size;
        for (int i = 0, at = 0; i < values.Length; i++)
        {
            float sum = 0;
            for (int j = 0; j < size; j++)
            {
                sum += coefficients[at++] * z[j];
            }

            values[i] = sum;
        }
    }

    /// <summary>Replaces z by R⁻ᵀz and returns its squared length, zᵀV⁻¹z.</summary>
    public float Whiten(float[] z)
    {
        float[] factor = _factor;
        int size = Size;
        float squares = 0;
        for (int j = 0, at = 0; j < size; j++)
        {
            float entry = z[j];
            if (entry == 0)
            {
                at += size - j;
                continue;
            }

            z[j] = entry /= factor[at++];
            squares += entry * entry;
            for (int k = j + 1; k < size; k++)
            {
                z[k] -= entry * factor[at++];
            }
        }

        return squares;
    }

    /// <summary>Replaces z by V⁻¹z.</summary>
    public void DivideByInformation(float[] z)
    {
        Whiten(z);
        Unwhiten(z);
    }

    /// <summary>Replaces z by R⁻¹z.</summary>
    public void Unwhiten(float[] z)
    {
        float[] factor = _factor;
        int last = Size - 1;
        for (int j = last, at = factor.Length - 1; j >= 0; j--)
        {
            float sum = z[j];
            for (int k = last; k > j; k--)
            {
                sum -= factor[at--] * z[k];
            }

            z[j] = sum / factor[at--];
        }
    }

    /// <summary>ln det V.</summary>
    public float LogDeterminant()
    {
        float sum = 0;
        for (int width = Size, at = 0; width > 0; at += width--)
        {
            sum += (float)Math.Log(_factor[at]);
        }

        return 2 * sum;
    }
}
