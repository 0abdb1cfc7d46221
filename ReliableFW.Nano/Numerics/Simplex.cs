namespace ReliableFW.Nano;

/// <summary>
/// The bounded-variable dual simplex. The box's best corner is dual feasible, so there is no first phase, and the problem
/// is never unbounded. Variables are numbered from 0, and the rows' values after them.
/// </summary>
internal sealed class Simplex : Job
{
    // These are relative: rows and columns are scaled to reach 1 over the box.
    private const float Feasibility = 2e-6f;
    private const float SmallestPivot = 2e-6f;

    // In a set with no interior, the pivots' rounding can leave a row this far out with no remedy.
    private const float Drift = 2e-4f;

    // In pivots a place. The greedy choice can cycle; Bland's lowest-index rule, which then takes over, cannot.
    private const int GreedyPivots = 3;
    private const int MostPivots = 12;

    // Successive problems are much alike, so a row that bound last time counts as this much more violated.
    private const float BoundBeforeWeight = 100;

    private readonly LinearProgram _program;

    // By variable: what it was divided by, and its bounds after that.
    private readonly float[] _scales;
    private readonly float[] _lower;
    private readonly float[] _upper;

    // By place, which is a column of the tableau or one of its rows: the variable there, and its value.
    private readonly byte[] _variables;
    private readonly float[] _values;
    private readonly float[] _tableau;
    private readonly float[] _reducedCosts;
    private Vertex _result = null!;

    // One bit a row that bound in the last answer. It only speeds the search.
    private long _boundBefore;
    private int _places;
    private int _rowsLoaded;
    private int _pivots;

    // The place of the row that is being brought to its bound, or -1.
    private int _leaving;

    public Simplex(LinearProgram program)
    {
        int variables = program.Lower.Length,
            rows = program.RowLower.Length;
        _program = program;
        _scales = new float[variables + rows];
        _lower = new float[variables + rows];
        _upper = new float[variables + rows];
        _variables = new byte[variables + rows];
        _values = new float[variables + rows];
        _tableau = new float[rows * variables];
        _reducedCosts = new float[variables];
    }

    /// <summary>Solves the program as it now stands.</summary>
    public Job Begin(Vertex result)
    {
        _result = result;
        _result.Status = SimplexStatus.Infeasible;
        _places = _rowsLoaded = _pivots = 0;
        _leaving = -1;
        return this;
    }

    public override bool Work()
    {
        if (_places == 0 || _rowsLoaded < _program.Rows)
        {
            bool feasible = (_places != 0 || LoadBox()) && LoadRows();
            return !feasible;
        }

        for (int left = PerSlice(_places * _reducedCosts.Length); left > 0; left--)
        {
            if (Mend())
            {
                return true;
            }
        }

        return false;
    }

    // One flip or pivot toward feasibility. True when the result is settled.
    private bool Mend()
    {
        bool lowestIndex = _pivots > GreedyPivots * _places;
        int leaving = _leaving = _leaving < 0 ? MostViolated(lowestIndex) : _leaving;
        if (leaving < 0)
        {
            Unload();
            return true;
        }

        int variable = _variables[leaving];
        bool rise = _values[leaving] < _lower[variable];
        float bound = rise ? _lower[variable] : _upper[variable];
        int entering = CheapestRemedy(leaving, rise, lowestIndex);
        if (entering >= 0 && !lowestIndex && Flip(leaving, entering, bound))
        {
            return false;
        }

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
            return true;
        }

        _leaving = -1;
        if (++_pivots < MostPivots * _places)
        {
            return false;
        }

