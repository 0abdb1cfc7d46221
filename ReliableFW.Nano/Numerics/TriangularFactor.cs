namespace ReliableFW.Nano;

/// <summary>The upper triangular factor R of an information matrix V = XᵀX.</summary>
internal sealed class TriangularFactor
{
    public readonly int Size;

    // By rows, from the diagonal on.
    private readonly float[] _entries;

    public TriangularFactor(int size)
    {
        Size = size;
        _entries = new float[size * (size + 1) / 2];
    }

    public void Clear() => Scalar.Clear(_entries);

    public void CopyTo(TriangularFactor other) => Scalar.Copy(_entries, other._entries);

    /// <summary>Adds one row of X by Givens rotations: a rank-one update of V.</summary>
    /// <param name="row">The row, then its entry in each right-hand side. It is used up.</param>
    /// <param name="sides">The right-hand sides, one row for each of R's, which turn with it.</param>
    /// <param name="from">The first of R's rows to turn: 0, unless the work is done in parts.</param>
    /// <param name="to">The one after the last.</param>
    public void Absorb(float[] row, float[] sides, int from, int to)
    {
        float[] entries = _entries;
        int size = Size,
            end = row.Length;
        for (int j = from, at = from * (2 * size - from + 1) / 2, side = from * (end - size); j < to; j++)
        {
            float diagonal = entries[at],
                entry = row[j],
                length = entry == 0 ? 0 : (float)System.Math.Sqrt(diagonal * diagonal + entry * entry);
            if (length == 0)
            {
                at += size - j;
                side += end - size;
                continue;
            }

            float cosine = diagonal / length,
                sine = entry / length;
            entries[at++] = length;
            int k = j + 1;
            for (; k < size; k++)
            {
                float kept = entries[at],
                    added = row[k];
                entries[at++] = cosine * kept + sine * added;
                row[k] = cosine * added - sine * kept;
            }

            for (; k < end; k++)
            {
                float kept = sides[side],
                    added = row[k];
                sides[side++] = cosine * kept + sine * added;
                row[k] = cosine * added - sine * kept;
            }
        }
    }

    /// <summary>The same with no right-hand side, for a row that is 0 before some entry.</summary>
    public void Absorb(float[] row, int first) => Absorb(row, row, first, Size);

    /// <summary>Replaces z by R⁻ᵀz and returns its squared length, zᵀV⁻¹z. The rows so far must span the space.</summary>
    public float Whiten(float[] z)
    {
        float[] entries = _entries;
        int size = Size;
        float squares = 0;

        // Entry (j, k) is at row + k.
        for (int j = 0, row = 0; j < size; row += size - ++j)
        {
            float entry = z[j];
            if (entry != 0)
            {
                z[j] = entry /= entries[row + j];
                squares += entry * entry;
                for (int k = j + 1; k < size; k++)
                {
                    z[k] -= entry * entries[row + k];
                }
            }
        }

        return squares;
    }

    /// <summary>Replaces z by R⁻¹z.</summary>
    public void Unwhiten(float[] z) => Substitute(z, 0, 1, z);

    /// <summary>Writes R⁻¹ times one of the right-hand sides that <see cref="Absorb(float[], float[], int, int)"/> keeps.</summary>
    public void Solve(float[] sides, int side, float[] solution) => Substitute(sides, side, sides.Length / Size, solution);

    /// <summary>Replaces z by V⁻¹z.</summary>
    public void Divide(float[] z)
    {
        Whiten(z);
        Unwhiten(z);
    }

    /// <summary>Sets R to a diagonal matrix: one value in its first rows, and another in the rest.</summary>
    public void SetDiagonal(int firstRows, float first, float rest)
    {
        Clear();
        for (int j = 0, at = 0; j < Size; at += Size - j++)
        {
            _entries[at] = j < firstRows ? first : rest;
        }
    }

    /// <summary>Cholesky: sets V to a symmetric matrix plus a shift of its diagonal. False, with R spoilt, unless that is positive.</summary>
    /// <param name="matrix">By rows; only its upper triangle is read.</param>
    /// <param name="shift">Added to each diagonal entry.</param>
    public bool Factorise(float[] matrix, float shift)
    {
        float[] entries = _entries;
        int size = Size;
        for (int j = 0, row = 0; j < size; row += size - j++)
        {
            for (int k = j; k < size; k++)
            {
                float sum = k == j ? matrix[j * size + k] + shift : matrix[j * size + k];
                for (int i = 0, above = 0; i < j; above += size - ++i)
                {
                    sum -= entries[above + j] * entries[above + k];
                }

                if (k == j && !Scalar.IsWithin(sum, Scalar.Tiny, Scalar.Huge * Scalar.Huge))
                {
                    return false;
                }

                entries[row + k - j] = k == j ? Scalar.Sqrt(sum) : sum / entries[row];
            }
        }

        return true;
    }

    public float SmallestDiagonal()
    {
        float smallest = float.MaxValue;
        for (int width = Size, at = 0; width > 0; at += width--)
        {
            smallest = Scalar.Min(smallest, _entries[at]);
        }

        return smallest;
    }

    /// <summary>ln det V.</summary>
    public float LogDeterminant()
    {
        float sum = 0;
        for (int width = Size, at = 0; width > 0; at += width--)
        {
            sum += Scalar.Log(_entries[at]);
        }

        return 2 * sum;
    }

    private void Substitute(float[] sides, int side, int stride, float[] solution)
    {
        float[] entries = _entries;
        for (int last = Size - 1, j = last, row = entries.Length - 1 - last; j >= 0; row -= last - --j)
        {
            float sum = sides[j * stride + side];
            for (int k = j + 1; k <= last; k++)
            {
                sum -= entries[row + k] * solution[k];
            }

            solution[j] = sum / entries[row + j];
        }
    }
}
