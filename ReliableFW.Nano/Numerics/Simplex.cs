namespace ReliableFW.Nano;

internal enum SimplexStatus
{
    Optimal,
    Infeasible,
    PivotLimit,
}

/// <summary>
/// Minimises cost·x over a box and two-sided rows by the bounded-variable dual simplex. The box's best corner is
/// dual feasible, so there is no first phase, and the problem is never unbounded.
/// </summary>
internal sealed class Simplex
{
    // These are relative: rows and columns are scaled to reach 1 over the box.
    private const float Feasibility = 2e-6f;
    private const float SmallestPivot = 2e-6f;

    // In a set with no interior, the pivots' rounding can leave a row this far out with no remedy.
    private const float Drift = 2e-4f;

    /// <summary>The bounds of each variable, then of each row. <see cref="Solve"/> overwrites them.</summary>
    public readonly float[] Lower;
    public readonly float[] Upper;

    /// <summary>The minimiser, then a 0, so that it serves as a direction for z = (x, 1).</summary>
    public readonly float[] Solution;

    /// <summary>The minimum's change per unit rise of each row: positive where the lower bound binds, negative for the upper.</summary>
    public readonly float[] Prices;

    private readonly float[] _tableau;
    private readonly float[] _reducedCosts;
    private readonly float[] _values;

    // The variable in each column, then in each kept row.
    private readonly byte[] _variables;
    private int _end;

    public Simplex(int variables, int rows)
    {
        Lower = new float[variables + rows];
        Upper = new float[variables + rows];
        Solution = new float[variables + 1];
        Prices = new float[rows];
        _tableau = new float[rows * variables];
        _reducedCosts = new float[variables];
        _values = new float[variables + rows];
        _variables = new byte[variables + rows];
    }

    /// <param name="cost">One entry a variable.</param>
    /// <param name="matrix">By rows, each followed by one unused entry, as in <see cref="LeastSquares.Coefficients"/>.</param>
    public SimplexStatus Solve(float[] cost, float[] matrix)
    {
        if (!Load(cost, matrix))
        {
            return SimplexStatus.Infeasible;
        }

        int end = _end;
        for (int pivots = 0; pivots < 12 * end; pivots++)
        {
            // The greedy choice can cycle; Bland's lowest-index rule, which takes over, cannot.
            bool lowestIndex = pivots > 3 * end;
            int leaving = MostViolated(lowestIndex);
            if (leaving < 0)
            {
                Unload();
                return SimplexStatus.Optimal;
            }

            int variable = _variables[leaving];
            float bound = Scalar.Clamp(_values[leaving], Lower[variable], Upper[variable]);
            int entering;
            do
            {
                entering = CheapestRemedy(leaving, _values[leaving] < bound, lowestIndex);
            } while (entering >= 0 && !lowestIndex && Flip(leaving, entering, bound));
            if (entering >= 0)
            {
                Pivot(leaving, entering, bound);
            }
            else if (Scalar.Abs(_values[leaving] - bound) < Drift)
            {
                _values[leaving] = bound;
            }
            else
            {
                return SimplexStatus.Infeasible;
            }
        }

        return SimplexStatus.PivotLimit;
    }

    // Until Unload, Solution and Prices hold the scales of the columns and rows, negated for a row that bound last time.
    private bool Load(float[] cost, float[] matrix)
    {
        float[] lower = Lower,
            upper = Upper,
            scales = Solution,
            values = _values,
            tableau = _tableau;
        int columns = _reducedCosts.Length,
            end = columns;
        for (int j = 0; j < columns; j++)
        {
            float low = lower[j],
                high = upper[j],
                scale = scales[j] = -low < high ? high : -low;
            if (high < low)
            {
                return false;
            }

            if (scale != 0)
            {
                lower[j] = low /= scale;
                upper[j] = high /= scale;
            }

            float slope = _reducedCosts[j] = cost[j] * scale;
            values[j] =
                slope < 0 ? high
                : 0 < slope ? low
                : Scalar.Clamp(0, low, high);
            _variables[j] = (byte)j;
        }

        for (int row = columns, from = 0, to = 0; row < lower.Length; row++, from++)
        {
            float low = lower[row],
                high = upper[row],
                reach = 0,
                value = 0;
            for (int j = 0; j < columns; j++)
            {
                float entry = tableau[to + j] = matrix[from++] * scales[j];
                reach += entry < 0 ? -entry : entry;
            }

            if (high < low || reach < low || high < -reach)
            {
                return false;
            }

            // A row that nothing in the box can break is left out.
            if (low <= -reach && reach <= high)
            {
                continue;
            }

            for (int j = 0; j < columns; j++, to++)
            {
                value += (tableau[to] /= reach) * values[j];
            }

            lower[row] = low < -reach ? -2 : low / reach;
            upper[row] = reach < high ? 2 : high / reach;
            Prices[row - columns] = Prices[row - columns] == 0 ? reach : -reach;
            values[end] = value;
            _variables[end++] = (byte)row;
        }

        _end = end;
        return true;
    }