        _result.Status = SimplexStatus.PivotLimit;
        return true;
    }

    // False if the box is empty.
    private bool LoadBox()
    {
        LinearProgram program = _program;
        _places = _reducedCosts.Length;
        for (int j = 0; j < _places; j++)
        {
            float low = program.Lower[j],
                high = program.Upper[j],
                scale = _scales[j] = -low < high ? high : -low;
            if (high < low)
            {
                return false;
            }

            _lower[j] = low = scale == 0 ? 0 : low / scale;
            _upper[j] = high = scale == 0 ? 0 : high / scale;
            float slope = _reducedCosts[j] = program.Cost[j] * scale;
            _values[j] =
                slope < 0 ? high
                : 0 < slope ? low
                : Scalar.Clamp(0, low, high);
            _variables[j] = (byte)j;
        }

        return true;
    }

    // Loads a slice of the rows. False if one cannot be met anywhere in the box.
    private bool LoadRows()
    {
        LinearProgram program = _program;
        float[] matrix = program.Matrix,
            scales = _scales,
            values = _values,
            tableau = _tableau;
        int columns = _reducedCosts.Length;
        for (int left = PerSlice(2 * columns); left > 0 && _rowsLoaded < program.Rows; left--)
        {
            int row = _rowsLoaded++,
                from = row * (columns + 1),
                to = (_places - columns) * columns;
            float low = program.RowLower[row],
                high = program.RowUpper[row],
                reach = 0,
                value = 0;
            for (int j = 0; j < columns; j++)
            {
                float entry = tableau[to + j] = matrix[from + j] * scales[j];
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

            for (int j = 0; j < columns; j++)
            {
                value += (tableau[to + j] = tableau[to + j] / reach) * values[j];
            }

            int variable = columns + row;
            scales[variable] = reach;
            _lower[variable] = low < -reach ? -2 : low / reach;
            _upper[variable] = reach < high ? 2 : high / reach;
            values[_places] = value;
            _variables[_places++] = (byte)variable;
        }

        return true;
    }

    private int MostViolated(bool lowestIndex)
    {
        byte[] variables = _variables;
        float[] values = _values,
            lower = _lower,
            upper = _upper;
        int columns = _reducedCosts.Length,
            best = -1;
        float worst = 0;
        for (int place = columns, end = _places; place < end; place++)
        {
            int variable = variables[place];
            float value = values[place],
                excess = upper[variable] < value ? value - upper[variable] : lower[variable] - value;
            if (Feasibility < excess)
            {
                excess *= variable >= columns && (_boundBefore >> (variable - columns) & 1) != 0 ? BoundBeforeWeight : 1;
                if (best < 0 || (lowestIndex ? variable < variables[best] : worst < excess))
                {
                    best = place;
                    worst = excess;
                }
            }
        }

        return best;
    }

    // The dual ratio test: of the columns free to move the row toward its bound, the one that costs least.
    private int CheapestRemedy(int leaving, bool rise, bool lowestIndex)
    {
        float[] costs = _reducedCosts;
        int best = -1;
        float bestRatio = float.MaxValue,
            bestSize = 0;
        for (int j = 0, at = (leaving - costs.Length) * costs.Length; j < costs.Length; j++)
        {
            // How fast the row mends as the column rises, or as it falls.
            float size = rise ? _tableau[at++] : -_tableau[at++],
                cost;
            if (SmallestPivot < size && _values[j] < _upper[_variables[j]])
            {
                cost = costs[j];
            }
            else if (size < -SmallestPivot && _lower[_variables[j]] < _values[j])
            {
                cost = -costs[j];
                size = -size;
            }
            else
            {
                continue;
            }

            float ratio = cost < 0 ? 0 : cost / size;
            if (
                best < 0
                || ratio < bestRatio
                || (ratio == bestRatio && (lowestIndex ? _variables[j] < _variables[best] : bestSize < size))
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
        float[] values = _values;
        int columns = _reducedCosts.Length,
            variable = _variables[entering];
        float entry = _tableau[(leaving - columns) * columns + entering],
            from = values[entering];
        float wanted = from + (bound - values[leaving]) / entry,
            to = from < wanted ? _upper[variable] : _lower[variable];
        if ((from < wanted ? wanted - to : to - wanted) * (entry < 0 ? -entry : entry) <= Feasibility)
        {
            return false;
        }

        values[entering] = to;
        MoveColumn(entering, to - from);
        return true;
    }

    private void Pivot(int leaving, int entering, float bound)
    {
        float[] tableau = _tableau,
            values = _values,
            costs = _reducedCosts;
        int columns = costs.Length,
            first = (leaving - columns) * columns,
            end = (_places - columns) * columns;
        float pivot = tableau[first + entering],
            change = (bound - values[leaving]) / pivot,
            from = values[entering];
        MoveColumn(entering, change);

        // Each other column, then the entering one, is rewritten in terms of the variable that leaves.
        for (int j = 0; j < columns; j++)
        {
            float factor = tableau[first + j] / -pivot;
            if (j != entering)
            {
                for (int at = j, other = entering; at < end; at += columns, other += columns)
                {
                    tableau[at] += factor * tableau[other];
                }

                tableau[first + j] = factor;
                costs[j] += factor * costs[entering];
            }
        }

        for (int at = entering; at < end; at += columns)
        {
            tableau[at] /= pivot;
        }

        tableau[first + entering] = 1 / pivot;
        costs[entering] /= pivot;
        values[leaving] = from + change;
        values[entering] = bound;
        byte variable = _variables[leaving];
        _variables[leaving] = _variables[entering];
        _variables[entering] = variable;
    }

    // Brings the rows' values up to date with a change in one column's.
    private void MoveColumn(int column, float change)
    {
        float[] tableau = _tableau,
            values = _values;
        for (int columns = _reducedCosts.Length, place = columns, at = column, end = _places; place < end; at += columns)
        {
            values[place++] += tableau[at] * change;
        }
    }

    private void Unload()
    {
        int columns = _reducedCosts.Length;
        _result.Status = SimplexStatus.Optimal;
        _boundBefore = 0;
        if (_result.Prices != null)
        {
            Scalar.Clear(_result.Prices);
        }

        for (int place = 0; place < _places; place++)
        {
            int variable = _variables[place];
            if (variable < columns)
            {
                _result.Move[variable] = _scales[variable] * Scalar.Clamp(_values[place], _lower[variable], _upper[variable]);
            }
            else if (place < columns)
            {
                _boundBefore |= 1L << (variable - columns);
                if (_result.Prices != null)
                {
                    _result.Prices[variable - columns] = _reducedCosts[place] / _scales[variable];
                }
            }
        }
    }
}
