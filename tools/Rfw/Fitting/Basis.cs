using MathNet.Numerics.Distributions;

namespace Rfw.Fitting;

/// <summary>The terms that a sensor's polynomial may have, and the choice among them.</summary>
internal sealed class Basis
{
    // The chance that a term which is only noise stays.
    private const double FalseTerm = 1e-3;

    private const int PlaceCount = 96;

    // For each term, the others that it is a factor of.
    private readonly int[][] _multiples;

    public Basis(DraftInput[] inputs, LogRow[] rows)
    {
        Axes =
        [
            .. inputs.Select((input, j) => Axis.Over(input, rows.Min(row => row.Position[j]), rows.Max(row => row.Position[j]))),
        ];
        Terms = Term.Candidates(inputs.Length);
        _multiples =
        [
            .. Terms.Select(term => UpTo(Term.HighestDegree).Where(at => Terms[at] != term && term.Divides(Terms[at])).ToArray()),
        ];
    }

    public Axis[] Axes { get; }

    /// <summary>By rising degree.</summary>
    public Term[] Terms { get; }

    public int[] UpTo(int degree) => [.. Enumerable.Range(0, Terms.Count(term => term.Degree <= degree))];

    public double[] Point(double[] position) => [.. Axes.Zip(position, (axis, x) => axis.Variable(x))];

    /// <summary>
    /// Points over the whole ranges. Two in three coordinates lie on an end, where a polynomial bends most and is known least.
    /// </summary>
    public IEnumerable<double[]> Places(Random random) =>
        Enumerable
            .Range(0, PlaceCount)
            .Select(_ => Axes.Select(axis => (axis.Input, Share: Math.Clamp((3 * random.NextDouble()) - 1, 0, 1))))
            .Select(place => Point([.. place.Select(at => double.Lerp(at.Input.Min, at.Input.Max, at.Share))]));

    /// <summary>
    /// The terms that stand out of the noise. It drops every term in turn, and keeps the best set met, so a high power must pay
    /// for the lower ones that it brings along.
    /// </summary>
    /// <param name="data">Has a column for each term up to the degree.</param>
    /// <param name="degree">The highest to try.</param>
    /// <param name="inflation">How many rows are worth one independent row.</param>
    public int[] Choose(Regression data, int degree, double inflation)
    {
        Regression fit = data.With(UpTo(degree).TakeWhile(term => Terms[term].Degree <= 2 || term < data.Rows / 2));
        double price = inflation * fit.Variance * Math.Pow(StudentT.InvCDF(0, 1, fit.Freedom, 1 - (FalseTerm / 2)), 2);
        (double Cost, int[] Terms) Priced() => ((fit.Variance * fit.Freedom) + (price * fit.Terms.Count), [.. fit.Terms]);
        List<(double Cost, int[] Terms)> sets = [Priced()];
        while (fit.Terms.Count > 1)
        {
            fit.Remove(Weakest(fit));
            sets.Add(Priced());
        }

        return sets.MinBy(set => set.Cost).Terms;
    }

    /// <summary>A term stays while a multiple of it does, so that the choice is the same wherever the axes are centred.</summary>
    public int Weakest(Regression fit) =>
        fit.Terms.Where(term => !_multiples[term].Any(fit.Terms.Contains)).MinBy(fit.Significance);
}