    private int MostViolated(bool lowestIndex)
    {
        int columns = _reducedCosts.Length,
            best = -1;
        float worst = 0;
        for (int place = columns; place < _end; place++)
        {
            int variable = _variables[place];
            float value = _values[place],
                excess = value - Upper[variable];
            if (excess < 0)
            {
                excess = Lower[variable] - value;
            }

            if (excess <= Feasibility)
            {
                continue;
            }

            // Successive problems are much alike, so the rows that bound last time go first.
            excess *= variable >= columns && Prices[variable - columns] < 0 ? 100 : 1;
            if (best < 0 || (lowestIndex ? variable < _variables[best] : worst < excess))
            {
                best = place;
                worst = excess;
            }
        }

        return best;
    }

    // The dual ratio test: of the columns free to move the row toward its bound, the one that costs least.
    private int CheapestRemedy(int leaving, bool rise, bool lowestIndex)
    {
        int columns = _reducedCosts.Length,
            first = (leaving - columns) * columns,
            best = -1;
        float bestRatio = 0,
            bestSize = 0;
        for (int j = 0; j < columns; j++)
        {
            int variable = _variables[j];
            float entry = _tableau[first + j],
                size = entry < 0 ? -entry : entry;
            bool up = entry < 0 != rise;
            if (size <= SmallestPivot || (up ? Upper[variable] <= _values[j] : _values[j] <= Lower[variable]))
            {
                continue;
            }

            float cost = up ? _reducedCosts[j] : -_reducedCosts[j],
                ratio = cost < 0 ? 0 : cost / size;
            if (
                best < 0
                || ratio < bestRatio
                || (ratio == bestRatio && (lowestIndex ? variable < _variables[best] : bestSize < size))
            )
            {
                best = j;
                bestRatio = ratio;
                bestSize = size;
            }
        }

        return best;
    }

    // A column that reaches its own other bound before it mends the row just moves there, which is far cheaper than a pivot.
    private bool Flip(int leaving, int entering, float bound)
    {
        float[] tableau = _tableau,
            values = _values;
        int columns = _reducedCosts.Length,
            variable = _variables[entering];
        float entry = tableau[(leaving - columns) * columns + entering],
            from = values[entering];
        float wanted = from + (bound - values[leaving]) / entry,
            to = Scalar.Clamp(wanted, Lower[variable], Upper[variable]);
        if (Scalar.Abs((wanted - to) * entry) <= Feasibility)
        {
            return false;
        }

        values[entering] = to;
        for (int place = columns, at = entering, end = _end; place < end; place++, at += columns)
        {
            values[place] += tableau[at] * (to - from);
        }

        return true;
    }

    private void Pivot(int leaving, int entering, float bound)
    {
        float[] tableau = _tableau,
            values = _values;
        int columns = _reducedCosts.Length,
            first = (leaving - columns) * columns;
        float pivot = tableau[first + entering],
            change = (bound - values[leaving]) / pivot;
        tableau[first + entering] = -1;
        for (int j = first; j < first + columns; j++)
        {
            tableau[j] /= -pivot;
        }

        for (int place = columns, at = 0; place < _end; place++, at += columns)
        {
            if (place != leaving)
            {
                values[place] += Substitute(tableau, at, first, entering) * change;
            }
        }

        Substitute(_reducedCosts, 0, first, entering);
        values[leaving] = values[entering] + change;
        values[entering] = bound;
        byte variable = _variables[leaving];
        _variables[leaving] = _variables[entering];
        _variables[entering] = variable;
    }

    // Rewrites one row in terms of the pivot row, and returns its former entry in the entering column.
    private float Substitute(float[] target, int at, int pivotRow, int entering)
    {
        float[] tableau = _tableau;
        float factor = target[at + entering];
        target[at + entering] = 0;
        for (int end = at + _reducedCosts.Length, offset = pivotRow - at; at < end; at++)
        {
            target[at] += factor * tableau[at + offset];
        }

        return factor;
    }

    private void Unload()
    {
        int columns = _reducedCosts.Length;
        for (int place = 0; place < _end; place++)
        {
            int variable = _variables[place];
            if (variable < columns)
            {
                Solution[variable] *= Scalar.Clamp(_values[place], Lower[variable], Upper[variable]);
            }
            else if (place < columns)
            {
                _reducedCosts[place] /= Scalar.Abs(Prices[variable - columns]);
            }
        }

        Scalar.Clear(Prices);
        for (int place = 0; place < columns; place++)
        {
            if (_variables[place] >= columns)
            {
                Prices[_variables[place] - columns] = _reducedCosts[place];
            }
        }
    }
}
