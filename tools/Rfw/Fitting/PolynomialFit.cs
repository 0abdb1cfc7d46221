using MathNet.Numerics.LinearAlgebra;
using Rfw.Formulas;

namespace Rfw.Fitting;

/// <summary>A sensor's readings as a polynomial in the inputs, with only the terms that stand out of the noise.</summary>
internal sealed class PolynomialFit
{
    // Rows beyond the terms, from which the noise is judged.
    private const int SpareRows = 8;

    private readonly double _mean;

    /// <param name="basis">The terms.</param>
    /// <param name="chosen">The fit of those that stand out, to the readings less their mean.</param>
    /// <param name="mean">Of the readings.</param>
    public PolynomialFit(Basis basis, Regression chosen, double mean)
    {
        (Basis, Chosen, _mean) = (basis, chosen, mean);
        IEnumerable<int> wider = Indices.Take(chosen.Columns).Where(IsChosenOrNext);
        Wider = chosen.With(wider.Take(Math.Max(chosen.Rows - SpareRows, 0)).Union(chosen.Terms));
        for (Regression fit = chosen.With(chosen.Terms); (Source = SourceOf(fit)).Length > FormulaParser.MaxLength;)
        {
            fit.Remove(basis.Weakest(fit));
            CutDeviation = Math.Sqrt(fit.Variance);
        }
    }

    public Basis Basis { get; }

    public Regression Chosen { get; }

    /// <summary>With the next terms too, which the noise may hide.</summary>
    public Regression Wider { get; }

    /// <summary>The chosen terms as a formula, less the weakest if it would be too long.</summary>
    public string Source { get; }

    /// <summary>The deviation that the formula leaves, if it lost terms to its length.</summary>
    public double? CutDeviation { get; }

    public int Degree => Chosen.Terms.Max(term => Terms[term].Degree);

    /// <summary>Whether the rows determine every term of a quadratic, without which they say nothing of some bend.</summary>
    public bool SeesEveryBend => Indices.Where(term => Terms[term].Degree <= 2).All(Wider.Terms.Contains);

    private Term[] Terms => Basis.Terms;

    private IEnumerable<int> Indices => Enumerable.Range(0, Terms.Length);

    public static int FewestRows(int inputs) => ((inputs + 1) * (inputs + 2) / 2) + SpareRows;

    /// <summary>To rows that each hold a settled reading.</summary>
    public static PolynomialFit Of(DraftInput[] inputs, LogRow[] rows, int sensor)
    {
        var basis = new Basis(inputs, rows);
        double mean = rows.Average(row => row.Readings[sensor]);
        double[][] points = [.. rows.Select(row => basis.Point(row.Position))];
        Matrix<double> columns = Matrix<double>.Build.Dense(rows.Length, basis.Terms.Length + 1, (row, at) =>
            at < basis.Terms.Length ? basis.Terms[at].At(points[row]) : rows[row].Readings[sensor] - mean
        );
        var data = new Regression(columns.TransposeThisAndMultiply(columns), rows.Length);
        return new PolynomialFit(basis, data.With(basis.Choose(data, Term.HighestDegree, 1)), mean);
    }

    public Formula ToFormula() => new(Source, [.. Basis.Axes.Select(axis => axis.Input.Name)]);

    /// <summary>With all the chosen terms.</summary>
    public double At(double[] position)
    {
        double[] point = Basis.Point(position);
        return _mean + Chosen.Terms.Sum(term => Chosen.Coefficient(term) * Terms[term].At(point));
    }

    /// <summary>The largest standard error of the polynomial's value, over the inputs' whole ranges.</summary>
    public double StandardError()
    {
        Matrix<double> covariance = Chosen.Covariance();
        return Basis
            .Places(new Random(1))
            .Select(place => Vector<double>.Build.DenseOfEnumerable(Chosen.Terms.Select(term => Terms[term].At(place))))
            .Max(terms => Math.Sqrt(Math.Abs(terms * covariance * terms)));
    }

    private bool IsChosenOrNext(int index)
    {
        Term term = Terms[index];
        return term.Degree <= 2
            || Chosen.Terms.Contains(index)
            || Chosen
                .Terms.Select(at => Terms[at])
                .Any(chosen =>
                    chosen.Degree == term.Degree - 1 && chosen.Divides(term) && chosen.Powers.Count(0) == term.Powers.Count(0)
                );
    }

    private string SourceOf(Regression fit)
    {
        // To a hundredth of the noise, over the log.
        string Rounded(double value, double unit) =>
            Text.Number(
                value / unit,
                (int)Math.Clamp(Math.Ceiling(Math.Log10(100 * Math.Abs(value) / Math.Sqrt(fit.Variance))) + 1, 2, 15)
            );
        string Product(int term)
        {
            (Axis Axis, int Power)[] factors = [.. Basis.Axes.Zip(Terms[term].Powers).Where(factor => factor.Second > 0)];
            double coefficient = fit.Coefficient(term),
                unit = factors.Aggregate(1.0, (product, factor) =>
                    product * Math.Pow(factor.Axis.HalfWidth / factor.Axis.Divisor, factor.Power)
                );
            return $" {(coefficient < 0 ? '-' : '+')} {Rounded(Math.Abs(coefficient), unit)}"
                + string.Concat(factors.Select(factor => $"*{factor.Axis.Source}{(factor.Power > 1 ? $"^{factor.Power}" : "")}"));
        }

        return Rounded(_mean + fit.Coefficient(0), 1) + string.Concat(fit.Terms.Skip(1).Select(Product));
    }
}
