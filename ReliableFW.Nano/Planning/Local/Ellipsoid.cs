namespace ReliableFW.Nano;

/// <summary>
/// The gradient and Hessian of the cost plus the barrier at a point, in units of η. The Hessian's unit ball is Dikin's
/// ellipsoid: the moves that keep a fair share of every slack. Each limit's own term goes in by a rank-one update,
/// since near a limit it dwarfs the rest by more than float32 could hold in a sum.
/// </summary>
internal sealed class Ellipsoid : Job
{
    // The Hessian's smooth part is shifted by a growing multiple of the trust term until it is positive.
    private const float ShiftGrowth = 4;
    private const int MostShifts = 40;

    // Holds an input at the end of its range, which it is at when within AtEnd of it.
    private const float Pinned = 1e12f;
    private const float AtEnd = 1e-6f;

    public readonly float[] Gradient;
    public readonly Triangle Factor;

    private readonly PlantSpec _plant;
    private readonly LocalModel _model;
    private readonly CostExpansion _cost;
    private readonly BarrierPoint _centre;
    private readonly float[] _smooth;
    private readonly float[] _row;
    private readonly float[] _noSides;
    private BarrierPoint _point = null!;
    private float _pessimism;
    private bool _pins;
    private Stage _stage;
    private int _next;
    private float _shift;

    public Ellipsoid(PlantSpec plant, LocalModel model, CostExpansion cost)
    {
        _plant = plant;
        _model = model;
        _cost = cost;
        Gradient = new float[plant.Inputs];
        Factor = new Triangle(plant.Inputs);
        _centre = new BarrierPoint(plant);
        _smooth = new float[plant.Inputs * plant.Inputs];
        _row = new float[plant.Inputs];
        _noSides = new float[0];
    }

    private enum Stage
    {
        AddBends,
        Factorise,
        AddLimits,
        AddRanges,
        Done,
    }

    /// <summary>At the centre, where the end of a range counts as a limit.</summary>
    public Job BeginAtCentre(float weight) => Begin(_centre, weight, 0, false);

    /// <param name="point">Where.</param>
    /// <param name="weight">η.</param>
    /// <param name="pessimism">The share of its curvature by which each limit is taken to bend inward.</param>
    /// <param name="pins">An input that is pushed against the end of its range is held there. If not, that end counts as a limit.</param>
    public Job Begin(BarrierPoint point, float weight, float pessimism, bool pins)
    {
        _point = point;
        _pessimism = pessimism;
        _pins = pins;
        _shift = 1 / (_model.Trust * _model.Trust);
        Scalar.Scale(_smooth, 1 / weight, _cost.Hessian);
        for (int a = 0, at = 0; a < Gradient.Length; a++)
        {
            float slope = _cost.Gradient[a] / weight + _shift * point.Move[a];
            for (int b = 0; b < Gradient.Length; b++)
            {
                slope += _smooth[at++] * point.Move[b];
            }

            Gradient[a] = slope;
        }

        _next = 0;
        _stage = Stage.AddBends;
        return Begun();
    }

    protected override bool Step()
    {
        _stage = _stage switch
        {
            Stage.AddBends => EachChannel(_model.Terms.Products + 10, Stage.Factorise),
            Stage.Factorise => Factorise(),
            Stage.AddLimits => EachChannel(3 * Gradient.Length * Gradient.Length + 20, Stage.AddRanges),
            _ => AddRanges(),
        };
        return _stage == Stage.Done;
    }

    private Stage EachChannel(int work, Stage then)
    {
        for (int left = PerSlice(work); left > 0 && _next < _plant.Channels; left--, _next++)
        {
            float curvature = _plant.Curvature(_next),
                change = _point.Changes[_next],
                below = _model.SlacksBelow[_next],
                above = _model.SlacksAbove[_next];

            // The reciprocals of the two slacks at the point.
            below = below == 0 ? 0 : 1 / Scalar.Max(below + change - _point.Bends[_next], Scalar.Tiny);
            above = above == 0 ? 0 : 1 / Scalar.Max(above - change - _point.Bends[_next], Scalar.Tiny);
            if (_stage == Stage.AddBends && curvature != 0)
            {
                _model.Terms.AddHessian(_model.Quadratics[_next], above - below, _smooth);
                for (int j = 0; _pessimism != 0 && j < Gradient.Length; j++)
                {
                    _smooth[j * Gradient.Length + j] += Inward(_next, j) * (above + below);
                }
            }
            else if (_stage == Stage.AddLimits && above + below != 0)
            {
                AddLimits(_next, below, above);
            }
        }

        if (_next < _plant.Channels)
        {
            return _stage;
        }

        _next = 0;
        return then;
    }

    // Once a shift makes it positive, twice that keeps it clear of singular.
    private Stage Factorise()
    {
        if (Factor.Factorise(_smooth, _shift))
        {
            bool shifted = _next != 0;
            _next = 0;
            _shift *= 2;
            return shifted ? Stage.Factorise : Stage.AddLimits;
        }

        _shift *= ShiftGrowth;
        if (++_next < MostShifts)
        {
            return Stage.Factorise;
        }

        Factor.SetDiagonal(0, 0, Pinned);
        _next = 0;
        return Stage.AddLimits;
    }

    private float Inward(int channel, int input) => 2 * _pessimism * _plant.Curvature(channel, input);

    // The nearer limit's slopes stand for both in the Hessian.
    private void AddLimits(int channel, float below, float above)
    {
        float[] row = _row,
            move = _point.Move;
        float root = Scalar.Sqrt(below * below + above * above),
            sign = below < above ? 1 : -1;
        _model.Terms.Slopes(_model.Quadratics[channel], move, row);
        for (int j = 0; j < row.Length; j++)
        {
            float inward = Inward(channel, j) * move[j];
            Gradient[j] += (above - below) * row[j] + (above + below) * inward;
            row[j] = root * (sign * row[j] + inward);
        }

        Factor.Absorb(row, _noSides);
    }

    private Stage AddRanges()
    {
        for (; _next < Gradient.Length; _next++)
        {
            float place = _model.Centre[_next] + _point.Move[_next] - _plant.Input(_next).Lowest,
                slope = Gradient[_next];
            bool held = _plant.Input(_next).Held;
            if (held || (place < AtEnd && 0 < slope) || (1 - AtEnd < place && slope < 0))
            {
                Scalar.Clear(_row);
                _row[_next] = _pins || held ? Pinned : slope;
                Gradient[_next] = _pins || held ? 0 : slope;
                Factor.Absorb(_row, _noSides, _next++, Gradient.Length);
                return Stage.AddRanges;
            }
        }

        return Stage.Done;
    }
}
