using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Checks;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>
/// Finds a curved plant's optimum from its true formulas, with no help from the library: it wanders along safe lines from the
/// start, and polishes the best places that it met. A narrow passage or a narrow well can escape it.
/// </summary>
internal sealed class OptimumSearch
{
    private const int PointsOnALine = 16;

    private readonly PlantTruth _truth;
    private readonly Vector<double> _low;
    private readonly Vector<double> _range;

    // In the unit cube.
    private readonly List<Vector<double>> _reached = [];

    /// <param name="strides">How many lines to try.</param>
    /// <param name="known">Places to set out from beside the start. Of them all, only the safe ones are used.</param>
    public OptimumSearch(PlantTruth truth, int strides = 2000, IEnumerable<double[]>? known = null)
    {
        InputSettings[] inputs = truth.Plant.Settings.Inputs;
        _truth = truth;
        _low = Vector<double>.Build.Dense(inputs.Length, j => inputs[j].Min);
        _range = Vector<double>.Build.Dense(inputs.Length, j => (double)inputs[j].Max - inputs[j].Min);
        _reached.AddRange(
            (known?.Prepend(truth.Plant.Start).Where(truth.IsSafe) ?? [truth.Plant.Start]).Select(place =>
                Vector<double>.Build.Dense(inputs.Length, j => inputs[j].Share(place[j] - _low[j]))
            )
        );
        Random random = Seeds.Stream((int)truth.Cost.Time, Seeds.Plant);
        for (int k = 0; k < strides && _reached.Count > 0; k++)
        {
            // From the nearest place reached toward a random one, which spreads the places evenly.
            Vector<double> goal = Vector<double>.Build.Random(inputs.Length, new ContinuousUniform(0, 1, random)),
                from = _reached.MinBy(place => MathNet.Numerics.Distance.SSD(place.AsArray(), goal.AsArray()))!,
                to = from + ((goal - from) * Math.Pow(0.5, random.Next(5)));
            if (IsSafeLine(from, to))
            {
                _reached.Add(to);
            }
        }
    }

    /// <summary>Safe positions that can be reached from the start, in the plant's units.</summary>
    public IEnumerable<double[]> Reached => _reached.Select(Position);

    /// <summary>Gives a steady plant with no known optimum the best value that a search finds, if that beats the start's.</summary>
    public static Plant WithOptimum(Plant plant)
    {
        if (plant.KnownOptimum != null || plant.Changes())
        {
            return plant;
        }

        var search = new OptimumSearch(new PlantTruth(plant), 500, []);
        double best = search.Reached.Any() ? plant.Objective.At(search.Best()) : double.NaN,
            start = plant.Objective.At(plant.Start);
        return double.IsFinite(best) && plant.Sign * (start - best) > 1e-6 * Math.Abs(start)
            ? plant with { FoundOptimum = best }
            : plant;
    }

    /// <param name="tries">How many of the best places to polish, beside the first.</param>
    public double[] Best(int tries = 3)
    {
        double spread = _reached.Max(Cost) - _reached.Min(Cost);
        Vector<double>[] places = [.. _reached.OrderBy(Cost).Take(tries), _reached[0]];
        return Position(places.Concat(places.Select(place => Polish(place, spread > 0 ? spread : 1))).MinBy(Cost)!);
    }

    private double[] Position(Vector<double> u) => (_low + u.PointwiseMultiply(_range)).AsArray();

    private double Cost(Vector<double> u) => _truth.Cost.At(Position(u));

    private bool IsSafeLine(Vector<double> from, Vector<double> to) =>
        Enumerable.Range(0, PointsOnALine).All(k => _truth.IsSafe(Position(to + ((from - to) * k / PointsOnALine))))
        && double.IsFinite(Cost(to));

    // Newton's method on a log barrier whose weight falls.
    private Vector<double> Polish(Vector<double> place, double spread)
    {
        Vector<double> u = place.Map(x => Math.Clamp(x, 1e-6, 1 - 1e-6));
        if (!_truth.IsSafe(Position(u)))
        {
            return place;
        }

        for (double weight = 1e-3 * spread; weight > 1e-10 * spread; weight /= 10)
        {
            for (int k = 0; k < 30 && Improve(u, weight) is { } better; k++)
            {
                u = better;
            }
        }

        return u;
    }

    private double Barrier(Vector<double> u, double weight) =>
        Cost(u) - (weight * (_truth.Slacks.Sum(slack => Math.Log(slack.At(Position(u)))) + u.Sum(x => Math.Log(x * (1 - x)))));

    private Vector<double>? Improve(Vector<double> u, double weight)
    {
        double[] position = Position(u);
        Vector<double> gradient = _truth.Cost.Gradient(position, _range) + u.Map(x => weight * ((1 / (1 - x)) - (1 / x)));
        Matrix<double> hessian =
            _truth.Cost.Hessian(position, _range)
            + Matrix<double>.Build.DenseOfDiagonalVector(u.Map(x => weight * (Math.Pow(x, -2) + Math.Pow(1 - x, -2))));
        foreach (TrueSlack slack in _truth.Slacks)
        {
            double room = slack.At(position);
            if (room == 0)
            {
                return null;
            }

            Vector<double> push = slack.Gradient(position, _range) / room;
            gradient -= push * weight;
            hessian += (push.OuterProduct(push) - (slack.Hessian(position, _range) / room)) * weight;
        }

        if (!double.IsFinite(hessian.FrobeniusNorm()))
        {
            return null;
        }

        // Eigenvalues count by their size, so that the step goes downhill where the barrier is not convex.
        var parts = hessian.Evd(Symmetricity.Symmetric);
        Vector<double> step =
            parts.EigenVectors
            * parts
                .EigenVectors.TransposeThisAndMultiply(gradient)
                .PointwiseDivide(parts.D.Diagonal().Map(x => Math.Abs(x) + weight));
        double here = Barrier(u, weight);
        for (; step * gradient > 0.01 * weight; step /= 2)
        {
            if (Barrier(u - step, weight) < here && (step.L2Norm() < 0.01 || IsSafeLine(u, u - step)))
            {
                return u - step;
            }
        }

        return null;
    }
}
