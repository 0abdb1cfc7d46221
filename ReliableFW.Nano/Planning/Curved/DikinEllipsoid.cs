namespace ReliableFW.Nano;

/// <summary>
/// The gradient and Hessian of the cost plus the barrier at a point, in units of η. The Hessian's unit ball is Dikin's
/// ellipsoid: the moves that keep a fair share of every slack. Each limit's own term goes in by a rank-one update,
/// since near a limit it dwarfs the rest by more than float32 could hold in a sum.
/// </summary>
internal sealed class DikinEllipsoid : Job
{
    // The root of a diagonal entry that holds an input still.
    private const float Pinned = 1e12f;

    // A limit's term may be summed with the smooth part up to this many times that part's size.
    private const float MostSummed = 100;

    public readonly float[] Gradient;
    public readonly TriangularFactor Factor;

    private readonly Workspace _work;
    private readonly float[] _smooth;

    // One row a channel: its slopes at the point.
    private readonly float[] _slopes;
    private BarrierPoint _point = null!;
    private bool _withRanges;
    private Stage _stage;
    private int _next;
    private float _shift;

    // The largest of the cost's slopes at the point.
    private float _push;

    // How much of each limit's term has gone into the smooth part; 0 while that is positive by itself.
    private float _summed;

    public DikinEllipsoid(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        Gradient = new float[plant.Inputs];
        Factor = new TriangularFactor(plant.Inputs);
        _smooth = new float[plant.Inputs * plant.Inputs];
        _slopes = new float[plant.Channels * plant.Inputs];
    }

    private enum Stage
    {
        AddBends,
        SumLimits,
        Factorise,
        AbsorbLimits,
        AbsorbRanges,
        Done,
    }

    /// <summary>The function falls away in some direction that is open, so the Hessian had to be shifted.</summary>
    public bool Indefinite => _shift != 0;

    /// <param name="point">Where it is taken.</param>
    /// <param name="weight">η.</param>
    /// <param name="withRanges">The end of a range that the cost pushes against counts as a limit.</param>
    public Job Begin(BarrierPoint point, float weight, bool withRanges)
    {
        _point = point;
        _withRanges = withRanges;
        _shift = _summed = _next = 0;
        Scalar.Scale(_smooth, 1 / weight, _work.Cost.Hessian);
        float[] smooth = _smooth,
            move = point.Move;
        for (int inputs = Gradient.Length, a = 0; a < inputs; a++)
        {
            int row = a * inputs;
            smooth[row + a] += point.Damping(a);
            float slope = _work.Cost.Gradient[a] / weight;
            for (int b = 0; b < inputs; b++)
            {
                slope += smooth[row + b] * move[b];
            }

            Gradient[a] = slope;
        }

        _push = Scalar.Largest(Gradient, Gradient.Length);
        _stage = Stage.AddBends;
        return this;
    }

    /// <summary>Holds an input still in all that is solved from now on.</summary>
    public void Pin(int input) => Stiffen(input, Pinned);

    public override bool Work()
    {
        _stage = _stage switch
        {
            Stage.AddBends or Stage.SumLimits => EachChannel(Stage.Factorise),
            Stage.Factorise => Factorise(),
            Stage.AbsorbLimits => EachChannel(Stage.AbsorbRanges),
            _ => AbsorbRanges(),
        };
        return _stage == Stage.Done;
    }

    private Stage EachChannel(Stage then)
    {
        for (int left = PerSlice(3 * _smooth.Length + 20); left > 0 && _next < _work.Plant.Channels; left--, _next++)
        {
            if (_work.Model.IsLimited(_next))
            {
                AddLimits(_next);
            }
        }

        if (_next < _work.Plant.Channels)
        {
            return _stage;
        }

        _next = 0;
        return then;
    }

    private void AddLimits(int channel)
    {
        LocalModel model = _work.Model;
        float[] row = model.ScratchRow;
        float change = _point.Changes[channel],
            below = model.SlacksBelow[channel],
            above = model.SlacksAbove[channel];

        // The reciprocals of the two slacks at the point.
        below = below == 0 ? 0 : 1 / Scalar.Max(below + change, Scalar.Tiny);
        above = above == 0 ? 0 : 1 / Scalar.Max(above - change, Scalar.Tiny);
        if (_stage == Stage.AddBends)
        {
            model.Basis.Slopes(model.Quadratics[channel], _point.Move, row);
            System.Array.Copy(row, 0, _slopes, channel * row.Length, row.Length);
            float pull = above - below;
            Scalar.Advance(Gradient, Gradient, pull, row);
            if (below * above != 0)
            {
                // Midway between close limits, their net price is mostly error. It cannot be far more than the cost's own push.
                float most = 2 * _push / (Scalar.Largest(row, row.Length) + Scalar.Tiny);
                pull = Scalar.Clamp(pull, -most, most);
            }

            model.Basis.AddHessian(model.Quadratics[channel], pull, _smooth);
            return;
        }

        System.Array.Copy(_slopes, channel * row.Length, row, 0, row.Length);
        float weight = below * below + above * above,
            summed = _summed == 0 ? 0 : Scalar.Min(weight, _summed / (Scalar.Dot(row, row, row.Length) + Scalar.Tiny));
        if (_stage == Stage.AbsorbLimits)
        {
            Scalar.Scale(row, Scalar.Sqrt(weight - summed), row);
            Factor.Absorb(row, 0);
            return;
        }

        for (int at = 0; at < _smooth.Length; at++)
        {
            _smooth[at] += summed * row[at / row.Length] * row[at % row.Length];
        }
    }

    // A fall into a limit, or past the end of a range, is no saddle. So those directions are closed before anything is shifted.
    private Stage Factorise()
    {
        if (Factor.Factorise(_smooth, _shift))
        {
            return Stage.AbsorbLimits;
        }

        if (_summed != 0)
        {
            _shift = Scalar.Max(4 * _shift, Scalar.Max(_point.Damping(0), Scalar.Epsilon * _summed));
            Factor.SetDiagonal(0, 0, Pinned);
            return _shift < Scalar.Huge ? Stage.Factorise : Stage.AbsorbLimits;
        }

        int inputs = Gradient.Length;
        for (int j = 0; j < inputs; j++)
        {
            for (int k = 0; k < inputs && IsPressed(j); k++)
            {
                _smooth[j * inputs + k] = _smooth[k * inputs + j] = k == j ? Scalar.Abs(_smooth[j * inputs + j]) + 1 : 0;
            }
        }

        _summed = MostSummed * Scalar.Clamp(Scalar.Largest(_smooth, _smooth.Length), 1, Scalar.Huge);
        return Stage.SumLimits;
    }

    // The input is at an end of its range, and the function falls that way.
    private bool IsPressed(int j)
    {
        InputSpec input = _work.Plant.Input(j);
        float place = _work.Model.Centre[j] + _point.Move[j];
        return (0 < Gradient[j] ? place - input.Lowest : input.Highest - place) <= input.SnapError;
    }

    private Stage AbsorbRanges()
    {
        for (; _withRanges && _next < Gradient.Length; _next++)
        {
            if (IsPressed(_next))
            {
                Stiffen(_next, _work.Plant.Input(_next).Held ? Pinned : Gradient[_next]);
                _next++;
                return Stage.AbsorbRanges;
            }
        }

        return Stage.Done;
    }

    private void Stiffen(int input, float root)
    {
        float[] row = _work.Model.ScratchRow;
        Scalar.Clear(row);
        row[input] = root;
        Gradient[input] = 0;
        Factor.Absorb(row, input);
    }
}
