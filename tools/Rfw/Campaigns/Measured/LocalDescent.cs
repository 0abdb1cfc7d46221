using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Campaigns.Measured;

/// <summary>
/// Finds the local optimum below a position, from the true formulas and with no help from the library. It takes
/// Levenberg-Marquardt steps on a faint log barrier, each too short to cross into another well.
/// </summary>
internal sealed class LocalDescent
{
    // As shares of the inputs' ranges.
    private const double LongestStep = 0.004;
    private const double Inside = 1e-9;

    private const int MostSteps = 5000;

    private readonly TrueFunction _cost;
    private readonly TrueFunction[] _slacks;
    private readonly Vector<double> _low;
    private readonly Vector<double> _range;

    /// <param name="truth">The plant.</param>
    /// <param name="clearance">The room to keep from each limit.</param>
    public LocalDescent(PlantTruth truth, Func<TrueSlack, double> clearance)
    {
        InputSettings[] inputs = truth.Plant.Settings.Inputs;
        _cost = truth.Cost;
        _slacks = [.. truth.Slacks.Select(slack => slack with { Level = slack.Level + (slack.Sign * clearance(slack)) })];
        _low = Vector<double>.Build.DenseOfEnumerable(inputs.Select(input => (double)input.Min));
        _range = Vector<double>.Build.DenseOfEnumerable(inputs.Select(input => (double)input.Max)) - _low;
    }

    /// <summary>The cost at that optimum, which is the position's own if it is outside the limits.</summary>
    /// <param name="position">Where to set out.</param>
    /// <param name="scale">A change of cost that matters. The result is right to about a millionth of it.</param>
    public double LeastFrom(double[] position, double scale)
    {
        Vector<double> u = (Vector<double>.Build.DenseOfArray(position) - _low)
            .PointwiseDivide(_range)
            .Map(share => Math.Clamp(share, Inside, 1 - Inside));
        foreach (double weight in (double[])[1e-5 * scale, 1e-7 * scale])
        {
            for (int k = 0; k < MostSteps && Step(u, weight) is { } lower; k++)
            {
                u = lower;
            }
        }

        return Math.Min(_cost.At(position), _cost.At(Position(u)));
    }

    private double[] Position(Vector<double> u) => (_low + u.PointwiseMultiply(_range)).AsArray();

    // Each room that must stay above 0, with its gradient: both ends of every range, then the limits.
    private IEnumerable<(double Room, Vector<double> Normal)> Walls(Vector<double> u) =>
        Matrix<double>
            .Build.DenseIdentity(u.Count)
            .EnumerateColumns()
            .SelectMany((axis, j) => new[] { (u[j], axis), (1 - u[j], -axis) })
            .Concat(_slacks.Select(slack => (slack.At(Position(u)), slack.Gradient(Position(u), _range))));

    // NaN outside the walls.
    private double Barrier(Vector<double> u, double weight) =>
        _cost.At(Position(u)) - (weight * Walls(u).Sum(wall => Math.Log(wall.Room)));

    private Vector<double>? Step(Vector<double> u, double weight)
    {
        Vector<double> slope = _cost.Gradient(Position(u), _range);
        Matrix<double> bend = _cost.Hessian(Position(u), _range);
        foreach ((double room, Vector<double> normal) in Walls(u))
        {
            slope -= normal * (weight / room);
            bend += normal.OuterProduct(normal) * (weight / (room * room));
        }

        double here = Barrier(u, weight);
        if (!double.IsFinite(here + bend.FrobeniusNorm()))
        {
            return null;
        }

        // More damping gives a shorter step, and one nearer the steepest way down.
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(u.Count);
        for (double damping = weight; damping < 1e20 * weight; damping *= 4)
        {
            Vector<double> step = (bend + (damping * identity)).Solve(slope);
            if (step.L2Norm() <= LongestStep && Barrier(u - step, weight) < here - (1e-4 * weight))
            {
                return u - step;
            }
        }

        return null;
    }
}
