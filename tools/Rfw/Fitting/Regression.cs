using MathNet.Numerics.LinearAlgebra;

namespace Rfw.Fitting;

/// <summary>Least squares whose terms come and go one at a time, by the sweep operator on their products.</summary>
internal sealed class Regression
{
    // A term is undetermined when the others explain all but this share of its squares.
    private const double Undetermined = 1e-7;

    // Residuals below this share of the values' deviation are lost in rounding.
    private const double Rounding = 1e-5;

    private readonly Matrix<double> _products;
    private readonly double[][] _swept;
    private readonly SortedSet<int> _terms = [];

    /// <param name="products">Of each pair of columns: the terms, and then the values less their mean.</param>
    /// <param name="rows">The columns' length.</param>
    public Regression(Matrix<double> products, int rows) => (_products, _swept, Rows) = (products, products.ToRowArrays(), rows);

    public int Rows { get; }

    /// <summary>How many terms it could have.</summary>
    public int Columns => _swept.Length - 1;

    public IReadOnlySet<int> Terms => _terms;

    public int Freedom => Rows - _terms.Count;

    public double Variance =>
        Math.Max(_swept[^1][^1], Rounding * Rounding * _products[_swept.Length - 1, _swept.Length - 1]) / Freedom;

    public double Coefficient(int term) => _swept[term][^1];

    /// <summary>A coefficient's size in standard errors.</summary>
    public double Significance(int term) => Math.Abs(Coefficient(term)) / Math.Sqrt(Variance * Math.Abs(_swept[term][term]));

    /// <summary>Of the coefficients, in the order of their terms.</summary>
    public Matrix<double> Covariance()
    {
        int[] terms = [.. _terms];
        return Matrix<double>.Build.Dense(terms.Length, terms.Length, (a, b) => -Variance * _swept[terms[a]][terms[b]]);
    }

    /// <summary>A new fit to the same rows, with those of some terms that they determine.</summary>
    public Regression With(IEnumerable<int> terms)
    {
        var fit = new Regression(_products, Rows);
        foreach (int term in terms.Order())
        {
            fit.TryAdd(term);
        }

        return fit;
    }

    /// <summary>A new fit with only the first terms, in which the others stay free to take any value.</summary>
    public Regression Marginal(int terms)
    {
        Regression others = With(Enumerable.Range(terms, _swept.Length - 1 - terms));
        int From(int at) => at < terms ? at : _swept.Length - 1;
        return new Regression(
            Matrix<double>.Build.Dense(terms + 1, terms + 1, (a, b) => others._swept[From(a)][From(b)]),
            others.Freedom
        );
    }

    public void TryAdd(int term)
    {
        if (_swept[term][term] > Undetermined * _products[term, term] && _terms.Add(term))
        {
            Sweep(term, 1);
        }
    }

    public void Remove(int term)
    {
        _terms.Remove(term);
        Sweep(term, -1);
    }

    private void Sweep(int term, int sign)
    {
        double[] column = [.. _swept[term]];
        double pivot = column[term];
        for (int a = 0; a < column.Length; a++)
        {
            double factor = column[a] / pivot;
            for (int b = 0; b < column.Length; b++)
            {
                _swept[a][b] -= factor * column[b];
            }
        }

        for (int a = 0; a < column.Length; a++)
        {
            _swept[a][term] = _swept[term][a] = sign * column[a] / pivot;
        }

        _swept[term][term] = -1 / pivot;
    }
}
