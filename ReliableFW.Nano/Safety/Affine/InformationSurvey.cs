namespace ReliableFW.Nano;

/// <summary>Reads off V⁻¹, a column at a time, what the margins need to know about it.</summary>
internal sealed class InformationSurvey : Job
{
    // The factor's error grows like a random walk at first, and in proportion once updates lose bits.
    private const float WalkRoundings = 4;
    private const float UpdatesPerLostBit = 64;

    // Covers the logarithms and roots that the ESP32 takes in float32.
    private const float LibraryError = 1e-4f;

    // Below this, the sum of squares has underflowed.
    private const float LeastSquaresSum = 1e-30f;

    /// <summary>The most that a ramp's stray, or snapping, can add to a position's width.</summary>
    public float StrayWidth;
    public float SnapWidth;

    private readonly PlantSpec _plant;
    private readonly LeastSquares _squares;
    private readonly float[] _priorShape;
    private readonly float[] _column;
    private int _next;
    private float _condition;

    // Of Λ^½·V⁻¹·Λ^½.
    private float _largestRowSum;
    private float _squaredEntries;

    public InformationSurvey(PlantSpec plant, LeastSquares squares, float[] priorShape)
    {
        _plant = plant;
        _squares = squares;
        _priorShape = priorShape;
        _column = new float[plant.Inputs + 1];
    }

    /// <summary>The lesser of Gershgorin's and Frobenius's bounds on the largest eigenvalue of ΛV⁻¹.</summary>
    public float Spread =>
        _squaredEntries < LeastSquaresSum ? _largestRowSum : Scalar.Min(_largestRowSum, Scalar.Sqrt(_squaredEntries));

    /// <summary>A bound on the relative error of R.</summary>
    public float FactorError =>
        Scalar.Epsilon
            * _condition
            * (WalkRoundings * Scalar.Sqrt(_squares.Updates + _column.Length) + _squares.Updates / UpdatesPerLostBit)
        + LibraryError;

    public Job Begin()
    {
        StrayWidth = SnapWidth = _condition = _largestRowSum = _squaredEntries = _next = 0;
        return this;
    }

    public override bool Work()
    {
        int size = _column.Length;
        for (int left = PerSlice(size * size); left > 0 && _next < size; left--)
        {
            Survey(_next++);
        }

        return _next == size;
    }

    private void Survey(int axis)
    {
        float[] column = _column,
            shape = _priorShape;
        Scalar.Clear(column);
        column[axis] = 1;
        float axisWidth = Scalar.Sqrt(_squares.Factor.Whiten(column)),
            rowSum = 0,
            squaredEntries = _squaredEntries;
        _condition += Scalar.Sqrt(_squares.ColumnSquares[axis]) * axisWidth;
        if (axis < _plant.Inputs)
        {
            InputSpec input = _plant.Input(axis);
            StrayWidth += input.Stray * axisWidth;
            SnapWidth += input.SnapError * axisWidth;
        }

        _squares.Factor.Unwhiten(column);
        for (int k = 0; k < column.Length; k++)
        {
            float entry = column[k] * shape[k] * shape[axis];
            rowSum += entry < 0 ? -entry : entry;
            squaredEntries += entry * entry;
        }

        _squaredEntries = squaredEntries;
        _largestRowSum = _largestRowSum < rowSum ? rowSum : _largestRowSum;
    }
}
